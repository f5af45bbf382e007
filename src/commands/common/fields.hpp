#pragma once

#include <functional>
#include <vector>

#include "kamscan/table.hpp"

namespace kamscan {

/// A column, with the way to its value.
template <class... Subjects>
struct Field {
  Column column;
  std::function<double(const Subjects&...)> value;
};

template <class... Subjects>
std::vector<Column> columns_of(const std::vector<Field<Subjects...>>& fields) {
  std::vector<Column> columns;
  columns.reserve(fields.size());
  for (const Field<Subjects...>& field : fields) columns.push_back(field.column);
  return columns;
}

inline void append_row(Rows& rows, const std::vector<double>& row) {
  for (std::size_t i = 0; i < row.size(); ++i) rows.at(i).push_back(row[i]);
}

}  // namespace kamscan
