#pragma once

#include <cstdint>

#include "kernels/math/scalar.hpp"

namespace kamscan::kernel {

/// The weight of the Birkhoff mean at a share `t` of the orbit. It vanishes to all orders at both ends, so on
/// a torus the mean converges faster than any power of the length.
template <class T>
KAMSCAN_INLINE T bump(T t) {
  constexpr auto narrowest =
      by_precision<T>(1.0 / 700, 1.0 / 40);  // its square must not underflow in a float
  const T inside = t * (1 - t);
  return select(inside > narrowest, exp(-1 / larger(inside, narrowest)), 0);
}

/// The move from one point of the section to the next, as seen from the centre.
template <class T>
struct Move {
  T angle;  ///< In turns, in (-1/2, 1/2].
  T length2;
  T weight;
  /// The weight within its half of the orbit, which is the second if `progress` > 1/2.
  T half_weight;

  /// `progress` is the share of the orbit at which the move ends.
  KAMSCAN_INLINE void measure(const T* centre, const T* from, const T* to, T progress) {
    const T x0 = from[0] - centre[0];
    const T y0 = from[1] - centre[1];
    const T x1 = to[0] - centre[0];
    const T y1 = to[1] - centre[1];
    angle = atan2(x0 * y1 - y0 * x1, x0 * x1 + y0 * y1) * RealOf<T>(1 / two_pi);
    length2 = (to[0] - from[0]) * (to[0] - from[0]) + (to[1] - from[1]) * (to[1] - from[1]);
    weight = bump(progress);
    half_weight = bump(select(2 * progress > 1, 2 * progress - 1, 2 * progress));
  }
};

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

  /// Adds a move that took `t` and `phi`.
  KAMSCAN_INLINE void add(const Move<double>& move, bool in_second_half, double t, double phi) {
    const auto [angle, length2, weight, half_weight] = move;
    longest_hop = larger(length2, longest_hop);
    about_zero.add(angle);
    about_half.add(angle < 0 ? angle + 1 : angle);
    bearing += angle;
    bearing += bearing < 0 ? 1 : bearing >= 1 ? -1 : 0;
    sectors |= std::uint64_t{1} << static_cast<unsigned>(smaller(64 * bearing, 63.0));
    whole.add(angle, weight);
    middle.add(angle, weight * weight);
    halves[in_second_half ? 1 : 0].add(angle, half_weight);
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
