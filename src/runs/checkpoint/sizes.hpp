#pragma once

#include <vector>

#include "kamscan/table.hpp"

// Bytes for each grid point. A list counts as one row, unless it has been given a length.
namespace kamscan {

inline double rows_per_point(const TableLayout& table) {
  return table.shape == TableShape::grid || table.length == 0 ? 1 : static_cast<double>(table.length);
}

/// In memory, and in a checkpoint.
inline double row_bytes(const std::vector<TableLayout>& tables) {
  double bytes = 0;
  for (const TableLayout& table : tables)
    bytes += rows_per_point(table) * static_cast<double>(table.columns.size() * sizeof(double));
  return bytes;
}

inline double hdf5_bytes(const std::vector<TableLayout>& tables) {
  double bytes = 0;
  for (const TableLayout& table : tables) {
    if (table.shape == TableShape::list) bytes += rows_per_point(table) * sizeof(double);  // the row's number
    for (const Column& column : table.columns)
      bytes += rows_per_point(table) * (column.type == ColumnType::label ? 1 : sizeof(double));
  }
  return bytes;
}

}  // namespace kamscan
