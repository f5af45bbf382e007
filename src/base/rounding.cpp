#include "base/rounding.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <string>

namespace kamscan {

double rounded_to(double value, double error) {
  if (!std::isfinite(value)) return value;
  if (std::abs(value) <= 2 * error) return 0;
  const double decimals = std::floor(std::log10(std::abs(value))) - std::ceil(std::log10(2 * error));
  const std::string text = fmt::format("{:.{}e}", value, static_cast<int>(std::clamp(decimals, 0.0, 11.0)));
  std::from_chars(text.data(), text.data() + text.size(), value);
  return value;
}

}  // namespace kamscan
