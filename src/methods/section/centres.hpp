#pragma once

#include <optional>
#include <vector>

#include "methods/section/fixed_points.hpp"

namespace kamscan {

/// For each site, the fixed point of the return map that is nearest to the top of the well, whether elliptic
/// or hyperbolic: one on the line of rest, or else one beside it. For a ring, its hole. Any variant finds it;
/// the job's own saves compiling another.
std::vector<std::optional<Point>> find_centres(std::span<const Site> sites, Variant variant,
                                               const BatchRunner& runner);

/// The centre of the well in which each start lies or, if the model prefers stable centres, of the island
/// that its orbit goes round. Starts that are not running get none. Built-in models are searched without
/// deviation vectors, which is twice as fast; `variant` is for the others.
std::vector<std::optional<Point>> centres_of(std::span<const SectionStart> starts, Variant variant,
                                             const BatchRunner& runner);

}  // namespace kamscan
