#pragma once

#include <string>
#include <utility>

namespace kamscan {

inline constexpr int longest_period = 1000;

/// P and Q of an option's text P/Q or P:Q, in lowest terms. Throws InputError.
std::pair<int, int> read_fraction(const std::string& option, const std::string& text);

/// The same for --rotation-number, with P < Q: a whole turn is none.
std::pair<int, int> read_rotation_number(const std::string& text);

}  // namespace kamscan
