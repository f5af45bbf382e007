#pragma once

#include "kernels/orbit.hpp"

// What the running sums of an orbit say about its rotation; see "Rotation number" in docs/physics.md.
namespace kamscan {

struct RotationNumber {
  double number = kernel::not_measured;
  double error = kernel::not_measured;
  /// Omega_r/Omega_theta.
  double frequency_ratio = kernel::not_measured;
  /// If the orbit was too short for the resonance beside it, the length that would do.
  double crossings_needed = kernel::not_measured;
  /// The mean gains from one crossing to the next, in a variant with frequencies.
  double t_gain = kernel::not_measured;
  double phi_gain = kernel::not_measured;
};

/// From the weighted mean of the angles about the centre. NaN unless the orbit ended ok and had a centre.
RotationNumber rotation_of(const kernel::Orbit& orbit);

/// Whether the orbit came back to its start every time, within the noise of this tolerance.
inline bool is_fixed_point(const kernel::Orbit& orbit, double tolerance) {
  return orbit.status == kernel::Status::ok && orbit.crossings > 0 &&
         orbit.rotation.stays_within(1e-9 + 10 * tolerance);
}

/// k - number, for the whole number k that fits the orbit's count of periapsis passages; else NaN.
double frequency_ratio(double number, double error, const kernel::Orbit& orbit);

/// Beside a resonance p/q the angles vary with a slow phase, of which N crossings cover x = N |q nu - p|
/// cycles. If x < 1, an oscillation of amplitude A shows only as a trend A x and a curvature A x^2. This is
/// the largest amplitude that can hide behind the trend and the curvature that were seen.
double hidden_oscillation(double number, double crossings, double trend, double curvature);

}  // namespace kamscan
