#include "io/job/options.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "base/parse/number.hpp"
#include "base/parse/suggest.hpp"
#include "base/text.hpp"
#include "kamscan/error.hpp"

namespace kamscan {
namespace {

[[noreturn]] void refuse_option(const OptionSpec& spec, const std::string& why) {
  throw InputError(fmt::format("--{}: {}", spec.name, why));
}

void check_bounds(const OptionSpec& spec, double value) {
  if (value >= spec.lowest && value <= spec.highest) return;
  const std::string allowed = std::isinf(spec.highest) ? fmt::format("{} or more", spec.lowest)
                              : std::isinf(spec.lowest)
                                  ? fmt::format("{} or less", spec.highest)
                                  : fmt::format("from {} to {}", spec.lowest, spec.highest);
  refuse_option(spec, fmt::format("{} is out of range; give a value {}{}", value,
                                  allowed.starts_with("from") ? "" : "of ", allowed));
}

bool to_flag(const OptionSpec& spec, const std::string& text) {
  const std::string word = lower_case(trimmed(text));
  if (word == "true" || word == "yes" || word == "on" || word == "1") return true;
  if (word == "false" || word == "no" || word == "off" || word == "0") return false;
  refuse_option(spec, fmt::format("{} is neither true nor false", in_quotes(text)));
}

/// Every value passes through its text, which is exact, so that all front ends accept the same.
OptionValue converted(const OptionSpec& spec, const OptionValue& given) {
  std::string text = option_text(given);
  if (spec.type == OptionType::flag) return to_flag(spec, text);
  if (std::holds_alternative<bool>(given) || text.empty()) {
    refuse_option(spec, fmt::format("it needs a value, as in --{} {}", spec.name, spec.placeholder));
  }
  if (spec.type == OptionType::text) {
    if (spec.choices.empty()) return text;
    if (const auto choice = match_name(text, spec.choices)) return *choice;
    refuse_option(spec,
                  fmt::format("{} is not known. {}", in_quotes(text), did_you_mean(text, spec.choices)));
  }
  if (spec.type == OptionType::integer && text.find(',') != std::string::npos) {
    refuse_option(spec, fmt::format("{} is not a whole number; write it without commas", in_quotes(text)));
  }
  const double value = require_number(text, "--" + spec.name);
  check_bounds(spec, value);
  if (spec.type == OptionType::real) return value;
  if (const auto whole = read_integer(text)) return *whole;
  refuse_option(spec,
                in_quotes(text) + (value == std::trunc(value) ? " is too large" : " is not a whole number"));
}

template <class Type>
const Type& option_as(const std::map<std::string, OptionValue>& values, const std::string& name) {
  const auto found = values.find(name);
  if (found == values.end()) throw InputError(fmt::format("the option --{} is required", name));
  return std::get<Type>(found->second);
}

}  // namespace

std::string option_spelling(std::string_view name) {
  std::string spelling = lower_case(name);
  std::ranges::replace(spelling, '_', '-');
  return spelling;
}

const OptionSpec& find_option(std::string_view name, const std::vector<OptionSpec>& specs) {
  const std::string wanted = option_spelling(name);
  std::vector<std::string> names;
  for (const OptionSpec& spec : specs) {
    if (lower_case(spec.name) == wanted) return spec;
    names.push_back(spec.name);
  }
  throw InputError(fmt::format("unknown option {}. {}", in_quotes(name), did_you_mean(name, names)));
}

std::vector<OptionSpec> only_options(std::vector<OptionSpec> specs,
                                     const std::vector<std::string_view>& names) {
  std::erase_if(specs, [&](const OptionSpec& spec) { return std::ranges::count(names, spec.name) == 0; });
  return specs;
}

std::string option_text(const OptionValue& value) {
  return std::visit([](const auto& held) { return fmt::format("{}", held); }, value);
}

Options::Options(const Job& job, const std::vector<OptionSpec>& specs) {
  for (const auto& [name, value] : job.options) {
    const OptionSpec& spec = find_option(name, specs);
    if (!values_.emplace(spec.name, converted(spec, value)).second) refuse_option(spec, "it is given twice");
  }
  for (const OptionSpec& spec : specs) {
    if (!spec.fallback || has(spec.name)) continue;
    defaults_.insert(spec.name);
    const auto* whole = std::get_if<std::int64_t>(&*spec.fallback);
    const bool widen = whole != nullptr && spec.type == OptionType::real;
    values_.emplace(spec.name, widen ? OptionValue(static_cast<double>(*whole)) : *spec.fallback);
  }
}

bool Options::has(const std::string& name) const { return values_.contains(name); }

bool Options::flag(const std::string& name) const { return has(name) && option_as<bool>(values_, name); }

std::int64_t Options::integer(const std::string& name) const {
  return option_as<std::int64_t>(values_, name);
}

double Options::real(const std::string& name) const { return option_as<double>(values_, name); }

const std::string& Options::text(const std::string& name) const {
  return option_as<std::string>(values_, name);
}

}  // namespace kamscan
