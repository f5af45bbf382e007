#pragma once

#include "commands/resonance/sweep.hpp"
#include "methods/resonance/resonances.hpp"

namespace kamscan::resonance {

/// In the order of Outcome.
const std::vector<std::string>& outcome_words();

/// Where the resonance is: an island's elliptic point, or else a point of its first orbit.
std::optional<Vec> place_of(const Resonance& resonance);

/// The columns of the table `resonances`. A resonance that was not found keeps the `asked` fraction.
std::vector<Field<Resonance>> resonance_fields(const Column& position, const Column& velocity,
                                               const std::optional<Fraction>& asked);

}  // namespace kamscan::resonance
