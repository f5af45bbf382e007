#pragma once

#include <vector>

#include "methods/resonance/return_map.hpp"
#include "methods/section/centres.hpp"
#include "physics/model/limits.hpp"
#include "physics/model/wells.hpp"

namespace kamscan::resonance {

/// A well of one parameter set, with the units in which its invariant curves are roughly round. Lengths and
/// angles that steer a search are taken in these units.
struct WellFrame {
  Parameters parameters;
  Well well;
  /// The top of the well stands in if it has no centre.
  Vec centre;
  bool has_centre = false;
  Vec unit{1, 1};
  /// The positions that the well allows with the velocity of the centre.
  Interval chord = {};
  /// Whether the centre is that of another island than the well's own.
  bool is_island = false;

  [[nodiscard]] Vec scaled(Vec v) const { return {v.x / unit.x, v.y / unit.y}; }
  [[nodiscard]] Vec unscaled(Vec v) const { return {v.x * unit.x, v.y * unit.y}; }
  [[nodiscard]] double distance(Vec a, Vec b) const { return norm(scaled(a - b)); }
  /// Anticlockwise about the centre, in (-pi, pi].
  [[nodiscard]] double turn(Vec from, Vec to) const {
    return angle(scaled(from - centre), scaled(to - centre));
  }
  /// The same in [0, 2 pi).
  [[nodiscard]] double turn_ahead(Vec from, Vec to) const {
    const double least = turn(from, to);
    return least < 0 ? least + 2 * pi : least;
  }
  /// The Jacobian less the identity, scaled: how the gap between a start and its image depends on the start.
  [[nodiscard]] Matrix gap_matrix(const Matrix& a) const {
    return {a.xx - 1, a.xy * unit.y / unit.x, a.yx * unit.x / unit.y, a.yy - 1};
  }
  /// How much further round the centre the image of a periodic point gets when the point moves by `step`.
  [[nodiscard]] double shear(Vec point, const Matrix& jacobian, Vec step) const {
    const Vec arm = scaled(point - centre);
    return cross(arm, gap_matrix(jacobian) * scaled(step)) / dot(arm, arm);
  }
  /// How many times larger an error is in these units than relative to the coordinates.
  [[nodiscard]] double magnification() const { return 1 + std::abs(centre.x) / unit.x; }

  [[nodiscard]] OrbitRequest seed(Vec point, std::int64_t crossings) const {
    return {parameters, {point.x, point.y}, crossings};
  }
  /// A seed that gets a rotation number.
  [[nodiscard]] OrbitRequest circling(Vec point, std::int64_t crossings) const {
    return {parameters, {point.x, point.y}, crossings, Point{centre.x, centre.y}};
  }
  [[nodiscard]] bool allows(Vec point, const Engine& engine) const {
    const Limits limits = limits_for(engine.model(), parameters, {point.x}, engine.limits());
    return engine.model().vertical_momentum2(parameters, {&point.x, 1}, point.y, limits)[0] > 0;
  }
};

/// For each well, a frame about its centre, then one for each of its other islands. The parameters of the
/// wells must outlive their frames.
std::vector<std::vector<WellFrame>> frames_of(std::span<const Site> wells, ReturnMap& return_map);

/// For a start that lies in no well.
WellFrame frame_about(Parameters parameters, Vec point, const Engine& engine);

}  // namespace kamscan::resonance
