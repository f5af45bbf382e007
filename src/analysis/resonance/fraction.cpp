#include "analysis/resonance/fraction.hpp"

#include <fmt/core.h>

#include <numeric>

#include "job/number.hpp"
#include "kamscan/error.hpp"

namespace kamscan::resonance {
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

std::pair<int, int> read_fraction(const std::string& option, const std::string& text) {
  const std::size_t bar = text.find_first_of("/:");
  const auto above = read_integer(text.substr(0, bar));
  const auto below = bar == std::string::npos ? 1 : read_integer(text.substr(bar + 1));
  if (!above || !below || *above < 0 || *below < 1) {
    throw InputError(fmt::format("--{} {} is not one fraction of whole numbers; write it like {}", option,
                                 text, fraction_near(text)));
  }
  const std::int64_t common = std::gcd(*above, *below);
  if (*below / common > longest_period || *above / common > 1000 * longest_period) {
    throw InputError(fmt::format("--{} {} is of too high an order; the longest period is {}", option, text,
                                 longest_period));
  }
  return {static_cast<int>(*above / common), static_cast<int>(*below / common)};
}

}  // namespace

bool Fraction::matches(const PeriodicOrbit& orbit) const {
  return orbit.period() == period && orbit.turns == turns &&
         (!radial_cycles || orbit.radial_cycles == radial_cycles);
}

std::string Fraction::text() const {
  return radial_cycles ? fmt::format("frequency ratio {}/{}", *radial_cycles, period)
                       : fmt::format("rotation number {}/{}", turns, period);
}

std::optional<Fraction> fraction_of(const Options& options) {
  if (options.has("rotation-number") && options.has("frequency-ratio")) {
    throw InputError(
        "--rotation-number and --frequency-ratio are two names for a resonance; give one of them");
  }
  if (options.has("frequency-ratio")) {
    const auto [cycles, period] = read_fraction("frequency-ratio", options.text("frequency-ratio"));
    if (cycles == 0) throw InputError("--frequency-ratio 0 is a separatrix, not a resonance; try 1/2 or 2/3");
    return Fraction{(period - cycles % period) % period, period, cycles};
  }
  if (!options.has("rotation-number")) return {};
  const auto [turns, period] = read_fraction("rotation-number", options.text("rotation-number"));
  if (turns > period) {
    throw InputError(
        fmt::format("a rotation number lies between 0 and 1; write --rotation-number {0}/{2}, or "
                    "--frequency-ratio {1}/{2}",
                    turns % period, turns, period));
  }
  return Fraction{turns % period, period, {}};
}

}  // namespace kamscan::resonance
