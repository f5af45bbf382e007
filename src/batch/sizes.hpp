#pragma once

#include <vector>

#include "kamscan/table.hpp"

// Bytes for each grid point. A list counts as one row.
namespace kamscan {

inline double rows_per_point(const TableLayout& table) {
  return table.shape == TableShape::series ? static_cast<double>(table.length) : 1;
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
    for (const Column& column : table.columns)
      bytes += rows_per_point(table) * (column.type == ColumnType::label ? 1 : sizeof(double));
  }
  return bytes;
}

}  // namespace kamscan
