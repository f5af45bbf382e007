#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace kamscan::formula {

struct PlainText {
  std::string text;
  /// For each byte of `text`, and for its end, the offset in the formula as it was written.
  std::vector<std::size_t> offsets;
};

/// A formula without the typography of Mathematica and of papers. Continued lines are joined, comments
/// (* ... *) become blanks, \[Theta] and the italic letters of a PDF become ordinary ones, r² becomes r^(2),
/// and j₂ becomes j2.
PlainText plain_text(std::string_view formula);

}  // namespace kamscan::formula
