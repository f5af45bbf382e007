#pragma once

#include "methods/resonance/gauge.hpp"

namespace kamscan::resonance {

/// For each gauge, the slope d nu/d position that the rotation curve would have without the resonance. NaN if
/// no pair of tori flanks the chain.
std::vector<double> rotation_slopes(std::span<const Gauge> gauges, std::int64_t most_crossings,
                                    Flights& flights);

}  // namespace kamscan::resonance
