#pragma once

#include <cstdint>

#include "kernels/math/scalar.hpp"

namespace kamscan::kernel {

/// The weight of the Birkhoff mean at a share `t` of the orbit. It vanishes to all orders at both ends, so on
/// a torus the mean converges faster than any power of the length.
KAMSCAN_INLINE double bump(double t) {
  const double inside = t * (1 - t);
  return inside > 1.0 / 700 ? exp(-1 / inside) : 0;
}

/// A weighted mean of angles, in turns, for both places of the branch cut.
struct AngleMean {
  double weight = 0;
  double sum = 0;       ///< Of angles in (-1/2, 1/2].
  double negative = 0;  ///< The weight of those below 0, each of which is one turn more in [0, 1).

  KAMSCAN_INLINE void add(double angle, double angle_weight) {
    weight += angle_weight;
    sum += angle_weight * angle;
    negative += angle < 0 ? angle_weight : 0;
  }
  [[nodiscard]] KAMSCAN_INLINE double mean(bool cut_at_zero) const {
    return (sum + (cut_at_zero ? negative : 0)) / weight;
  }
};

struct Extent {
  double low = infinity;
  double high = -infinity;

  KAMSCAN_INLINE void add(double x) {
    low = smaller(x, low);
    high = larger(x, high);
  }
  [[nodiscard]] KAMSCAN_INLINE double spread() const { return high - low; }
};

/// Running sums for the rotation number and the frequencies. Points are in winding coordinates.
struct Rotation {
  double centre[2] = {not_measured, not_measured};
  double first[2] = {};
  double previous[2] = {};
  double scale = 1;        ///< The size of the section.
  double longest_hop = 0;  ///< From one point to the next, squared; 0 on a fixed point.
  // The same mean with different weights. Their differences show its error.
  AngleMean whole;
  AngleMean middle;
  AngleMean halves[2];
  Extent about_zero;          ///< Of the angles in (-1/2, 1/2].
  Extent about_half;          ///< Of the angles in [0, 1).
  double bearing = 0;         ///< The direction from the centre, in turns from that of the start.
  std::uint64_t sectors = 1;  ///< One bit for each 64th of a turn in which a point has been.
  Extent separation;          ///< Of Crossing::separation.
  double weighted_t = 0;
  double weighted_phi = 0;

  /// Adds the move to `point`, which took `t` and `phi` and ended at a share `progress` of the orbit.
  KAMSCAN_INLINE void add(const double* point, double progress, double t, double phi) {
    const double x0 = previous[0] - centre[0];
    const double y0 = previous[1] - centre[1];
    const double x1 = point[0] - centre[0];
    const double y1 = point[1] - centre[1];
    const double dx = point[0] - previous[0];
    const double dy = point[1] - previous[1];
    longest_hop = larger(dx * dx + dy * dy, longest_hop);
    previous[0] = point[0];
    previous[1] = point[1];

    const double angle = std::atan2(x0 * y1 - y0 * x1, x0 * x1 + y0 * y1) * (1 / two_pi);
    about_zero.add(angle);
    about_half.add(angle < 0 ? angle + 1 : angle);
    bearing += angle;
    bearing -= std::floor(bearing);
    sectors |= std::uint64_t{1} << static_cast<unsigned>(smaller(64 * bearing, 63.0));
    const double weight = bump(progress);
    whole.add(angle, weight);
    middle.add(angle, weight * weight);
    const int half = progress > 0.5 ? 1 : 0;
    halves[half].add(angle, bump(2 * progress - half));
    weighted_t += weight * t;
    weighted_phi += weight * phi;
  }

  /// Whether every point was within a `share` of the section's size from the one before. Where the points
  /// creep, as in the weak field, the last must also be near the first.
  [[nodiscard]] KAMSCAN_INLINE bool stays_within(double share) const {
    const double dx = previous[0] - first[0];
    const double dy = previous[1] - first[1];
    return larger(longest_hop, 1e-4 * (dx * dx + dy * dy)) < (share * scale) * (share * scale);
  }
};

}  // namespace kamscan::kernel
