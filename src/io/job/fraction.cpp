#include "io/job/fraction.hpp"

#include <fmt/core.h>

#include <cmath>
#include <numeric>

#include "base/parse/number.hpp"
#include "kamscan/error.hpp"

namespace kamscan {
namespace {

/// The simplest fraction that a decimal number could stand for.
std::string fraction_near(const std::string& text) {
  const std::optional<double> value = read_number(text);
  for (int below = 1; value && *value > 0 && *value < 100 && below <= 32; ++below) {
    const double above = std::round(*value * below);
    if (std::abs(*value - above / below) < 5e-3) return fmt::format("{:.0f}/{}", above, below);
  }
  return "2/3";
}

}  // namespace

std::pair<int, int> read_fraction(const std::string& option, const std::string& text) {
  const std::size_t bar = text.find_first_of("/:");
  const auto above = read_integer(text.substr(0, bar));
  const auto below = bar == std::string::npos ? 1 : read_integer(text.substr(bar + 1));
  if (!above || !below || *above < 0 || *below < 1) {
    throw InputError(fmt::format("--{} {} is not one fraction P/Q of whole numbers; write it like {}", option,
                                 text, fraction_near(text)));
  }
  const std::int64_t common = std::gcd(*above, *below);
  if (*below / common > longest_period || *above / common > 1000 * longest_period) {
    throw InputError(fmt::format("--{} {} is of too high an order; the longest period is {}", option, text,
                                 longest_period));
  }
  return {static_cast<int>(*above / common), static_cast<int>(*below / common)};
}

std::pair<int, int> read_rotation_number(const std::string& text) {
  const auto [turns, period] = read_fraction("rotation-number", text);
  if (turns > period) {
    throw InputError(
        fmt::format("a rotation number lies between 0 and 1; write --rotation-number {0}/{2}. If you mean "
                    "Omega_r/Omega_theta, periodic and resonance take --frequency-ratio {1}/{2}",
                    turns % period, turns, period));
  }
  return {turns % period, period};
}

}  // namespace kamscan
