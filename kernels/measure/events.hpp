#pragma once

#include "kernels/integrate/advance.hpp"

namespace kamscan::kernel {

/// Reads numbers that are stored as doubles.
template <class Real>
struct StoredAs {
  const double* stored;
  KAMSCAN_INLINE Real operator[](int i) const { return static_cast<Real>(stored[i]); }
};

template <class System, class T>
KAMSCAN_INLINE void record_sample(T* values, const Work& work, std::size_t index) {
  constexpr Shape shape = System::shape;
  Orbit& orbit = work.orbits[index];
  const T* state = values + Shape::state_offset();
  double* kept =
      work.kept + (index * work.settings.kept_rows + orbit.samples++) * kept_width(shape, work.settings);
  KAMSCAN_FOR (i, shape.variables()) *kept++ = state[i];
  KAMSCAN_FOR (i, shape.clocks) *kept++ = state[shape.first_clock() + i];
  *kept++ = static_cast<double>(orbit.crossings);
  *kept++ = values[is_armed];
  if (work.settings.keeps_steps != 0) {
    KAMSCAN_FOR (i, shape.rate_size()) kept[i] = values[shape.rate_offset() + i];
  } else {
    values[clock_target] = static_cast<T>(static_cast<double>(orbit.samples) * work.settings.sample_spacing);
  }
  values[steps_left] = static_cast<T>(work.settings.max_steps);
  if (orbit.samples >= orbit.wanted) orbit.status = Status::ok;
}

template <class System, class T>
KAMSCAN_INLINE Status boundary_reached(StoredAs<T> constants, const T* values) {
  constexpr Shape shape = System::shape;
  const EventValues<T> seen =
      event_values<System>(constants, values + Shape::state_offset(), values + shape.rate_offset(), 1);
  if (seen.margin[0] <= 0) return Status::plunged;
  if (seen.margin[1] <= 0) return Status::escaped;
  return seen.margin[3] <= 0 ? Status::spacelike : Status::singular;
}

/// An orbit has not escaped if it took its energy from an error since its last crossing.
template <class System, class T>
KAMSCAN_INLINE void check_escape(StoredAs<T> constants, const T* values, double max_drift, Orbit& orbit) {
  T drift = 0;
  System::relative_drift(constants, values + Shape::state_offset(), values + System::shape.rate_offset(),
                         &drift);
  if (!(abs(drift) > max_drift)) return;
  orbit.status = Status::inaccurate;
  orbit.drift = larger(orbit.drift, double{abs(drift)});
}

/// Deals with an event of one orbit, whose live numbers are `values`, after its crossings have been recorded.
/// Returns whether it goes on. These events are rare, so this is scalar code on both back ends.
template <class System, class T>
KAMSCAN_INLINE bool handle_event(int event, T* values, const Work& work, const SettingsIn<T>& settings,
                                 std::size_t index) {
  Orbit& orbit = work.orbits[index];
  orbit.tau = values[Shape::state_offset() + System::shape.first_clock()];
  const StoredAs<T> constants{work.values + index * System::shape.size() + System::shape.constant_offset()};
  const int kink = System::shape.kinks > 0 ? event / on_kink : 0;
  event -= kink * on_kink;
  if (event == left_domain) {
    orbit.status = boundary_reached<System>(constants, values);
    if constexpr (System::shape.checks_escape) {
      if (orbit.status == Status::escaped)
        check_escape<System>(constants, values, work.settings.max_drift, orbit);
    }
  } else if (event == stalled) {
    orbit.status = status_of_stall<System>(constants, values);
  } else if (System::shape.kinks > 0 && event == no_event) {
    // The kink is all.
  } else if (settings.keeps_samples) {
    record_sample<System>(values, work, index);
  } else {
    orbit.status = Status::ok;
    if (!settings.stops_by_t) orbit.tau = work.settings.max_tau;
  }
  if constexpr (System::shape.kinks > 0) {
    if (kink > 0 && orbit.status == Status::running)
      orbit.status = cross_kink<System>(kink - 1, values, constants, settings, orbit.drift);
  }
  return orbit.status == Status::running;
}

}  // namespace kamscan::kernel
