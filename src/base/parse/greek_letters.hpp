#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

namespace kamscan {

/// The bytes of the Greek letter with which `text` begins; 0 if there is none.
std::size_t greek_letter_length(std::string_view text);

/// The name with its Greek letters written out: "θ1" gives "theta1".
std::string spell_out_greek(std::string_view name);

/// The letter that Mathematica writes as \[name].
std::optional<std::string_view> letter_of_mathematica(std::string_view name);

}  // namespace kamscan
