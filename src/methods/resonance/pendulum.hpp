#pragma once

#include "methods/resonance/island_cut.hpp"

namespace kamscan::resonance {

/// For each cut, the slope d nu/d position that the rotation curve would have without the resonance. NaN if
/// no pair of tori flanks the chain.
std::vector<double> rotation_slopes(std::span<const IslandCut> cuts, std::int64_t most_crossings,
                                    ReturnMap& return_map);

}  // namespace kamscan::resonance
