#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace kamscan {

/// The name that `word` certainly means: itself, or else the only one that differs from it in case alone,
/// or in writing out its Greek letters.
std::optional<std::string> match_name(std::string_view word, const std::vector<std::string>& names);

/// The name of which `word` is most likely a misspelling, if any is close.
std::optional<std::string> nearest_name(std::string_view word, const std::vector<std::string>& names);

/// A sentence to end a complaint about `word`: "Did you mean 'rho'?", or else "Choose from a, E, rho."
std::string did_you_mean(std::string_view word, const std::vector<std::string>& names);

}  // namespace kamscan
