#include <fmt/core.h>

#include <algorithm>

#include "app/cli/help.hpp"
#include "app/cli/subcommands.hpp"
#include "base/parse/suggest.hpp"
#include "base/text.hpp"
#include "kamscan/catalogue.hpp"
#include "kamscan/error.hpp"

namespace kamscan::cli {
namespace {

/// A model with its parameters and the names of its starts; `in_full` describes the starts too.
std::string model_text(const ModelDescription& model, bool in_full) {
  Terms terms;
  for (const Column& parameter : model.parameters) terms.emplace_back(parameter.name, describe(parameter));
  std::vector<std::string> forms;
  for (const std::vector<Column>& start : model.starts) {
    std::vector<std::string> names;
    for (const Column& column : start) {
      names.push_back(column.name);
      const Terms::value_type term{column.name, describe(column)};
      if (in_full && std::find(terms.begin(), terms.end(), term) == terms.end()) terms.push_back(term);
    }
    forms.push_back(joined(names, " "));
  }
  terms.emplace_back("starts:", joined(forms, "; or "));
  return two_columns({{model.name + ":", model.summary}}, 0) + two_columns(terms, 4);
}

}  // namespace

int models(const std::vector<std::string>& arguments) {
  const Usage usage{"models",
                    "[MODEL]",
                    "Lists the built-in models, or describes all quantities of one.",
                    {},
                    {"kamscan models", "kamscan models kerr"}};
  const auto parsed = parse_arguments(usage, arguments);
  if (!parsed) return 0;
  const bool one = !parsed->words.empty();
  if (one) require_words(usage, *parsed, 1);

  std::vector<std::string> names;
  std::vector<std::string> texts;
  for (const ModelDescription& model : describe_models()) {
    names.push_back(model.name);
    if (!one || lower_case(parsed->words[0]) == model.name) texts.push_back(model_text(model, one));
  }
  if (one && texts.empty()) {
    const std::string& typed = parsed->words[0];
    throw InputError(fmt::format("unknown model {}. {}", in_quotes(typed), did_you_mean(typed, names)));
  }
  print(joined(texts, "\n"));
  return 0;
}

}  // namespace kamscan::cli
