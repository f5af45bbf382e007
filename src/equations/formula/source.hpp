#pragma once

#include <compare>
#include <cstddef>
#include <string>
#include <string_view>

namespace kamscan::formula {

/// Both count from 1, and columns count characters, as editors do.
struct Position {
  std::size_t line = 1;
  std::size_t column = 1;
  auto operator<=>(const Position&) const = default;  // NOLINT(modernize-use-nullptr): a false alarm
};

/// The text of a TOML file, as UTF-8 with \n line ends, for messages that point into it.
struct Source {
  std::string origin;
  std::string text;

  [[nodiscard]] std::size_t offset_of(Position position) const;
  /// Where byte `index` of a string's value is written, given the offset of its opening quote. The two
  /// differ by quotes, escapes and continued lines.
  [[nodiscard]] std::size_t offset_in_string(std::size_t quote, std::size_t index) const;
  /// Throws InputError: "origin:line:column: message", then the line and a caret.
  [[noreturn]] void fail(std::size_t offset, std::string_view message) const;
};

/// The offset of the UTF-8 character after the one at `offset`.
std::size_t next_character(std::string_view text, std::size_t offset);
/// The number of one UTF-8 character, and the reverse.
int code_point(std::string_view character);
std::string utf8_of(int code);
/// `text` with control characters, which would upset a terminal, replaced one for one.
std::string printable(std::string_view text);

}  // namespace kamscan::formula
