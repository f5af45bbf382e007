#pragma once

#include <array>
#include <boost/numeric/odeint/stepper/generation.hpp>
#include <boost/numeric/odeint/stepper/runge_kutta_fehlberg78.hpp>
#include <cmath>

namespace kamscan::bench {

/// What a careful user would write with Boost.Odeint: RKF78 under step control, and Henon's trick for each
/// point of the section, on which `state[height]` goes up through 0. `rates(state, out)` is the right-hand
/// side. Returns the state at the last crossing.
template <class Real, std::size_t Size, class Rates>
std::array<Real, Size> odeint_section(const Rates& rates, std::array<Real, Size> state, std::size_t height,
                                      int crossings, Real tolerance) {
  namespace odeint = boost::numeric::odeint;
  using State = std::array<Real, Size>;
  using Formula = odeint::runge_kutta_fehlberg78<State, Real>;
  const auto in_time = [&](const State& y, State& out, Real /*time*/) { rates(y, out); };
  const auto in_height = [&](const State& y, State& out, Real /*height*/) {
    rates(y, out);
    const Real slowness = 1 / out[height];
    for (Real& rate : out) rate *= slowness;
  };

  auto stepper = odeint::make_controlled(tolerance, tolerance, Formula());
  Formula lander;
  State landed = state;
  Real time = 0;
  Real step = 0.01;
  while (crossings > 0) {
    const State before = state;
    if (stepper.try_step(in_time, state, time, step) != odeint::success) continue;
    if (before[height] < 0 && state[height] >= 0) {
      landed = -before[height] < state[height] ? before : state;
      lander.do_step(in_height, landed, landed[height], -landed[height]);
      --crossings;
    }
  }
  return landed;
}

}  // namespace kamscan::bench
