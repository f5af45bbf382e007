#pragma once

#include <cmath>
#include <optional>
#include <vector>

#include "engine/device/engine.hpp"
#include "physics/model/wells.hpp"

namespace kamscan {

/// A well of one parameter set.
struct Site {
  Parameters parameters;
  Well well;
};

/// A point of a two-dimensional section, with the sizes against which moves from it are measured.
struct ScaledPoint {
  Point point{};
  Point unit{1, 1};

  [[nodiscard]] double distance(const Point& other) const {
    return std::hypot((other[0] - point[0]) / unit[0], (other[1] - point[1]) / unit[1]);
  }
};

struct FixedPoint : ScaledPoint {
  bool is_stable = false;
};

struct FixedPointGuess : ScaledPoint {
  Parameters parameters;
};

/// The top of a well, with the well's width and height.
ScaledPoint top_of(const Site& site, const Engine& engine);

/// For each guess, the fixed point of the return map to which Newton's method leads. The Jacobian comes from
/// neighbouring orbits, so any variant will do.
std::vector<std::optional<FixedPoint>> refine_fixed_points(std::span<const FixedPointGuess> guesses,
                                                           Variant variant, const BatchRunner& runner);

/// For each site, the fixed points that a mesh over the well leads to, the nearest to its top first.
std::vector<std::vector<FixedPoint>> fixed_points_in(std::span<const Site> sites, Variant variant,
                                                     const BatchRunner& runner);

}  // namespace kamscan
