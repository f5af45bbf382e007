#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace kamscan {

/// TOML text with every number that `read_number` takes (1.0D-4, .5, a Unicode minus) respelled as TOML wants
/// it, and no-break spaces made plain. Strings, comments and line numbers stay as they are.
std::string with_toml_numbers(std::string_view text);

/// The same, but throws InputError for what the parser would not survive.
std::string screened_toml(std::string_view text, std::string_view origin);

/// For a syntax error: the line itself (counted from 1), and the fix if the slip is a common one.
std::string toml_syntax_advice(std::string_view text, std::size_t line);

/// A number that TOML reads as a float, and as exactly this one.
std::string toml_float(double value);

std::string toml_string(std::string_view text);

}  // namespace kamscan
