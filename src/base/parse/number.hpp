#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace kamscan {

/// Reads the whole of `text` as a finite number, correctly rounded and whatever the locale. Besides C's
/// decimal forms it takes Fortran's 1.0D-4, Mathematica's 1.*^-4 and 0.5`20., a Unicode minus, and blanks on
/// either side. It refuses nan, inf and what a double cannot hold.
std::optional<double> read_number(std::string_view text, char decimal_mark = '.');

/// The same for a whole number, which may also be written 1e6 or 400.0.
std::optional<std::int64_t> read_integer(std::string_view text);

/// For tokenizers: the length of the unsigned number with which `text` begins, or 0.
std::size_t number_length(std::string_view text);

/// Why `read_number` refuses `text`, and the nearest valid form: "'0,9' is not a number; write 0.9".
std::string why_not_a_number(std::string_view text);

/// `read_number`, or else an InputError that begins with `what`.
double require_number(std::string_view text, std::string_view what);

/// The shortest text that reads back as `value`.
std::string number_text(double value);

}  // namespace kamscan
