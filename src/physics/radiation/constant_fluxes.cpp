#include "physics/radiation/constant_fluxes.hpp"

#include <utility>

#include "base/lists.hpp"
#include "physics/spacetime/geodesic_equations.hpp"

namespace kamscan::inspiral {

Dynamics constant_flux_dynamics(Spacetime spacetime) {
  const Symbols p;
  const Expr energy_rate = Expr::variable("@Edot");
  const Expr momentum_rate = Expr::variable("@Ldot");
  const Expr fixed_clock_rate = Expr::variable("@pace");
  const Expr initial_mass2 = std::exchange(spacetime.particle.mass2, p.mass2);
  spacetime.hints.expanded.reset();
  const Expr& g = spacetime.metric.g;
  const CyclicRates rates = cyclic_rates(spacetime);
  const Expr torque = momentum_rate * rates.t;
  const Expr spike = p.momentum / p.s;

  Dynamics dynamics = geodesic_dynamics(spacetime);
  append(dynamics.parameters, {energy_rate, momentum_rate, fixed_clock_rate});
  dynamics.clock_rates[0] = unit_step(-fixed_clock_rate) * g + fixed_clock_rate;
  dynamics.rate_of(p.c) += spike * torque;
  // NaN unless nothing is radiated: C may stay the same while the radial motion does not.
  dynamics.separation = p.c + sqrt(-abs(energy_rate) - abs(momentum_rate));
  dynamics.add_first_order(p.t, rates.t, 10 * abs(rates.t));
  // mu^2 = -2H changes with the explicit time dependence of H.
  dynamics.add_first_order(p.mass2, 2 * (square(rates.t) * energy_rate - (rates.phi + spike) * torque) / g,
                           1);
  dynamics.start_values = {{p.t, 0}, {p.mass2, initial_mass2}};

  const Expr energy = p.energy + energy_rate * p.t;
  const Expr momentum = p.momentum + momentum_rate * p.t;
  Exprs drift{dynamics.drift};
  for (Exprs* formulas : {&dynamics.accelerations, &dynamics.first_order_rates, &dynamics.first_order_scales,
                          &dynamics.clock_rates, &drift}) {
    *formulas = substitute(*formulas, {{p.energy, energy}, {p.momentum, momentum}});
  }
  dynamics.drift = drift[0];
  dynamics.extras = {{"t", p.t}, {"mu2", p.mass2}, {"E", energy}, {"Lz", momentum}};
  return dynamics;
}

std::vector<double> constant_flux_parameters(Parameters geodesic, double energy_rate, double momentum_rate,
                                             double fixed_clock_rate) {
  return chained(std::vector(geodesic.begin(), geodesic.end()),
                 {energy_rate, momentum_rate, fixed_clock_rate});
}

}  // namespace kamscan::inspiral
