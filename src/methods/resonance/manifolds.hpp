#pragma once

#include "methods/resonance/periodic_orbits.hpp"

namespace kamscan::resonance {

/// Lengths are in the frame's units, in which the well is 2 wide.
struct ManifoldLimits {
  /// Of each branch, together with its images at the other points of the orbit.
  double length = 0;
  /// The most between two points.
  double spacing = 0;
};

/// An unbroken stretch of a manifold, in order away from its periodic point.
struct ManifoldSegment {
  bool stable = false;
  std::vector<Vec> points;
};

/// For each hyperbolic orbit, the four branches at each of its points. A branch is cut where its orbits are
/// lost, and where rounding keeps it from being resolved.
std::vector<std::vector<ManifoldSegment>> grow_manifolds(std::span<const PeriodicOrbit* const> orbits,
                                                         const ManifoldLimits& limits, ReturnMap& return_map);

}  // namespace kamscan::resonance
