#pragma once

#include <functional>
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

/// The pieces between spaces that are not empty.
std::vector<std::string> words_of(std::string_view text);

std::string joined(const std::vector<std::string>& words, std::string_view separator = ", ");

/// "1 orbit", "2 orbits"
std::string counted(std::size_t count, std::string_view noun);

/// "3 ok, 1 plunged": each label whose count is not zero. `count_of` takes the label's index.
std::string counted_labels(const std::vector<std::string>& labels,
                           const std::function<double(std::size_t)>& count_of);

}  // namespace kamscan
