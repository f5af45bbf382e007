#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "kamscan/job.hpp"

namespace kamscan {

/// The values along an axis, such as the rows of a table of starts, are held in memory.
inline constexpr std::size_t longest_axis = 20'000'000;

struct StartsColumn {
  /// As the header spells it; empty for an index column.
  std::string name;
  std::vector<double> values;
  /// What is wrong with its first cell that is no number. That matters only if the column is used.
  std::string problem = {};
  /// The first line with each decimal mark, or 0.
  std::size_t point_line = 0;
  std::size_t comma_line = 0;
  /// Whether a comma was seen that cannot be one between thousands.
  bool comma_is_certain = false;
};

/// A table of starts as it was saved, before it is known which columns are wanted.
struct StartsTable {
  /// Its name in messages.
  std::string origin;
  std::vector<StartsColumn> columns;
  std::vector<std::string> notes;
};

/// Reads decoded text; `quantities` are the names by which its header is known. Throws InputError with the
/// line and the cause.
StartsTable parse_starts(std::string_view text, std::string_view origin,
                         const std::vector<std::string>& quantities);

/// The table that a job holds or names, or one without columns.
StartsTable starts_of(const Job& job, const std::vector<std::string>& quantities);

/// Throws InputError unless every cell of these columns is a number with one certain meaning.
void check_columns(StartsTable& table, const std::vector<std::size_t>& used);

}  // namespace kamscan
