#pragma once

#include <algorithm>

#include "methods/resonance/periodic_orbits.hpp"

namespace kamscan::resonance {

/// Newton's method for F^N(x) = x, as a search for ReturnMap::run_in_lockstep.
///
/// Near a resonance the gap F^N(x) - x is small all along a curved valley, the former resonant torus. A plain
/// step along the valley leaves it, and the Jacobian there no longer points to the solution. So the step is
/// split by singular values, and the part along the valley is taken only from the valley's floor.
class Newton {
 public:
  /// `on_line` holds the velocity at 0.
  Newton(const Guess& guess, bool on_line);

  void next_seeds(std::vector<OrbitRequest>& seeds) const;
  void update(std::span<const Track> tracks);

  [[nodiscard]] bool converged() const { return best_miss_ < 1e3 * noise_; }
  /// The best point, and its track.
  [[nodiscard]] Vec point() const { return best_; }
  [[nodiscard]] const Track& track() const { return best_track_; }
  /// The scaled error of one return.
  [[nodiscard]] double noise() const { return noise_; }
  /// How far the point may be from the valley's floor, scaled.
  [[nodiscard]] double uncertainty() const { return std::max(noise_, best_miss_); }

 private:
  const WellFrame* frame_;
  int period_;
  bool on_line_;
  double noise_;
  Vec base_;
  Vec step_;
  Vec best_;
  Track best_track_;
  double best_miss_ = kernel::infinity;
  int rounds_ = 0;
  int setbacks_ = 0;
  bool ended_ = false;
};

}  // namespace kamscan::resonance
