#pragma once

#include <numbers>

#include "kernels/integrate/advance.hpp"

// A launcher holds a copy of an orbit's values from its crossing, and lets the orbit go on. Only when some
// orbit cannot wait are all held crossings measured, together. So lanes and warps share that work as they
// share a step. Nothing here depends on when that happens.
namespace kamscan::kernel {

/// What the measurement of a crossing needs of the orbit's record.
template <class T>
struct History {
  T centre[2];
  T previous[2];
  T number;  ///< Of this crossing, from 1.
  T wanted;

  /// `set(member, value)` stores this orbit's number in a T.
  template <class Set>
  KAMSCAN_INLINE void read(const Orbit& orbit, Set set) {
    using Real = RealOf<T>;
    KAMSCAN_FOR (i, 2) {
      set(centre[i], static_cast<Real>(orbit.rotation.centre[i]));
      set(previous[i], static_cast<Real>(orbit.rotation.previous[i]));
    }
    set(number, static_cast<Real>(orbit.crossings + 1));
    set(wanted, static_cast<Real>(orbit.wanted));
  }
};

template <class System, class T>
class MeasuredCrossing {
  static constexpr Shape shape = System::shape;

 public:
  /// All the arithmetic that takes time. `held` are the values at the crossing.
  template <class Constants>
  KAMSCAN_INLINE MeasuredCrossing(Constants constants, const T* held, const History<T>& history,
                                  const StepSettings<T>& settings)
      : periapses_(held[periapses]),
        tau_(held[Shape::state_offset() + shape.first_clock()]),
        inverse_number_(1 / history.number) {
    const T* state = held + Shape::state_offset();
    const T* rate = held + shape.rate_offset();
    System::observe(constants, state, rate, seen_);
    inward_ = event_values<System>(constants, state, rate, 1).inward;
    const T stop_clock = shape.clocks > 1 && settings.stops_by_t ? seen_.clock[1] : seen_.clock[0];
    progress_ = larger(stop_clock * settings.inverse_max_tau, history.number / (history.wanted + 1));
    move_.measure(history.centre, history.previous, seen_.winding, progress_);
    deviations_.template measure<shape.vectors, shape.measured>(seen_.deviation);
  }

  /// Adds one orbit's crossing to its record, and may end it. `own` takes its number out of a T.
  template <class Own>
  KAMSCAN_INLINE void record(const Work& work, std::size_t index, Own own) const {
    const Settings& settings = work.settings;
    Orbit& orbit = work.orbits[index];
    orbit.tau = own(tau_);
    orbit.drift = larger(orbit.drift, double{own(seen_.drift)});
    if (!(orbit.drift <= settings.max_drift)) {
      orbit.status = Status::inaccurate;
      return;
    }

    const std::int64_t row = orbit.crossings++;
    const auto n = static_cast<double>(row + 1);
    double clock[3] = {};
    KAMSCAN_FOR (i, shape.clocks) clock[i] = own(seen_.clock[i]);
    if constexpr (shape.clocks == 3) clock[2] += settings.direction * n * own(seen_.turn);
    orbit.rotation.add({own(move_.angle), own(move_.length2), own(move_.weight), own(move_.half_weight)},
                       2 * own(progress_) > 1, shape.clocks == 3 ? clock[1] - orbit.clock[1] : 0,
                       shape.clocks == 3 ? clock[2] - orbit.clock[2] : 0);
    orbit.rotation.separation.add(own(seen_.separation));
    orbit.periapses = own(periapses_);
    orbit.inward = own(inward_);
    KAMSCAN_FOR (i, 2) orbit.rotation.previous[i] = own(seen_.winding[i]);
    KAMSCAN_FOR (i, shape.clocks) orbit.clock[i] = clock[i];
    KAMSCAN_FOR (i, shape.dimensions) orbit.point[i] = own(seen_.point[i]);
    KAMSCAN_FOR (i, shape.extras) orbit.extra[i] = own(seen_.extra[i]);
    if constexpr (shape.vectors > 0)
      orbit.growth.add<shape.vectors>(deviations_, own, n, own(inverse_number_));
    if (settings.sample_spacing > 0 || settings.keeps_steps != 0) return;

    if (row < settings.kept_rows)
      keep(orbit, work.kept + (index * settings.kept_rows + row) * shape.crossing_width());
    if (orbit.crossings >= orbit.wanted) {
      orbit.status = Status::ok;
      orbit.tau = orbit.clock[0];
    }
  }

  /// Keeps the orbit's deviation vectors from overflowing: `scale(i, factor)` multiplies its i-th live value.
  /// A power of two changes no bits but the exponent.
  template <class Own, class Scale>
  KAMSCAN_INLINE void rescale_vectors(Growth& growth, Own own, Scale scale) const {
    constexpr auto factor = by_precision<T>(0x1p-100, 0x1p-20);
    constexpr double log_of_factor = std::numbers::ln2 * by_precision<T>(100, 20);
    KAMSCAN_FOR (vector, shape.vectors) {
      if (own(deviations_.log_length[vector]) < RealOf<T>(log_of_factor)) continue;
      growth.log_removed[vector] += log_of_factor;
      KAMSCAN_FOR (i, shape.variables())
        scale(Shape::state_offset() + (1 + vector) * shape.variables() + i, factor);
      KAMSCAN_FOR (i, shape.forces()) scale(shape.rate_offset() + (1 + vector) * shape.forces() + i, factor);
    }
  }

 private:
  static KAMSCAN_INLINE void keep(const Orbit& orbit, double* kept) {
    KAMSCAN_FOR (i, shape.clocks) *kept++ = orbit.clock[i];
    KAMSCAN_FOR (i, shape.dimensions) *kept++ = orbit.point[i];
    KAMSCAN_FOR (i, shape.extras) *kept++ = orbit.extra[i];
    if (shape.vectors > 0) *kept = orbit.growth.log_length[0];
  }

  Crossing<T> seen_;
  Move<T> move_;
  Deviations<T> deviations_;
  T periapses_;
  T tau_;
  T inverse_number_;
  T inward_;
  T progress_;
};

/// How many crossings an orbit may still make. The last one ends it, and so cannot wait.
template <class Real>
KAMSCAN_INLINE Real crossings_left(const Orbit& orbit, const SettingsIn<Real>& settings) {
  return settings.keeps_samples ? Real(infinity) : static_cast<Real>(orbit.wanted - orbit.crossings);
}

}  // namespace kamscan::kernel
