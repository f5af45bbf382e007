#include "physics/from_file/hamiltonian_equations.hpp"

#include "base/lists.hpp"
#include "equations/symbolic/derivative.hpp"
#include "equations/symbolic/surfaces.hpp"
#include "kernels/math/scalar.hpp"
#include "physics/model/exits.hpp"

namespace kamscan::user_models {
namespace {

Expr width_symbol() { return Expr::variable("@well_width"); }
Expr height_symbol() { return Expr::variable("@well_height"); }

/// From -pi to pi.
Expr wrapped(const Expr& angle) { return 2 * atan(sin(angle / 2) / cos(angle / 2)); }

Exprs error_scales(const HamiltonianFile& system, const Expr& timescale) {
  Exprs amplitudes;
  for (std::size_t i = 0; i < system.variables.size(); ++i) {
    const Expr size = abs(system.variables[i]);
    amplitudes.push_back((system.is_angle[i] ? size / (1 + size) : size) + timescale * abs(system.rates[i]));
  }
  // A variable that hardly moves is measured against what the rounding of the others does to its rate.
  Exprs scales;
  for (std::size_t i = 0; i < amplitudes.size(); ++i) {
    const Exprs slopes = symbolic::gradient(system.rates[i], system.variables);
    Expr floor = system.section ? amplitudes[i ^ 1U] : 0;
    for (std::size_t j = 0; j < slopes.size(); ++j) floor += timescale * abs(slopes[j] * system.variables[j]);
    scales.push_back(amplitudes[i] + 1e-3 * floor + 1e-150);
  }
  scales.push_back(timescale);
  return scales;
}

void add_section(Dynamics& dynamics, const HamiltonianFile& system, const HamiltonianFile::Section& section) {
  const Expr height = section.direction * (system.variables[section.fixed] - section.level);
  dynamics.height = height;
  if (!system.is_angle[section.fixed]) return;
  dynamics.height = sin(height);
  // The sine also rises through 0 where the angle goes backwards over the top, which must not count.
  dynamics.singular_margin =
      larger(cos(height) + 0.999, sign(section.direction * system.rates[section.fixed]));
}

/// The time becomes a variable. So does the energy, with dE/dt = partial H/partial t, and H - E then shows
/// the error. The section is where the phase of the drive completes a turn.
void add_drive(Dynamics& dynamics, const HamiltonianFile& system, const HamiltonianFile::Drive& drive) {
  const Expr energy = Expr::variable("@driven_E");
  const std::size_t count = system.variables.size();
  // A drive can move an orbit from a state in which every variable and rate is 0.
  Expr energy_scale = abs(energy);
  for (std::size_t i = 0; i < count; ++i) {
    dynamics.first_order_scales[i] += 1e-6 * (i < system.freedoms() ? width_symbol() : height_symbol());
    energy_scale += dynamics.first_order_scales[i] * abs(system.rates[system.conjugate(i)]);
  }
  dynamics.add_first_order(drive.time, 1, drive.period);
  dynamics.add_first_order(energy, derivative(system.hamiltonian, drive.time), larger(energy_scale, 1));
  dynamics.height = sin(kernel::two_pi * drive.time / drive.period);
  dynamics.drift = (system.hamiltonian - energy) / larger(abs(energy), 1);
  if (system.freedoms() == 1) return;
  const Expr& second = system.variables[1];
  append(dynamics.point, {system.is_angle[1] ? wrapped(second) : second, system.variables[3]});
  append(dynamics.measured, {second, system.variables[3]});
}

/// In single precision a growing time soon has too few digits for the phase of the drive. A point that goes
/// round a circle keeps them, and its angle gives the time within the period.
void take_phase_from_circle(Dynamics& dynamics, const HamiltonianFile::Drive& drive) {
  const Expr cosine = Expr::variable("@drive_cos");
  const Expr sine = Expr::variable("@drive_sin");
  const Expr frequency = kernel::two_pi / drive.period;
  const Expr side = sign(cosine);
  const Expr from_axis = 2 * atan(sine / (sqrt(square(cosine) + square(sine)) + side * cosine));
  const Expr time = (side * from_axis + (1 - side) * (kernel::two_pi / 4)) / frequency;
  for (Exprs* formulas :
       {&dynamics.first_order_rates, &dynamics.first_order_scales, &dynamics.kinks, &dynamics.poles})
    *formulas = substitute(*formulas, {{drive.time, time}});
  for (Expr* formula : {&dynamics.inward, &dynamics.drift})
    *formula = substitute(Exprs{*formula}, {{drive.time, time}})[0];
  dynamics.add_first_order(cosine, -frequency * sine, 1);
  dynamics.add_first_order(sine, frequency * cosine, 1);
  dynamics.start_values = {{cosine, 1}, {sine, 0}};
  dynamics.height = sine;
}

}  // namespace

Dynamics hamiltonian_dynamics(const HamiltonianFile& system, bool single) {
  const Expr timescale = Expr::variable("@timescale");
  const Expr width = width_symbol();
  const Expr height = height_symbol();
  Dynamics dynamics;
  dynamics.parameters = system.parameters;
  dynamics.parameters.insert(dynamics.parameters.end(),
                             {system.drive ? Expr::variable("@middle") : energy_symbol(), width, height});
  dynamics.first_order = system.variables;
  dynamics.first_order.push_back(timescale);
  dynamics.first_order_rates = system.rates;
  dynamics.first_order_rates.emplace_back(0);
  dynamics.first_order_scales = error_scales(system, timescale);
  dynamics.clock_rates = {1};
  const Exprs changing = system.drive ? chained(system.variables, {system.drive->time}) : system.variables;
  dynamics.kinks = kinks_of({system.hamiltonian}, changing);
  dynamics.poles = poles_of({system.hamiltonian}, changing);
  dynamics.checks_escape = true;

  const std::size_t position = system.position();
  const Expr& coordinate = system.variables[position];
  const Expr& momentum = system.variables[system.conjugate(position)];
  dynamics.point = {system.is_angle[position] ? wrapped(coordinate) : coordinate, momentum};
  dynamics.measured = {coordinate, momentum};
  dynamics.winding = {dynamics.point[0] / width, momentum / height};
  dynamics.inward = -system.rates[position];
  // Without a section, the drift is checked once in each oscillation.
  dynamics.height = momentum;
  if (system.section) add_section(dynamics, system, *system.section);
  dynamics.drift = (system.hamiltonian - energy_symbol()) / larger(abs(energy_symbol()), 1);
  if (system.drive) add_drive(dynamics, system, *system.drive);
  if (system.drive && single) take_phase_from_circle(dynamics, *system.drive);

  dynamics.escape_margin = square(Limits::escape_radius_symbol());
  for (std::size_t i = 0; i < system.freedoms(); ++i) {
    if (!system.is_angle[i]) dynamics.escape_margin -= square(system.variables[i]);
  }
  add_exits(dynamics, system.exits, timescale, single);
  return dynamics;
}

Expr local_frequency2(const HamiltonianFile& system) {
  std::vector<Exprs> jacobian;
  for (const Expr& rate : system.rates) jacobian.push_back(symbolic::gradient(rate, system.variables));
  Expr sum;
  for (std::size_t i = 0; i < jacobian.size(); ++i) {
    for (std::size_t j = 0; j < jacobian.size(); ++j) sum += abs(jacobian[i][j] * jacobian[j][i]) / 2;
    if (system.is_angle[i]) sum += square(system.rates[i]);
  }
  return sum;
}

}  // namespace kamscan::user_models
