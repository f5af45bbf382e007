#pragma once

#include <vector>

#include "engine/engine.hpp"

namespace kamscan {

struct RotationNumber {
  double number = kernel::not_measured;
  double error = kernel::not_measured;
  /// Omega_r/Omega_theta.
  double frequency_ratio = kernel::not_measured;
};

/// NaN unless the orbit ended ok and had a centre.
RotationNumber rotation_of(const Orbit& orbit);

/// Whether the orbit came back to its start every time, so that its angles are only noise.
bool is_fixed_point(const Orbit& orbit);

/// The limit of the rotation number at fixed points, from the linearised return map.
std::vector<RotationNumber> linearised_rotation(std::vector<Seed> fixed_points, const Integrator& integrator);

}  // namespace kamscan
