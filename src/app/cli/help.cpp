#include "app/cli/help.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <cstring>

#include "base/text.hpp"
#include "kamscan/error.hpp"

namespace kamscan::cli {
namespace {

/// Text that begins in column `indent`, broken into lines that begin there too.
std::string wrapped(std::string_view text, std::size_t indent) {
  constexpr std::size_t width = 100;
  std::string result;
  for (const std::string_view line : split(text, '\n')) {
    if (!result.empty()) result += "\n" + std::string(indent, ' ');
    std::size_t column = indent;
    for (const std::string_view word : split(line, ' ')) {
      if (column > indent) {
        const bool breaks = column + 1 + word.size() > width;
        result += breaks ? "\n" + std::string(indent, ' ') : " ";
        column = breaks ? indent : column + 1;
      }
      result += word;
      column += word.size();
    }
  }
  return result;
}

std::string option_help(const OptionSpec& spec) {
  std::vector<std::string> remarks;
  if (!spec.choices.empty()) remarks.push_back("one of " + joined(spec.choices));
  if (spec.fallback && spec.type != OptionType::flag)
    remarks.push_back("default " + option_text(*spec.fallback));
  return remarks.empty() ? spec.help : fmt::format("{} ({})", spec.help, joined(remarks, "; "));
}

}  // namespace

void print(std::string_view text) {
  if (std::fwrite(text.data(), 1, text.size(), stdout) == text.size() && std::fflush(stdout) == 0) return;
  if (errno == EPIPE) throw ClosedPipe();
  throw Failure(fmt::format("cannot write standard output: {}", std::strerror(errno)));
}

std::string two_columns(const Terms& terms, std::size_t indent) {
  std::size_t width = 0;
  for (const auto& [term, description] : terms) width = std::max(width, term.size() + 2);
  std::string text;
  for (const auto& [term, description] : terms) {
    text += std::string(indent, ' ') + term;
    if (!description.empty())
      text += std::string(width - term.size(), ' ') + wrapped(description, indent + width);
    text += '\n';
  }
  return text;
}

std::string describe(const Column& column) {
  if (column.type == ColumnType::label)
    return fmt::format("{} ({})", column.description, joined(column.labels));
  if (column.units.empty() || column.units == "1") return column.description;
  return fmt::format("{} [{}]", column.description, column.units);
}

std::string option_names(const OptionSpec& spec) {
  const bool has_letter = spec.name == "output" || spec.name == "quiet";
  return (has_letter ? fmt::format("-{},--", spec.name[0]) : "--") + spec.name;
}

std::string examples_text(const std::vector<std::string>& examples) {
  std::string text = examples.empty() ? "" : "\nExamples:\n";
  for (const std::string& example : examples) text += "  " + example + "\n";
  return text;
}

std::string help_text(const Usage& usage) {
  Terms terms;
  for (const OptionSpec& spec : usage.options) {
    terms.emplace_back(option_names(spec) + (spec.placeholder.empty() ? "" : " " + spec.placeholder),
                       option_help(spec));
  }
  terms.emplace_back("-h,--help", "show this help");
  return fmt::format("Usage: kamscan {}\n\n{}\n\nOptions:\n{}{}", trimmed(usage.name + " " + usage.form),
                     wrapped(usage.about, 0), two_columns(terms), examples_text(usage.examples));
}

}  // namespace kamscan::cli
