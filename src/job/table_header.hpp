#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "job/cells.hpp"

namespace kamscan {

struct TableHeader {
  /// Counted from 0.
  std::size_t line = 0;
  Cells names;
  char separator = ',';
  /// That of the rows, which numpy.savetxt does not put into its header.
  char row_separator = ',';
};

/// Picks the line that names the columns from among titles and comments, by the quantities that it should
/// name. Throws InputError if there is none.
TableHeader find_header(const std::vector<std::string_view>& lines,
                        const std::vector<std::string>& quantities, std::string_view origin);

/// Whether `line` holds more numbers than words, however it is separated.
bool looks_like_data(std::string_view line);

}  // namespace kamscan
