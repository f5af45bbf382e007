#pragma once

#include <cmath>
#include <vector>

#include "base/lists.hpp"
#include "equations/symbolic/tape.hpp"
#include "physics/model/model.hpp"

// Orbits through the interpreter, for checks of a model's equations that are not worth a compilation.
namespace kamscan::testing {

/// From the parameters and the variables to the rates of the variables and the clocks.
inline symbolic::Tape rate_tape(const Dynamics& dynamics) {
  return {chained(dynamics.parameters, dynamics.variables()), chained(dynamics.flow(), dynamics.clock_rates)};
}

struct InterpretedCrossing {
  double position = 0;
  std::vector<double> clocks;
};

/// By the classical Runge-Kutta method, with 400 steps to the radian. The variant must have frequencies.
inline InterpretedCrossing interpreted_crossing(const Model& model, Variant variant,
                                                const SectionStart& start, int crossings) {
  using State = std::vector<double>;
  const Dynamics dynamics = model.dynamics(variant);
  const symbolic::Tape rates = rate_tape(dynamics);
  const symbolic::Tape event_values(chained(dynamics.parameters, dynamics.variables()),
                                    Exprs{dynamics.point[0], dynamics.turn});
  const InitialState initial_state = model.initial_state(start.parameters, start.point, {});
  const auto size = std::ssize(dynamics.variables());
  const auto inputs = [&](const State& y) {
    State all = start.parameters;
    all.insert(all.end(), y.begin(), y.begin() + size);
    return all;
  };
  const auto moved = [](State y, double h, const State& rate) {
    for (std::size_t i = 0; i < y.size(); ++i) y[i] += h * rate[i];
    return y;
  };
  const auto step = [&](const State& y, double h) {
    const State k1 = rates(inputs(y));
    const State k2 = rates(inputs(moved(y, h / 2, k1)));
    const State k3 = rates(inputs(moved(y, h / 2, k2)));
    const State k4 = rates(inputs(moved(y, h, k3)));
    return moved(moved(moved(moved(y, h / 6, k1), h / 3, k2), h / 3, k3), h / 6, k4);
  };

  constexpr std::size_t height = 1;
  constexpr std::size_t climb = 3;
  State y(initial_state.state.begin(), initial_state.state.begin() + size);
  y.resize(y.size() + dynamics.clock_rates.size());
  for (int left = crossings; left > 0 && std::isfinite(y[height]);) {
    const bool below = y[height] < 0;
    y = step(y, initial_state.timescale / 400);
    if (below && y[height] >= 0) --left;
  }
  for (int round = 0; round < 2; ++round) y = step(y, -y[height] / y[climb]);
  const State seen = event_values(inputs(y));
  y.back() += crossings * seen[1];
  return {seen[0], {y.begin() + size, y.end()}};
}

}  // namespace kamscan::testing
