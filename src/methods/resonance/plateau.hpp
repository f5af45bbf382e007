#pragma once

#include "methods/resonance/gauge.hpp"

namespace kamscan::resonance {

struct PlateauQuery {
  const Gauge* gauge = nullptr;
  double expected_width = 0;
};

/// The edges are offsets along the gauge's line.
struct Plateau {
  double low = 0;
  double high = 0;
  /// The sum of the bounds on both edges; infinite if one was not bracketed.
  double error = 0;
};

/// How long a start must stay with its island to count as on the plateau.
double plateau_crossings(const Gauge& gauge);

/// Brackets both edges until the error is `precision` times the width, or until chaos blurs them.
std::vector<Plateau> find_plateaus(std::span<const PlateauQuery> queries, double precision, Flights& flights);

}  // namespace kamscan::resonance
