#include "methods/section/radial_oscillator.hpp"

#include <algorithm>
#include <cmath>

#include "base/lists.hpp"
#include "equations/symbolic/derivative.hpp"
#include "kernels/integrate/advance.hpp"

namespace kamscan {
namespace {

/// The oscillator as a system for the kernels' integrator, with the clocks lambda, t and phi. Its section is
/// the next turning point.
struct Oscillator {
  static constexpr kernel::Shape shape{.pairs = 1, .clocks = 3};

  struct Formulas {
    const symbolic::Tape& rates;
    const symbolic::Tape& margins;
    std::vector<double> inputs;
    std::size_t position_index;
    /// The sign of the velocity on the way.
    double heading = 1;

    void evaluate(const symbolic::Tape& tape, double position, double* out) {
      inputs[position_index] = position;
      tape.evaluate(inputs, {out, tape.output_count()});
    }
  };

  struct Storage {
    Formulas* formulas;
    double stages[kernel::MethodFor<double>::slots][1] = {};

    [[nodiscard]] Formulas* constants() const { return formulas; }
    double& stage(int slot, int force) { return stages[slot][force]; }
    void between_stages(double& /*step*/) const {}
  };

  static void rates(Formulas* formulas, const double* state, double* out) {
    formulas->evaluate(formulas->rates, state[0], out);
  }

  static void event_values(Formulas* formulas, const double* state, const double* rate,
                           kernel::EventValues<double>& out) {
    out = {};
    out.height = -formulas->heading * state[1];
    out.climb = -formulas->heading * rate[0];
    formulas->evaluate(formulas->margins, state[0], out.margin);
  }
};

struct TurningPoint {
  double position;
  std::array<double, 3> clocks;
};

/// Follows the motion in the direction `heading` until it turns. None if it leaves the domain before that.
std::optional<TurningPoint> next_turn(Oscillator::Formulas& formulas, double position, double speed,
                                      double heading, double timescale) {
  constexpr kernel::Shape shape = Oscillator::shape;
  std::array<double, shape.size()> values{};
  double* state = &values[kernel::Shape::state_offset()];
  double* rate = &values[shape.rate_offset()];
  formulas.heading = heading;
  state[0] = position;
  state[1] = heading * speed;
  Oscillator::rates(&formulas, state, rate);
  if (speed == 0 && heading * rate[0] <= 0) return TurningPoint{position, {}};

  values[kernel::step_size] = 0.1 * timescale;
  values[kernel::step_cap] = kernel::infinity;
  values[kernel::longest_step] = values[kernel::timescale] = timescale;
  values[kernel::is_armed] = speed > 0 ? 1 : 0;
  values[kernel::steps_left] = 2000;
  const kernel::SettingsIn<double> settings({.tolerance = 1e-13, .landing = 1e-7});
  Oscillator::Storage storage{&formulas};
  kernel::StepOutcome<double> outcome{};
  while (outcome.crossed == 0 && outcome.event == 0)
    outcome = kernel::advance<Oscillator>(values.data(), storage, settings);
  if (outcome.crossed == 0) return {};

  TurningPoint turn{state[0], {}};
  for (int i = 0; i < shape.clocks; ++i)
    turn.clocks[i] = state[shape.first_clock() + i] - state[1] / rate[0] * rate[shape.first_clock_rate() + i];
  return turn;
}

using Replacements = std::vector<std::pair<Expr, Expr>>;

/// The oscillator does not stop at kinks, so the side of each has to follow from where it is.
Replacements sides_by_place(const codegen::System& system) {
  Replacements sides;
  for (int k = 0; k < system.shape.kinks; ++k) {
    sides.emplace_back(system.state[system.shape.first_side() + k], 1);
    sides.back().second = sign(substitute(Exprs{system.dynamics.kinks[k]}, sides)[0]);
  }
  return sides;
}

}  // namespace

RadialOscillator::RadialOscillator(const Batch& batch) : batch_(batch) {
  const codegen::System& system = batch.kernel().system;
  const Dynamics& dynamics = system.dynamics;
  const Exprs variables = dynamics.variables();
  while (!depends_on(dynamics.separation.value_or(0), variables.at(separation_index_))) ++separation_index_;

  const Exprs inputs = chained(chained(system.constants, system.parameters), variables);
  Exprs rates{dynamics.accelerations[0], 1, 0, 0};
  std::copy(dynamics.clock_rates.begin() + 1, dynamics.clock_rates.end(), rates.begin() + 2);
  const Replacements sides = sides_by_place(system);
  rates_ = {inputs, substitute(rates, sides)};
  margins_ = {inputs, Exprs{dynamics.plunge_margin, dynamics.escape_margin, dynamics.singular_margin, 1}};
  drift_slope_ = {
      inputs, substitute(Exprs{derivative(dynamics.drift, variables[0]), dynamics.clock_rates[0]}, sides)};
}

std::optional<RadialPhase> RadialOscillator::phase(std::size_t orbit, Parameters parameters,
                                                   const Point& point) const {
  const kernel::Shape& shape = batch_.shape();
  const kernel::Extent& separation = batch_.orbits[orbit].rotation.separation;
  const auto values = std::span(batch_.values).subspan(orbit * shape.size(), shape.size());
  const double timescale = values[kernel::timescale];
  // A point of an equatorial orbit can be forbidden by rounding, but has its radial variables all the same.
  InitialState initial_state = batch_.initial_state_at(parameters, point);
  if (initial_state.status != Status::running && initial_state.status != Status::forbidden) return {};
  initial_state.state[separation_index_] = (separation.low + separation.high) / 2;
  initial_state.state[shape.pairs + 1] += 1e-50;  // without any vertical velocity, the rate of phi is 0/0

  const auto constants = values.subspan(shape.constant_offset());
  // The parameters that an inspiral adds are 0 if it has a separation constant.
  std::vector<double> own(parameters.begin(), parameters.end());
  own.resize(batch_.dynamics().parameters.size());
  const std::vector<double> given = batch_.tape_inputs(own, point, initial_state);
  std::vector<double> inputs = chained(std::vector(constants.begin(), constants.end()), given);
  const std::size_t first_variable = inputs.size() - shape.variables();
  batch_.kernel().start.evaluate(given, std::span(inputs).subspan(first_variable));
  inputs[first_variable + shape.pairs] = 0;
  Oscillator::Formulas formulas{rates_, margins_, std::move(inputs), first_variable};

  // The first position falls outwards. The way out is safe even on the separatrix, and the way in is its
  // mirror image.
  const double velocity = initial_state.state[shape.pairs];
  const auto apoapsis = next_turn(formulas, initial_state.state[0], std::abs(velocity), -1, timescale);
  if (!apoapsis) return {};
  const auto periapsis = next_turn(formulas, apoapsis->position, 0, 1, timescale);

  // The errors as a change of the amplitude: 2 C/g is a term of the drift, and g is least at the periapsis.
  std::array<double, 2> outer{};
  std::array<double, 2> inner{};
  formulas.evaluate(drift_slope_, apoapsis->position, outer.data());
  formulas.evaluate(drift_slope_, periapsis ? periapsis->position : initial_state.state[0], inner.data());
  const double amplitude = periapsis ? periapsis->position - apoapsis->position : kernel::infinity;
  const double drift = batch_.orbits[orbit].drift + 2 * separation.spread() / inner[1] + 1e-15;
  const double shift = std::min(drift / std::abs(outer[0]) + 1e-12 * apoapsis->position, amplitude / 4);
  const auto smaller_orbit = next_turn(formulas, apoapsis->position + shift, 0, 1, timescale);
  if (!smaller_orbit) return {};
  if (!periapsis || periapsis->clocks[0] == 0) return RadialPhase{.turns_error = 1, .period_error = 1};

  const std::array<double, 3>& half = periapsis->clocks;
  const double share = std::min(apoapsis->clocks[0] / half[0], 1.0);
  const double side = velocity > 0 ? 1 : -1;
  RadialPhase phase{.turns = (1 + side * share) / 2};
  for (std::size_t i = 0; i < phase.leads.size(); ++i)
    phase.leads[i] = side * (apoapsis->clocks[i + 1] - share * half[i + 1]);
  phase.turns_error =
      (separation.spread() / std::abs(separation.high) + 1e-12) * periapsis->position / amplitude;
  phase.period_error = std::abs(smaller_orbit->clocks[0] / half[0] - 1);
  return phase;
}

}  // namespace kamscan
