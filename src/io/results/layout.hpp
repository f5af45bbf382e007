#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "kamscan/table.hpp"

namespace kamscan {

std::size_t point_count(const GridLayout& grid);

/// How many rows the table has in the end; 0 for a list, where that is not known.
std::size_t row_count(const GridLayout& grid, const TableLayout& table);

/// An input quantity, seen from the grid's points.
struct Input {
  const Coordinate* coordinate = nullptr;
  std::size_t stride = 1;

  [[nodiscard]] std::size_t index(std::size_t point) const {
    const std::size_t count = coordinate->values.size();
    return count == 1 ? 0 : point / stride % count;
  }
};

/// The inputs in the order in which they lead a CSV row. They point into `grid`.
std::vector<Input> inputs_of(const GridLayout& grid);

/// The name of an input beside the columns of `table`: NAME_start, if the table has a NAME of its own.
std::string input_name(const std::string& name, const TableLayout& table);

/// The index of a table, the main one if `name` is empty. Throws InputError with the names that exist.
std::size_t find_table(const std::vector<TableLayout>& tables, std::string_view name);

/// The number of rows. Throws Failure unless they fit the table, after the `written` that it has already.
std::size_t checked_rows(const GridLayout& grid, const TableLayout& table, const Rows& rows,
                         std::size_t written);

/// Throws Failure unless a table with this many rows is whole.
void check_complete(const GridLayout& grid, const TableLayout& table, std::size_t written);

/// Whether a cell of an integer or label column holds a value; NaN does not.
bool holds_code(const Column& column, double cell);

/// The word of a label cell, or an empty one.
std::string_view label_of(const Column& column, double cell);

/// "1.5 GB"
std::string byte_text(double bytes);

}  // namespace kamscan
