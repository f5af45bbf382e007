#pragma once

#include <functional>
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

/// The rotation numbers of a finished batch. An orbit on a fixed point gets their limit, from the linearised
/// return map; `start_of` is asked for those alone.
std::vector<RotationNumber> rotations_of(const Batch& batch,
                                         const std::function<Start(std::size_t)>& start_of,
                                         const Integrator& integrator);

}  // namespace kamscan
