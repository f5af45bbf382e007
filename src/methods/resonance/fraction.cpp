#include "methods/resonance/fraction.hpp"

#include <fmt/core.h>

#include "kamscan/error.hpp"

namespace kamscan::resonance {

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
  const auto [turns, period] = read_rotation_number(options.text("rotation-number"));
  return Fraction{turns, period, {}};
}

}  // namespace kamscan::resonance
