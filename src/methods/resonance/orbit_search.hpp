#pragma once

#include <deque>

#include "methods/resonance/periodic_orbits.hpp"

namespace kamscan::resonance {

struct OrbitQuery {
  Parameters parameters;
  /// Without any, every well is searched.
  std::vector<Vec> guesses;
};

struct OrbitList {
  /// The orbits point into these.
  std::deque<WellFrame> frames;
  std::vector<PeriodicOrbit> orbits;
  std::size_t failed_guesses = 0;
};

/// For each query, the distinct orbits whose period divides `period`: the longest first, then from the
/// inside.
std::vector<OrbitList> search_orbits(std::span<const OrbitQuery> queries, int period, ReturnMap& return_map);

}  // namespace kamscan::resonance
