#include "app/cli/arguments.hpp"

#include <fmt/core.h>

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>

#include "app/cli/help.hpp"
#include "base/parse/number.hpp"
#include "base/parse/suggest.hpp"
#include "base/text.hpp"
#include "kamscan/error.hpp"

namespace kamscan::cli {
namespace {

/// Mends what CLI11 would misread. It takes -o=FILE as the file "=FILE", and the next argument as the value
/// of
/// --NAME=; and word processors turn two hyphens into a dash.
std::string mended(const std::string& argument) {
  if (argument.starts_with('-') && argument.ends_with('=')) throw InputError(argument + " needs a value");
  if (argument.starts_with("-o=")) return "--output" + argument.substr(2);
  if (argument == "-quiet" || argument == "-output") return "-" + argument;
  for (const std::string_view dash : {"\u2013", "\u2014"}) {
    if (argument.starts_with(dash) && argument.size() > dash.size() && argument[dash.size()] >= 'a') {
      return "--" + argument.substr(dash.size());
    }
  }
  return argument;
}

[[noreturn]] void refuse_unknown_option(const Usage& usage, const std::vector<OptionSpec>& specs,
                                        const std::string& word) {
  const std::string typed = word.substr(0, word.find('='));
  const std::string bare = typed.substr(std::min(typed.find_first_not_of('-'), typed.size()));
  std::vector<std::string> names = {"help"};
  for (const OptionSpec& spec : specs) names.push_back(spec.name);
  std::string advice = fmt::format("See 'kamscan {} --help'.", usage.name);
  if (const auto nearest = nearest_name(bare, names)) {
    advice = fmt::format("Did you mean --{}?", *nearest);
  } else if (usage.form.find("NAME=VALUES") != std::string::npos && !bare.empty()) {
    advice = fmt::format("If it is a quantity, write {}=VALUES. {}", bare, advice);
  }
  throw InputError(fmt::format("unknown option {}. {}", in_quotes(typed), advice));
}

}  // namespace

std::optional<Arguments> parse_arguments(const Usage& usage, const std::vector<std::string>& arguments) {
  std::vector<std::string> reversed;
  for (const std::string& argument : arguments) reversed.insert(reversed.begin(), mended(argument));
  if (std::any_of(reversed.begin(), reversed.end(),
                  [](auto& word) { return word == "--help" || word == "-h"; })) {
    print(help_text(usage));
    return std::nullopt;
  }

  const std::vector<OptionSpec> specs = usage.accepted();
  CLI::App app;
  app.allow_extras();
  std::map<std::string, CLI::Option*> options;
  for (const OptionSpec& spec : specs) {
    if (options.contains(spec.name)) continue;
    const std::string names = option_names(spec);
    CLI::Option* option = spec.type == OptionType::flag ? app.add_flag(names) : app.add_option(names);
    options[spec.name] = option->multi_option_policy(CLI::MultiOptionPolicy::TakeAll);
  }
  try {
    app.parse(reversed);
  } catch (const CLI::ArgumentMismatch& error) {
    const std::string_view message = error.what();
    throw InputError(
        fmt::format("{} needs a value. See 'kamscan {} --help'.", split(message, ':')[0], usage.name));
  } catch (const CLI::Error& error) {
    throw InputError(error.what());
  }

  Arguments parsed;
  for (const std::string& word : app.remaining()) {
    if (word == "--") continue;
    if (word.size() > 1 && word[0] == '-' && number_length(word.substr(1)) == 0) {
      refuse_unknown_option(usage, specs, word);
    }
    parsed.words.push_back(word);
  }
  for (const auto& [name, option] : options) {
    for (const std::string& value : option->results()) {
      if (value.starts_with("--")) throw InputError(fmt::format("--{} needs a value before {}", name, value));
      if (parsed.options.emplace(name, value).first->second != OptionValue(value)) {
        throw InputError(fmt::format("--{} is given twice, with different values", name));
      }
    }
  }
  return parsed;
}

Options options_of(const Usage& usage, const Arguments& arguments) {
  return {{usage.name, "", {}, arguments.options}, usage.accepted()};
}

void require_words(const Usage& usage, const Arguments& arguments, std::size_t count) {
  if (arguments.words.size() == count) return;
  throw InputError(fmt::format("{}. Usage: kamscan {} {}",
                               arguments.words.size() < count
                                   ? "a file is missing"
                                   : in_quotes(arguments.words[count]) + " is not expected",
                               usage.name, usage.form));
}

Quantity parse_quantity(const std::string& word) {
  const std::size_t equals = word.find('=');
  const std::string name(trimmed(std::string_view(word).substr(0, equals)));
  if (equals == std::string::npos || name.empty() || trimmed(word).ends_with('=')) {
    throw InputError(
        fmt::format("{} is not of the form NAME=VALUES. Write a=0.9, a=1,2,5 or a=0:1:11, without spaces.",
                    in_quotes(word)));
  }
  return {name, Values::parse(std::string_view(word).substr(equals + 1), name)};
}

}  // namespace kamscan::cli
