#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

namespace kamscan {

/// TOML text with every number that `read_number` takes (1.0D-4, .5, a Unicode minus) respelled as TOML wants
/// it, Greek keys put in quotes, and no-break spaces made plain. Strings, comments and line numbers stay as
/// they are.
std::string with_toml_numbers(std::string_view text);

/// Lists and inline tables within one another, and the parts of a dotted key.
inline constexpr int most_toml_nesting = 16;

struct TomlHazard {
  std::size_t offset = 0;
  std::string message;
};

/// The first thing that toml++ 3.3 would not survive: it recurses without limit over a dotted key, and is
/// undefined for some letters beyond ASCII, which TOML allows only in strings and comments.
std::optional<TomlHazard> find_toml_hazard(std::string_view text);

/// For a syntax error: the line itself (counted from 1), and the fix if the slip is a common one.
std::string toml_syntax_advice(std::string_view text, std::size_t line);

/// A number that TOML reads as a float, and as exactly this one.
std::string toml_float(double value);

std::string toml_string(std::string_view text);

}  // namespace kamscan
