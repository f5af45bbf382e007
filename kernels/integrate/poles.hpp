#pragma once

#include "kernels/integrate/runge_kutta.hpp"
#include "kernels/integrate/step_settings.hpp"
#include "kernels/integrate/surface.hpp"

// Keeps steps from passing over a pole of the equations, or through a horizon.
namespace kamscan::kernel {

/// A step that goes more than half the way to the zero of a denominator must meet this tolerance, which none
/// over a pole does. A removable singularity is passed.
template <class T>
constexpr auto pole_tolerance = by_precision<T>(1e-11, 1e-6);
/// In timescales. A model's error scales grow near a pole, so they are not trusted for steps below this.
constexpr double shortest_scaled_step = 1e-4;
/// The tolerance for those steps, relative to the variables themselves.
template <class T>
constexpr auto short_pole_tolerance = by_precision<T>(1e-9, 1e-5);
/// An orbit has reached a horizon when the function that vanishes there has fallen to this.
constexpr double horizon_margin = 1e-6;

/// Whether a step may have come within a `share` of the distance at which it began. The straight flight
/// counts, since a long step can pass a surface and turn round behind it.
template <class T>
KAMSCAN_INLINE auto comes_within(RealOf<T> share, const Surface<T>& before, const Surface<T>& after, T h) {
  return least_distance(before, after, h) <= share * before.distance ||
         before.distance + before.speed * h < 0;
}

/// Positive for the orbits of which it holds.
template <class T>
struct Obstacle {
  T blocks{};   ///< The step must be repeated, shorter.
  T reached{};  ///< The orbit can get no closer.
};

/// Checks a step of the length `h` with this squared error, before it is accepted.
template <class System, class T, class Storage>
KAMSCAN_INLINE void check_poles(const RungeKuttaStep<System, T>& step, const T* values, Storage& storage, T h,
                                T error, const StepSettings<T>& settings, Obstacle<T>& obstacle) {
  constexpr Shape shape = System::shape;
  const T shortfall = RealOf<T>(shortest_scaled_step) * values[timescale] - values[step_size];
  // Then the error control alone does the same. A vacant lane has the step size 0.
  if (settings.tolerance <= pole_tolerance<T> && !any_positive(shortfall * values[step_size])) return;

  Surface<T> before[shape.poles];
  Surface<T> after[shape.poles];
  const T* state = values + Shape::state_offset();
  System::poles(storage.constants(), state, values + shape.rate_offset(), before);
  System::poles(storage.constants(), step.next, step.next_rate, after);
  const auto strictness = larger(settings.tolerance / pole_tolerance<T>, 1);
  const auto smooth =
      (!(shortfall > 0) && error * (strictness * strictness) <= 1) ||
      step.relative_error(storage, state, h) <= short_pole_tolerance<T> * short_pole_tolerance<T>;
  const auto checked = (shortfall > 0 || all<T>(strictness) > 1) && !smooth;
  KAMSCAN_ROLLED
  for (int k = 0; k < shape.poles; ++k) {
    const T side = sign(before[k].distance);
    const auto from_this_side = [&](Surface<T> pole) KAMSCAN_LAMBDA {
      pole.distance = side * pole.distance;
      pole.speed = side * settings.direction * pole.speed;
      return pole;
    };
    const Surface<T> start = from_this_side(before[k]);
    const auto blocks = checked && comes_within(0.5, start, from_this_side(after[k]), h);
    obstacle.blocks = select(blocks, 1, obstacle.blocks);
    obstacle.reached =
        select(blocks && shortfall > 0 && start.distance <= 1000 * start.rounding, 1, obstacle.reached);
  }
}

/// The same for an orbit that is `falling` and has not plunged by the end of the step.
template <class System, class T, class Constants, class Mask>
KAMSCAN_INLINE void check_horizon(const RungeKuttaStep<System, T>& step, const T* values, Constants constants,
                                  T h, Mask falling, RealOf<T> direction, Obstacle<T>& obstacle) {
  Surface<T> before[1];
  Surface<T> after[1];
  System::horizon(constants, values + Shape::state_offset(), values + System::shape.rate_offset(), before);
  System::horizon(constants, step.next, step.next_rate, after);
  orient(before, direction);
  orient(after, direction);
  const auto blocks = falling && before[0].distance > 0 && comes_within(0, before[0], after[0], h);
  obstacle.blocks = select(blocks, 1, obstacle.blocks);
  obstacle.reached = select(blocks && before[0].distance <= RealOf<T>(horizon_margin), 1, obstacle.reached);
}

/// The status of an orbit that can go no further.
template <class System, class T, class Constants>
KAMSCAN_INLINE Status status_of_stall(Constants constants, const T* values) {
  constexpr Shape shape = System::shape;
  if constexpr (shape.has_horizon) {
    const T* state = values + Shape::state_offset();
    Surface<T> horizon[1];
    System::horizon(constants, state, values + shape.rate_offset(), horizon);
    if (abs(horizon[0].distance) <= T(horizon_margin)) return Status::plunged;
  }
  // Beside a pole, rounding can hold the steps just above the shortest.
  const bool crawls = shape.poles > 0 && values[step_size] < T(1e-7) * values[timescale];
  return values[steps_left] <= 0 && !crawls ? Status::no_crossing : Status::singular;
}

}  // namespace kamscan::kernel
