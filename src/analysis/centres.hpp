#pragma once

#include <optional>
#include <vector>

#include "engine/engine.hpp"
#include "models/wells.hpp"

namespace kamscan {

/// A well of one parameter set.
struct Site {
  Parameters parameters;
  Well well;
};

/// For each site, the fixed point of the return map on the line of zero velocity that is nearest to the top
/// of the well, whether elliptic or hyperbolic; for a ring, its hole. Any variant finds it; the job's own
/// saves compiling another.
std::vector<std::optional<Point>> find_centres(std::span<const Site> sites, Variant variant,
                                               const Integrator& integrator);

/// The centre of the well in which each start lies. Starts that are not running get none.
std::vector<std::optional<Point>> centres_of(std::span<const Start> starts, Variant variant,
                                             const Integrator& integrator);

}  // namespace kamscan
