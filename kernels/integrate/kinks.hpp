#pragma once

#include "kernels/integrate/step_settings.hpp"
#include "kernels/integrate/surface.hpp"

// A kink is a surface on which the rates jump. The state holds the side of each that the orbit is on, and the
// rates are that side's formulas, smooth through the kink. Steps end on a kink, where the side is changed.
namespace kamscan::kernel {

/// In timescales. Deviation vectors are wrong by this much at a kink, and the orbit by its square.
template <class T>
constexpr auto kink_landing = by_precision<T>(1e-8, 1e-4);
/// In timescales. An orbit that a kink pulls back sooner than this from both sides lies in the kink.
constexpr double shortest_flight = 1e-5;

/// When a parabola first falls to 0 from `distance` >= 0; infinite if it never does.
template <class T>
KAMSCAN_INLINE T time_to_zero(T distance, T speed, T bend) {
  const T discriminant = speed * speed - 2 * distance * bend;
  const T sum = sqrt(larger(discriminant, 0)) + abs(speed);
  const T time = select(speed < 0, 2 * distance, sum) / select(speed < 0, sum, -bend);
  return select(discriminant >= 0 && (speed < 0 || bend < 0), time, infinity);
}

/// The kinks as seen from one state.
template <class System, class T>
class Kinks {
  static constexpr int count = System::shape.kinks;

 public:
  template <class Constants>
  KAMSCAN_INLINE Kinks([[maybe_unused]] Constants constants, [[maybe_unused]] const T* state,
                       [[maybe_unused]] const T* rate, [[maybe_unused]] RealOf<T> direction) {
    if constexpr (count > 0) {
      System::kinks(constants, state, rate, seen_);
      orient(seen_, direction);
    }
  }

  KAMSCAN_INLINE const Surface<T>& operator[](int k) const { return seen_[k]; }

  /// `h`, or less if that ends on a kink. An orbit that is leaving one goes just past its turning point, so
  /// that a flight below the section is seen even if one step could span it.
  [[nodiscard]] KAMSCAN_INLINE T aimed(T h) const {
    KAMSCAN_FOR (k, count) {
      const Surface<T>& kink = seen_[k];
      const T time = time_to_zero(larger(kink.distance, 0) + kink.rounding / 4, kink.speed, kink.bend);
      h = smaller(select(kink.speed > 0, RealOf<T>(0.55) * time, time), h);
    }
    return h;
  }

  struct Outcome {
    T retry;    ///< A shorter step, if this one has or may have passed a kink; else infinite.
    T reached;  ///< The first kink that the step has ended on, counted from 1; else 0.
  };

  /// Of the step `h` that has led here.
  [[nodiscard]] KAMSCAN_INLINE Outcome outcome(const Kinks& before, T h, T time, RealOf<T> landing) const {
    Outcome result{all<T>(infinity), T{}};
    KAMSCAN_FOR (i, count) {
      const int k = count - 1 - i;
      const Surface<T>& start = before[k];
      const Surface<T>& end = seen_[k];
      // A grazing orbit changes its speed in less than a timescale.
      const T reach = larger(-end.speed, 0) * smaller(abs(end.speed / end.bend), time);
      const T zone = smaller(landing, kink_landing<T>) * reach + end.rounding;
      const T newton = h - time_to_zero(-end.distance, end.speed, -end.bend);
      const T retry = select(newton > RealOf<T>(0.02) * h && newton < h, newton, h / 2);
      const auto passed = least_distance(start, end, h) < smaller(start.distance, -zone);
      result.retry = select(passed, smaller(retry, result.retry), result.retry);
      result.reached = select(end.speed < 0 && end.distance <= zone, k + 1, result.reached);
    }
    return result;
  }

 private:
  Surface<T> seen_[count > 0 ? count : 1];
};

/// Takes an orbit that has reached the kink `which` to its other side, and returns its status. A neighbour at
/// the distance d changes sides d/speed earlier, and so gains that time of the jump in the rates. The same
/// holds for what is left of the orbit's own distance.
template <class System, class T, class Constants>
KAMSCAN_INLINE Status cross_kink(int which, T* values, Constants constants, const StepSettings<T>& settings,
                                 double& drift) {
  constexpr Shape shape = System::shape;
  T* state = values + Shape::state_offset();
  T* rate = values + shape.rate_offset();
  T* sides = state + shape.first_side();
  const Kinks<System, T> before(constants, state, rate, 1);
  T drift_before = 0;
  System::drift(constants, state, rate, &drift_before);

  // Each index is a constant, so that the values can stay in registers.
  Surface<T> kink = before[0];
  KAMSCAN_FOR (k, shape.kinks) {
    if (k != which) continue;
    kink = before[k];
    sides[k] = -sides[k];
  }
  if constexpr (shape.kinks > 1) {
    // A kink whose formula holds the sign that has changed can have jumped past the orbit.
    const Kinks<System, T> moved(constants, state, rate, 1);
    KAMSCAN_FOR (k, shape.kinks) {
      const T blur = 100 * kink_landing<T> * values[timescale] * abs(before[k].speed) + before[k].rounding;
      if (k > which && moved[k].distance < smaller(before[k].distance, 0) - blur) sides[k] = -sides[k];
    }
  }

  T new_rate[shape.rate_size()];
  System::rates(constants, state, new_rate);
  const T own_distance = abs(kink.distance) > kink.rounding ? kink.distance : 0;
  KAMSCAN_FOR (copy, shape.copies()) {
    const T lead = (copy == 0 ? own_distance : kink.deviation[copy > 0 ? copy - 1 : 0]) / kink.speed;
    KAMSCAN_FOR (i, shape.forces())
      state[copy * shape.variables() + shape.pairs + i] += (new_rate[i] - rate[i]) * lead;
  }
  System::rates(constants, state, rate);

  // Where the Hamiltonian itself jumps, the orbit would have to be refracted.
  T drift_after = 0;
  System::drift(constants, state, rate, &drift_after);
  if (const T jump = abs(drift_after - drift_before); !(jump <= settings.max_drift)) {
    drift = larger(drift, double{jump});
    return Status::inaccurate;
  }

  const Kinks<System, T> after(constants, state, rate, 1);
  T pull = -kink.bend;
  KAMSCAN_FOR (k, shape.kinks) pull = k == which ? smaller(-after[k].bend, pull) : pull;
  const T flight = larger(settings.landing, shortest_flight) * values[timescale];
  return abs(kink.speed) < flight * pull ? Status::no_crossing : Status::running;
}

}  // namespace kamscan::kernel
