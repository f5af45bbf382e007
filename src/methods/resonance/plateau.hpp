#pragma once

#include "methods/resonance/island_cut.hpp"

namespace kamscan::resonance {

struct PlateauQuery {
  const IslandCut* cut = nullptr;
  double expected_width = 0;
};

/// The edges are offsets along the cut's line.
struct Plateau {
  double low = 0;
  double high = 0;
  /// The sum of the bounds on both edges; infinite if one was not bracketed.
  double error = 0;
};

/// How long a start must stay with its island to count as on the plateau.
double plateau_crossings(const IslandCut& cut);

/// Brackets both edges until the error is `precision` times the width, or until chaos blurs them.
std::vector<Plateau> find_plateaus(std::span<const PlateauQuery> queries, double precision,
                                   ReturnMap& return_map);

}  // namespace kamscan::resonance
