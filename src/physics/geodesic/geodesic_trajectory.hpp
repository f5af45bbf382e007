#pragma once

#include "physics/spacetime/spacetime.hpp"

namespace kamscan {

/// The vertical amplitude with which an equatorial orbit is integrated. A trajectory shows it as 0.
constexpr double faint_height = 1e-100;

/// (r, rdot, theta, thetadot, z, phi), (x, xdot, y, ydot, z, phi) or (rho, rhodot, z, zdot, phi), from a
/// variant with frequencies.
std::vector<TrajectoryColumn> geodesic_trajectory(const Spacetime& spacetime, const Dynamics& dynamics,
                                                  bool in_r);

}  // namespace kamscan
