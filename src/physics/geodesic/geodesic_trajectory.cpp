#include "physics/geodesic/geodesic_trajectory.hpp"

#include <numbers>

#include "physics/model/conventions.hpp"
#include "physics/spacetime/geodesic_equations.hpp"

namespace kamscan {
namespace {

/// The part of phi that its clock leaves out: atan2(Lz v, s p_v), unwrapped. It is measured from the middle
/// of the half turn that the orbit is in, so a sample on the section is far from the branch cut.
Expr polar_part_of_phi(const Expr& vertical) {
  const Symbols p;
  const Expr side = 1 - 2 * TrajectoryColumn::has_dipped();
  const Expr along = side * abs(p.momentum) * p.v;
  const Expr from_middle = -2 * atan(side * vertical / (sqrt(square(along) + square(vertical)) + along));
  const Expr half_turns = 2 * TrajectoryColumn::crossings() + TrajectoryColumn::has_dipped() + 0.5;
  return sign(p.momentum) * (std::numbers::pi * half_turns + from_middle);
}

}  // namespace

std::vector<TrajectoryColumn> geodesic_trajectory(const Spacetime& spacetime, const Dynamics& dynamics,
                                                  bool in_r) {
  const Symbols p;
  const Expr vertical = vertical_momentum(spacetime.metric);
  const Expr& g = dynamics.clock_rates[0];
  const Expr off_plane = unit_step(abs(p.v) + abs(p.dv) - 1e60 * faint_height);
  const Expr v = off_plane * p.v;
  const Expr vdot = off_plane * p.dv / g;
  const Expr x = 1 / p.u;
  const Expr xdot = -p.du * square(x) / g;

  // Near the axis 1 - v^2 has lost its digits, but 2 C s = (s p_v)^2 + Lz^2 has not.
  const Expr near_axis = unit_step(0.01 - p.s);
  const Expr s_by_c = near_axis * (square(vertical) + square(p.momentum)) / (2 * abs(p.c) + 1e-300);
  const Expr sine = sqrt(s_by_c + (1 - near_axis) * p.s);
  const Expr thetadot = -vdot / sine;

  std::vector<TrajectoryColumn> columns;
  if (spacetime.section.named_x_y) {
    columns = {{{"x", "1", "radius"}, x},
               {{"xdot", "1/M", "dx/dtau"}, xdot},
               {{"y", "1", "cosine of the polar angle"}, v},
               {{"ydot", "1/M", "dy/dtau"}, vdot},
               {{"z", "1", "x y"}, x * v}};
  } else if (in_r) {
    const Expr r = x + spacetime.section.r_shift.value_or(0);
    columns = {{{"r", "M", "radius"}, r},
               {{"rdot", "1", "dr/dtau"}, xdot},
               {{"theta", "rad", "polar angle"}, conventions::polar_angle(v, sine)},
               {{"thetadot", "1/M", "dtheta/dtau"}, thetadot},
               {{"z", "M", "r cos(theta)"}, r * v}};
  } else {
    const Expr radius = sqrt(square(x) - spacetime.section.kappa2.value_or(0));
    columns = {{{"rho", "M", "Weyl radius"}, radius * sine},
               {{"rhodot", "1", "drho/dtau"}, x * xdot * sine / radius + radius * v * thetadot},
               {{"z", "M", "Weyl height"}, x * v},
               {{"zdot", "1", "dz/dtau"}, xdot * v + x * vdot}};
  }
  // With Lz = 0 the polar part is a jump at each pole, which an equatorial orbit does not pass.
  const Expr is_radial = (1 - off_plane) * unit_step(-abs(p.momentum));
  const Expr polar = spacetime.section.is_equator() ? (1 - is_radial) * polar_part_of_phi(vertical) : 0;
  columns.push_back({{"phi", "rad", "azimuth, not wrapped"}, TrajectoryColumn::phi_clock() + polar});
  return columns;
}

}  // namespace kamscan
