#include "io/results/layout.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "base/parse/suggest.hpp"
#include "base/text.hpp"
#include "kamscan/error.hpp"

namespace kamscan {

std::size_t point_count(const GridLayout& grid) {
  std::size_t count = 1;
  for (const Axis& axis : grid.axes) count *= axis.size;
  return count;
}

std::size_t row_count(const GridLayout& grid, const TableLayout& table) {
  if (table.shape == TableShape::list) return 0;
  const std::size_t each = table.shape == TableShape::series ? table.length : 1;
  if (const double rows = static_cast<double>(point_count(grid)) * static_cast<double>(each); rows > 1e15) {
    throw InputError(fmt::format("the table {} would have {:.3g} rows. Keep fewer.", table.name, rows));
  }
  return point_count(grid) * each;
}

std::vector<Input> inputs_of(const GridLayout& grid) {
  std::map<std::string, Input> by_name;
  for (const Coordinate& fixed : grid.fixed) by_name[fixed.column.name] = {&fixed, 1};
  std::size_t stride = 1;
  for (std::size_t i = grid.axes.size(); i-- > 0;) {
    for (const Coordinate& swept : grid.axes[i].coordinates) by_name[swept.column.name] = {&swept, stride};
    stride *= grid.axes[i].size;
  }
  std::vector<Input> inputs;
  for (const std::string& name : grid.order) {
    if (!by_name.contains(name)) throw Failure("the grid has no values for its quantity " + name);
    inputs.push_back(by_name[name]);
  }
  return inputs;
}

std::string input_name(const std::string& name, const TableLayout& table) {
  const bool taken = (table.shape == TableShape::series && (name == "n" || name == "orbit")) ||
                     std::any_of(table.columns.begin(), table.columns.end(),
                                 [&](const Column& column) { return column.name == name; });
  return taken ? input_name(name + "_start", table) : name;
}

std::size_t find_table(const std::vector<TableLayout>& tables, std::string_view name) {
  if (name.empty() && !tables.empty()) return 0;
  std::vector<std::string> names;
  names.reserve(tables.size());
  for (const TableLayout& table : tables) names.push_back(table.name);
  if (const auto match = match_name(name, names)) {
    return static_cast<std::size_t>(std::find(names.begin(), names.end(), *match) - names.begin());
  }
  throw InputError(fmt::format("there is no table {}. {}", in_quotes(name), did_you_mean(name, names)));
}

std::size_t checked_rows(const GridLayout& grid, const TableLayout& table, const Rows& rows,
                         std::size_t written) {
  const std::size_t count = rows.empty() ? 0 : rows[0].size();
  const bool even =
      std::all_of(rows.begin(), rows.end(), [&](const auto& column) { return column.size() == count; });
  if (rows.size() != table.columns.size() || !even ||
      (table.shape != TableShape::list && written + count > row_count(grid, table))) {
    throw Failure(fmt::format("internal error: rows that do not fit the table {}", table.name));
  }
  return count;
}

void check_complete(const GridLayout& grid, const TableLayout& table, std::size_t written) {
  if (written >= row_count(grid, table)) return;
  throw Failure(fmt::format("internal error: the table {} got {} of its {} rows", table.name, written,
                            row_count(grid, table)));
}

bool holds_code(const Column& column, double cell) {
  if (std::isnan(cell)) return false;
  const bool in_range = column.type == ColumnType::label
                            ? cell >= 0 && cell < static_cast<double>(column.labels.size())
                            : std::abs(cell) <= 0x1p53;
  if (in_range && cell == std::trunc(cell)) return true;
  throw Failure(fmt::format("the column {} cannot hold the value {}", column.name, cell));
}

std::string_view label_of(const Column& column, double cell) {
  if (!holds_code(column, cell)) return {};
  return column.labels[static_cast<std::size_t>(cell)];
}

std::string byte_text(double bytes) {
  for (const char* unit : {"bytes", "kB", "MB", "GB", "TB"}) {
    if (bytes < 999.5) return fmt::format("{:.3g} {}", bytes, unit);
    bytes /= 1000;
  }
  return fmt::format("{:.3g} PB", bytes);
}

}  // namespace kamscan
