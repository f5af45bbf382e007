#pragma once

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

/// Running sums for the rotation number and the frequencies.
struct Rotation {
  double centre[2] = {not_measured, not_measured};  ///< In winding coordinates.
  double previous[2] = {};
  double longest_hop = 0;  ///< From one point to the next, squared; 0 on a fixed point.
  AngleMean whole;
  AngleMean halves[2];
  Extent about_zero;  ///< Of the angles in (-1/2, 1/2].
  Extent about_half;  ///< Of the angles in [0, 1).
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
    const double weight = bump(progress);
    whole.add(angle, weight);
    const int half = progress > 0.5 ? 1 : 0;
    halves[half].add(angle, bump(2 * progress - half));
    weighted_t += weight * t;
    weighted_phi += weight * phi;
  }

  /// Angles that straddle their cut spread over nearly a whole turn. Those of a chaotic sea round the centre
  /// can straddle both, and are then taken as turning one way.
  [[nodiscard]] KAMSCAN_INLINE bool cut_at_zero() const {
    return smaller(about_half.spread(), 0.9) < about_zero.spread();
  }

  [[nodiscard]] KAMSCAN_INLINE double error() const {
    return abs(halves[0].mean(cut_at_zero()) - halves[1].mean(cut_at_zero()));
  }

  /// Anticlockwise turns a crossing, in [0, 1).
  [[nodiscard]] KAMSCAN_INLINE double number() const {
    const double mean = whole.mean(cut_at_zero());
    if (cut_at_zero()) return mean;
    // Noise about 0 must not come out as 0.99999.
    const bool both_ways = about_zero.low < 0 && about_zero.high > 0;
    if (both_ways && abs(mean) <= smaller(larger(3 * error(), 1e-12), 1e-3)) return 0;
    return mean < 0 ? mean + 1 : mean;
  }
};

}  // namespace kamscan::kernel
