// With the trace-free moment I of the point x, and dots along the geodesic, let A = I.. and B = I... . Then
//
//     dz/dt = {z, E} + (q/5) B_jk {z, A_jk}
//
// loses energy and angular momentum by the quadrupole formulas at each instant. Here the mass shell is
// K(z, E) = 0, and S = B_jk A_jk, with B held fixed, has E as a further argument. In the time lambda,
//
//     z' = (1 + q S_E/5) {z, K} + (q/5) t' {z, S},        E' = -(q/5) t' B_jk B_jk,        t' = -K_E.

#include "physics/radiation/quadrupole_force.hpp"

#include "base/lists.hpp"
#include "physics/radiation/flat_motion.hpp"
#include "physics/spacetime/geodesic_equations.hpp"

namespace kamscan::inspiral {
namespace {

std::array<Vector, 3> third_derivative_of_moment(const FlatMotion& motion) {
  const Vector x = motion.position(0);
  const Vector velocity = motion.position(1);
  const Vector acceleration = motion.position(2);
  const Vector jerk = motion.position(3);
  const auto half = [&](std::size_t j, std::size_t k) {
    return x[j] * jerk[k] + 3 * velocity[j] * acceleration[k];
  };
  std::array<Vector, 3> b;
  for (std::size_t j = 0; j < 3; ++j) {
    for (std::size_t k = 0; k <= j; ++k) b[j][k] = b[k][j] = half(j, k) + half(k, j);
  }
  const Expr trace = b[0][0] + b[1][1] + b[2][2];
  for (std::size_t j = 0; j < 3; ++j) b[j][j] -= trace / 3;
  return b;
}

/// The force moves positions too, so that they have no equations of second order.
void lower_to_first_order(Dynamics& dynamics) {
  const Symbols p;
  // Errors count against the amplitudes of the oscillations.
  const Expr frequency = sqrt(2 * abs(p.c) + 1);
  const Expr radial = frequency * p.u + abs(p.du);
  const Expr vertical = frequency * abs(p.v) + abs(p.dv);
  dynamics.first_order_scales =
      chained({radial / frequency, vertical / frequency, radial, vertical}, dynamics.first_order_scales);
  dynamics.first_order_rates = dynamics.flow();
  dynamics.first_order = dynamics.variables();
  dynamics.positions = dynamics.velocities = dynamics.accelerations = {};
  dynamics.bend = -2 * p.c * p.v;
}

void let_integrals_run(Dynamics& dynamics) {
  const Symbols p;
  const RunningIntegrals now;
  Exprs drift{dynamics.drift};
  for (Exprs* formulas : {&dynamics.first_order_rates, &dynamics.clock_rates, &drift})
    *formulas = substitute(*formulas, {{p.energy, now.energy}, {p.momentum, now.momentum}});
  dynamics.drift = drift[0];
  append(dynamics.start_values, {{now.energy_change, 0}, {now.momentum_change, 0}});
  dynamics.extras = {{"mu2", 1}, {"E", now.energy}, {"Lz", now.momentum}};
  dynamics.separation.reset();
}

}  // namespace

Dynamics quadrupole_dynamics(const Spacetime& spacetime) {
  const Symbols p;
  const RunningIntegrals now;
  const Expr mass_ratio = Expr::variable("@mass_ratio");
  const Expr lambda = Expr::variable("@lambda");
  const FlatMotion motion(spacetime);
  const std::array<Vector, 3> b = third_derivative_of_moment(motion);
  const FlatMotion::Rates free = motion.geodesic_rates();
  const FlatMotion::Rates kick = motion.rates_under_quadrupole(b);
  const Expr pace = 1 - mass_ratio / 5 * kick.t;
  const Expr strength = mass_ratio / 5 * free.t;

  Dynamics dynamics = geodesic_dynamics(motion.spacetime());
  dynamics.parameters.push_back(mass_ratio);
  lower_to_first_order(dynamics);
  for (const auto& [variable, rate] :
       {std::pair(p.u, kick.u), {p.v, kick.v}, {p.du, kick.du}, {p.dv, kick.dv}, {p.c, kick.c}})
    dynamics.rate_of(variable) = pace * dynamics.rate_of(variable) + strength * rate;
  if (const auto& integrated = spacetime.metric.integrated_function) {
    dynamics.rate_of(p.integrated_function) =
        integrated->by_u * dynamics.rate_of(p.u) + integrated->by_v * dynamics.rate_of(p.v);
  }
  // E is measured against the binding energy, which is about u.
  dynamics.add_first_order(now.energy_change,
                           -strength * (dot(b[0], b[0]) + dot(b[1], b[1]) + dot(b[2], b[2])), p.u);
  dynamics.add_first_order(now.momentum_change, strength * kick.momentum, sqrt(2 * abs(p.c) + 1));
  dynamics.add_first_order(lambda, 1, 1);
  dynamics.start_values = {{lambda, 0}};
  append(dynamics.clock_rates, {free.t, pace * free.node + strength * kick.node});
  dynamics.turn = kernel::two_pi * sign(p.momentum);
  let_integrals_run(dynamics);
  return dynamics;
}

std::vector<double> quadrupole_parameters(Parameters geodesic, double mass_ratio) {
  return chained(std::vector(geodesic.begin(), geodesic.end()), {mass_ratio});
}

}  // namespace kamscan::inspiral
