#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "io/job/cells.hpp"

namespace kamscan {

/// The header is among this many first lines.
inline constexpr std::size_t longest_preamble = 10000;

struct TableHeader {
  /// Counted from 0.
  std::size_t line = 0;
  Cells names;
  char separator = ',';
  /// That of the rows, which numpy.savetxt does not put into its header.
  char row_separator = ',';
  bool is_comment = false;
};

/// Picks the line that names the columns from among titles and comments, by the quantities that it should
/// name. Throws InputError if there is none.
TableHeader find_header(const std::vector<std::string_view>& lines,
                        const std::vector<std::string>& quantities, std::string_view origin);

/// What a line of words below the header is.
enum class LaterLine : std::uint8_t {
  remark,
  same_header,
  other_header,
  /// A comment with a word for each column, of which few are known.
  perhaps_header
};

LaterLine kind_of_later_line(std::string_view line, const TableHeader& header,
                             const std::vector<std::string>& quantities);

/// Whether `line` holds more numbers than words, however it is separated.
bool looks_like_data(std::string_view line);

}  // namespace kamscan
