#pragma once

#include <optional>
#include <string>

#include "io/job/fraction.hpp"
#include "io/job/options.hpp"
#include "methods/resonance/periodic_orbits.hpp"

namespace kamscan::resonance {

/// The resonance that a job asks for, in lowest terms.
struct Fraction {
  int turns = 0;
  int period = 1;
  /// Given with a frequency ratio, which tells apart resonances of one rotation number.
  std::optional<int> radial_cycles;

  [[nodiscard]] bool matches(const PeriodicOrbit& orbit) const;
  [[nodiscard]] std::string text() const;
};

/// From --rotation-number or --frequency-ratio; none if neither is given.
std::optional<Fraction> fraction_of(const Options& options);

}  // namespace kamscan::resonance
