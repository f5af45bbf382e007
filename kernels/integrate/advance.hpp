#pragma once

#include "kernels/integrate/kinks.hpp"
#include "kernels/integrate/poles.hpp"
#include "kernels/integrate/runge_kutta.hpp"
#include "kernels/integrate/step_settings.hpp"

namespace kamscan::kernel {

/// Why an orbit needs to be looked at after a step. Lanes carry the codes as numbers. Kink k, counted from 1,
/// adds k times `on_kink` to any of the others.
enum Event : int { no_event, left_domain, on_clock, stalled, on_kink };

template <class T>
struct StepOutcome {
  T crossed;  ///< 1 if the step ended on the section, else 0.
  T event;    ///< What else it met.
};

constexpr double step_safety = 0.78;
/// In timescales. An orbit that needs shorter steps has met a singularity.
template <class T>
constexpr auto shortest_step = by_precision<T>(1e-14, 1e-6);
/// The squared error at which the control halves a step.
constexpr double halving_error = 1e3;

template <class System, class T, class Constants>
KAMSCAN_INLINE EventValues<T> event_values(Constants constants, const T* state, const T* rate,
                                           RealOf<T> direction) {
  EventValues<T> seen;
  System::event_values(constants, state, rate, seen);
  seen.height = direction * seen.height;
  seen.bend = direction * seen.bend;
  return seen;
}

/// The time until the section is reached, if the height is a harmonic oscillation: a Pade form of the
/// arctangent.
template <class T>
KAMSCAN_INLINE T time_to_section(const EventValues<T>& now) {
  const T slowness = reciprocal(now.climb);
  const T straight = -now.height * slowness;
  const T curvature = smaller(-straight * now.bend * slowness, 0.5);
  return straight * (15 - 4 * curvature) / (15 - 9 * curvature);
}

/// A shorter step that should end on an event, after the step `h` took its distance from `before` to `after`
/// > 0.
template <class T>
KAMSCAN_INLINE T shortened(T h, T before, T after, T speed_after) {
  const T newton = h - after / speed_after;
  return select(4 * newton > h && newton < h, newton, h * before / (before - after));
}

/// Attempts one step. Accepted steps, rejected steps and the approach to an event all take this one path, so
/// lanes and warps stay together. A step never passes an event: it is aimed at it, and repeated if it
/// overshoots.
template <class System, class T, class Storage>
KAMSCAN_INLINE StepOutcome<T> advance(T* values, Storage& storage, const StepSettings<T>& settings) {
  using Real = RealOf<T>;
  constexpr Shape shape = System::shape;
  T* state = values + Shape::state_offset();
  T* rate = values + shape.rate_offset();
  const auto constants = storage.constants();
  const auto stop_clock = [&](const T* clocks) KAMSCAN_LAMBDA {
    return shape.clocks > 1 && settings.stops_by_t ? clocks[shape.clocks > 1 ? 1 : 0] : clocks[0];
  };

  const EventValues<T> before = event_values<System>(constants, state, rate, settings.direction);
  const auto armed = values[is_armed] > 0;
  T h = select(armed && before.climb > 0, smaller(time_to_section(before), values[step_size]),
               values[step_size]);
  if (settings.is_timed) {
    const T wait = (values[clock_target] - stop_clock(state + shape.first_clock())) /
                   stop_clock(rate + shape.first_clock_rate());
    h = smaller(larger(wait, 0), h);
  }
  const Kinks<System, T> kinks(constants, state, rate, settings.direction);
  h = kinks.aimed(h);
  h = select(values[step_cap] < Real(infinity), values[step_cap], h);

  RungeKuttaStep<System, T> step;
  T error = step.take(values, storage, settings.direction * h, before.scale) * settings.inverse_tolerance2;
  const EventValues<T> after = event_values<System>(constants, step.next, step.next_rate, settings.direction);
  Obstacle<T> obstacle;
  if constexpr (shape.poles > 0) check_poles(step, values, storage, h, error, settings, obstacle);
  if constexpr (shape.has_horizon) {
    const auto falling = settings.direction * before.inward > 0 && after.margin[0] > 0;
    check_horizon(step, values, constants, h, falling, settings.direction, obstacle);
  }
  constexpr bool has_obstacles = shape.poles > 0 || shape.has_horizon;
  if constexpr (has_obstacles) error = select(obstacle.blocks > 0, larger(halving_error, error), error);
  const auto precise = error <= 1;

  // Beside a pole, the Taylor step onto the section must be short beside the orbit's own steps.
  const T time = shape.poles > 0 ? smaller(1000 * values[step_size], values[timescale]) : values[timescale];
  const T zone = settings.landing * time * larger(after.climb, 0);
  auto overshot = precise && armed && after.height > zone;
  T cap = select(overshot, shortened(h, before.height, after.height, after.climb), infinity);
  const auto on_section = armed && after.height >= -zone;
  T event{};
  if (settings.is_timed) {
    const T late = stop_clock(step.next + shape.first_clock()) - values[clock_target];
    const T slack = by_precision<T>(4e-15, 5e-7) * values[clock_target];
    const auto too_late = precise && late > slack;
    const T early = stop_clock(state + shape.first_clock()) - values[clock_target];
    const T retry = shortened(h, early, late, stop_clock(step.next_rate + shape.first_clock_rate()));
    cap = select(too_late, smaller(retry, cap), cap);
    overshot = overshot || too_late;
    event = select(late >= -slack && !on_section, int{on_clock}, event);
  }
  if (settings.keeps_steps) event = all<T>(int{on_clock});
  T kink{};
  if constexpr (shape.kinks > 0) {
    const auto [retry, reached] = Kinks<System, T>(constants, step.next, step.next_rate, settings.direction)
                                      .outcome(kinks, h, values[timescale], settings.landing);
    cap = select(precise, smaller(retry, cap), cap);
    overshot = overshot || retry < Real(infinity);
    kink = select(precise && !overshot, reached, 0);
  }
  const auto inside =
      after.margin[0] > 0 && after.margin[1] > 0 && after.margin[2] > 0 && after.margin[3] > 0;
  const auto accepted = precise && !overshot;
  event = select(accepted, select(inside, event, int{left_domain}), int{no_event});

  const auto crossed = accepted && inside && on_section;

  // A step that was cut short for an event says little about the next one.
  const T factor =
      select(error < Real(1e11), smaller(Real(step_safety) * rough_inverse_16th_root(error), 4), 0.2);
  const T proposal = smaller(h * factor, values[longest_step]);
  values[step_size] = select(precise && h < values[step_size], values[step_size], proposal);
  values[step_cap] = cap;
  values[is_armed] = select(crossed, 0, select(accepted && after.height < -zone, 1, values[is_armed]));
  values[periapses] =
      values[periapses] + select(accepted && before.inward > 0 && after.inward <= 0, all<T>(1), 0);
  values[steps_left] = select(crossed, settings.max_steps, values[steps_left] - 1);
  KAMSCAN_FOR (i, shape.state_size()) state[i] = select(accepted, step.next[i], state[i]);
  // The first stage is a copy of the rates, so they need no registers of their own during the step.
  KAMSCAN_FOR (i, shape.rate_size())
    rate[i] =
        select(accepted, step.next_rate[i], i < shape.first_clock_rate() ? storage.stage(0, i) : rate[i]);

  auto stuck = values[steps_left] <= 0 || !(values[step_size] > shortest_step<T> * values[timescale]);
  if constexpr (has_obstacles) stuck = stuck || obstacle.reached > 0;
  event = select(stuck && !crossed && event <= 0, int{stalled}, event);
  return {select(crossed, all<T>(1), 0), shape.kinks > 0 ? event + Real{on_kink} * kink : event};
}

}  // namespace kamscan::kernel
