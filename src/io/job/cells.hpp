#pragma once

#include <optional>
#include <string_view>
#include <vector>

namespace kamscan {

/// As a separator, it stands for any run of spaces and tabs.
inline constexpr char blank_separator = ' ';

using Cells = std::vector<std::string_view>;

/// One row of a table as trimmed cells without their quotes, up to a # comment. Empty cells at the end are
/// left out. Gives nothing if a quote is not closed.
std::optional<Cells> split_cells(std::string_view row, char separator);

/// What follows the mark (#, %, ! or //) of a comment line; nothing for any other line.
std::optional<std::string_view> comment_text(std::string_view line);

}  // namespace kamscan
