#pragma once

#include "kernels/math/scalar.hpp"

namespace kamscan::kernel {

/// What a system tells the integrator about a surface on which a function of the state vanishes.
template <class T>
struct Surface {
  T distance;      ///< The function.
  T speed;         ///< Its first derivative along the orbit.
  T bend;          ///< Its second derivative.
  T rounding;      ///< A distance below this cannot be told from 0.
  T deviation[2];  ///< Its change along each deviation vector.
};

/// Lets the speeds count in the direction of integration.
template <class T, int Count>
KAMSCAN_INLINE void orient(Surface<T> (&surfaces)[Count], RealOf<T> direction) {
  KAMSCAN_FOR (k, Count) surfaces[k].speed = direction * surfaces[k].speed;
}

/// A lower bound of the distance within a step of the length `h`. If the orbit has turned away from the
/// surface on the way, that is where the tangents at the two ends meet.
template <class T>
KAMSCAN_INLINE T least_distance(const Surface<T>& before, const Surface<T>& after, T h) {
  const T meeting = (after.distance - after.speed * h - before.distance) / (before.speed - after.speed);
  const T bound = smaller(before.distance + before.speed * meeting, after.distance);
  return select(before.speed < 0 && after.speed > 0, bound, after.distance);
}

}  // namespace kamscan::kernel
