#include <fmt/core.h>

#include <algorithm>

#include "app/cli/help.hpp"
#include "app/cli/partial.hpp"
#include "app/cli/subcommands.hpp"
#include "base/parse/number.hpp"
#include "base/text.hpp"
#include "io/results/layout.hpp"
#include "io/results/result_file.hpp"

namespace kamscan::cli {
namespace {

std::string values_text(const std::vector<double>& values) {
  constexpr std::size_t most_listed = 5;
  if (values.size() > most_listed) {
    const auto [lowest, highest] = std::minmax_element(values.begin(), values.end());
    return fmt::format("{} values from {} to {}", values.size(), *lowest, *highest);
  }
  std::vector<std::string> numbers(values.size());
  std::transform(values.begin(), values.end(), numbers.begin(), number_text);
  return joined(numbers);
}

std::string grid_text(const GridLayout& grid) {
  std::vector<std::string> axes;
  axes.reserve(grid.axes.size());
  for (const Axis& axis : grid.axes) axes.push_back(fmt::format("{} {}", axis.size, axis.name));
  Terms terms;
  for (const Input& input : inputs_of(grid)) {
    terms.emplace_back(input.coordinate->column.name, values_text(input.coordinate->values));
  }
  return fmt::format("\nGrid: {}\n{}", axes.empty() ? "one point" : joined(axes, " x "), two_columns(terms));
}

std::string table_text(const TableLayout& table, std::size_t rows) {
  Terms terms;
  for (const Column& column : table.columns) terms.emplace_back(column.name, describe(column));
  const std::string size = table.shape == TableShape::series
                               ? fmt::format("up to {} rows an orbit", table.length)
                               : counted(rows, "row");
  return fmt::format("\nTable {}: {}\n{}", table.name, size, two_columns(terms));
}

std::string paragraph_text(const std::string& name, std::string_view text) {
  constexpr std::size_t longest_line = 300;
  std::string result = fmt::format("\n{}:\n", name);
  for (const std::string_view line : split(trimmed(text), '\n')) {
    const std::size_t cut =
        line.size() > longest_line ? line.rfind(' ', longest_line) : std::string_view::npos;
    if (!line.empty()) result += fmt::format("  {}{}", line.substr(0, cut), cut < line.size() ? " ..." : "");
    result += '\n';
  }
  return result;
}

}  // namespace

int info(const std::vector<std::string>& arguments) {
  const Usage usage{"info",
                    "FILE.h5",
                    "Shows a result's grid, tables and columns, its summary, and the job that made it.",
                    {},
                    {"kamscan info map.h5"}};
  const auto parsed = parse_arguments(usage, arguments);
  if (!parsed) return 0;
  require_words(usage, *parsed, 1);

  const ResultFile file = open_with_remarks(parsed->words[0]);
  Terms terms;
  std::string paragraphs;
  for (const auto& [name, text] : file.attributes) {
    if (name == "identity" || name == "findings") continue;  // of a shard, for merge
    if (name == "summary" || text.find('\n') != std::string::npos) {
      paragraphs += paragraph_text(name, text);
    } else {
      terms.emplace_back(name, text);
    }
  }
  std::string text = file.path.string() + "\n" + two_columns(terms) + grid_text(file.grid);
  for (std::size_t i = 0; i < file.tables.size(); ++i) text += table_text(file.tables[i], file.row_counts[i]);
  print(text + paragraphs);
  return 0;
}

}  // namespace kamscan::cli
