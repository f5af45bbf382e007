#pragma once

#include "physics/potential/radial_motion.hpp"

namespace kamscan::potential {

struct MeridianPoint {
  double position = 0;
  double v = 0;
};

/// Points in their order along a curve. A closed one ends with its first.
using Curve = std::vector<MeridianPoint>;

/// The curves V = 0 between the positions of `window`. Each point is on its curve to rounding. The search is
/// finest round `intervals`, the allowed pieces of the equator.
std::vector<Curve> zero_velocity_curves(const EffectivePotential& effective, double energy, double momentum,
                                        Interval window, const std::vector<Allowed>& intervals);

}  // namespace kamscan::potential
