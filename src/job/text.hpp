#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace kamscan {

/// Without blanks at either end, the no-break and zero-width ones of pasted text included.
std::string_view trimmed(std::string_view text);

bool is_ascii(std::string_view text);

/// With A to Z in lower case, whatever the locale.
std::string lower_case(std::string_view text);

/// The user's text for a message: in quotes, cut if it is long, and without control characters.
std::string in_quotes(std::string_view text);

/// The pieces between separators; always at least one.
std::vector<std::string_view> split(std::string_view text, char separator);

std::string joined(const std::vector<std::string>& words, std::string_view separator = ", ");

}  // namespace kamscan
