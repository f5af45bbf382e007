#pragma once

#include "kernels/integrate/advance.hpp"

namespace kamscan::kernel {

/// Keeps the deviation vectors from overflowing. A power of two changes no bits but the exponent.
template <class System>
KAMSCAN_INLINE void rescale_vectors(double* values, Growth& growth) {
  constexpr Shape shape = System::shape;
  constexpr double log_of_factor = 69.314718055994530942;  // 100 ln 2
  KAMSCAN_FOR (vector, shape.vectors) {
    if (growth.log_length[vector] - growth.log_removed[vector] < log_of_factor) continue;
    growth.log_removed[vector] += log_of_factor;
    KAMSCAN_FOR (i, shape.variables()) {
      values[Shape::state_offset() + (1 + vector) * shape.variables() + i] *= 0x1p-100;
    }
    KAMSCAN_FOR (i, shape.forces()) {
      values[shape.rate_offset() + (1 + vector) * shape.forces() + i] *= 0x1p-100;
    }
  }
}

template <class System>
KAMSCAN_INLINE void record_crossing(double* values, const Work& work, std::size_t index) {
  constexpr Shape shape = System::shape;
  const Settings& settings = work.settings;
  Orbit& orbit = work.orbits[index];
  Crossing crossing;
  const double* constants = work.values + index * shape.size() + shape.constant_offset();
  System::observe(constants, values + Shape::state_offset(), values + shape.rate_offset(), crossing);
  values[is_armed] = 0;
  values[steps_left] = settings.max_steps;
  orbit.drift = larger(orbit.drift, crossing.drift);
  if (!(crossing.drift <= settings.max_drift)) {
    orbit.status = Status::inaccurate;
    return;
  }

  const std::int64_t row = orbit.crossings++;
  const auto n = static_cast<double>(row + 1);
  double t = 0;
  double phi = 0;
  if constexpr (shape.clocks == 3) {
    crossing.clock[2] += settings.direction * n * crossing.turn;
    t = crossing.clock[1] - orbit.clock[1];
    phi = crossing.clock[2] - orbit.clock[2];
  }
  double progress = n / static_cast<double>(orbit.wanted + 1);
  const double stop_clock =
      shape.clocks > 1 && settings.stop_clock == 1 ? crossing.clock[1] : crossing.clock[0];
  if (settings.max_tau < infinity) progress = larger(progress, stop_clock / settings.max_tau);
  orbit.rotation.add(crossing.winding, progress, t, phi);
  orbit.rotation.separation.add(crossing.separation);
  orbit.periapses = values[periapses];
  orbit.inward =
      event_values<System>(constants, values + Shape::state_offset(), values + shape.rate_offset(), 1).inward;
  for (int i = 0; i < shape.clocks; ++i) orbit.clock[i] = crossing.clock[i];
  for (int i = 0; i < shape.dimensions; ++i) orbit.point[i] = crossing.point[i];
  for (int i = 0; i < shape.extras; ++i) orbit.extra[i] = crossing.extra[i];
  if constexpr (shape.vectors > 0) {
    orbit.growth.add<shape.vectors, shape.measured>(crossing.deviation, n);
    rescale_vectors<System>(values, orbit.growth);
  }
  if (settings.sample_spacing > 0 || settings.keeps_steps != 0) return;

  if (row < settings.kept_rows) {
    double* kept = work.kept + (index * settings.kept_rows + row) * shape.crossing_width();
    for (int i = 0; i < shape.clocks; ++i) *kept++ = crossing.clock[i];
    for (int i = 0; i < shape.dimensions; ++i) *kept++ = crossing.point[i];
    for (int i = 0; i < shape.extras; ++i) *kept++ = crossing.extra[i];
    if (shape.vectors > 0) *kept = orbit.growth.log_length[0];
  }
  if (orbit.crossings >= orbit.wanted) {
    orbit.status = Status::ok;
    values[Shape::state_offset() + shape.first_clock()] = crossing.clock[0];
  }
}

template <class System>
KAMSCAN_INLINE void record_sample(double* values, const Work& work, std::size_t index) {
  constexpr Shape shape = System::shape;
  Orbit& orbit = work.orbits[index];
  const double* state = values + Shape::state_offset();
  double* kept =
      work.kept + (index * work.settings.kept_rows + orbit.samples++) * kept_width(shape, work.settings);
  KAMSCAN_FOR (i, shape.variables()) *kept++ = state[i];
  KAMSCAN_FOR (i, shape.clocks) *kept++ = state[shape.first_clock() + i];
  *kept++ = static_cast<double>(orbit.crossings);
  *kept++ = values[is_armed];
  if (work.settings.keeps_steps != 0) {
    KAMSCAN_FOR (i, shape.rate_size()) kept[i] = values[shape.rate_offset() + i];
  } else {
    values[clock_target] = static_cast<double>(orbit.samples) * work.settings.sample_spacing;
  }
  values[steps_left] = work.settings.max_steps;
  if (orbit.samples >= orbit.wanted) orbit.status = Status::ok;
}

template <class System>
KAMSCAN_INLINE Status boundary_reached(const double* constants, const double* values) {
  constexpr Shape shape = System::shape;
  const EventValues<double> seen =
      event_values<System>(constants, values + Shape::state_offset(), values + shape.rate_offset(), 1);
  if (seen.margin[0] <= 0) return Status::plunged;
  if (seen.margin[1] <= 0) return Status::escaped;
  return seen.margin[3] <= 0 ? Status::spacelike : Status::singular;
}

/// An orbit has not escaped if it took its energy from an error since its last crossing.
template <class System>
KAMSCAN_INLINE void check_escape(const double* constants, const double* values, double max_drift,
                                 Orbit& orbit) {
  double drift = 0;
  System::relative_drift(constants, values + Shape::state_offset(), values + System::shape.rate_offset(),
                         &drift);
  if (!(abs(drift) > max_drift)) return;
  orbit.status = Status::inaccurate;
  orbit.drift = larger(orbit.drift, abs(drift));
}

/// Deals with an event of one orbit, whose live numbers are `values`. Returns whether it goes on. Events come
/// once in tens of steps, so this is scalar code on both back ends, and its sums stay in memory, not in
/// registers.
template <class System>
KAMSCAN_INLINE bool handle_event(int event, double* values, const Work& work, std::size_t index) {
  Orbit& orbit = work.orbits[index];
  double& tau = values[Shape::state_offset() + System::shape.first_clock()];
  const double* constants = work.values + index * System::shape.size() + System::shape.constant_offset();
  const int kink = System::shape.kinks > 0 ? event / on_kink : 0;
  event -= kink * on_kink;
  if (event == on_section) {
    record_crossing<System>(values, work, index);
    if (work.settings.keeps_steps != 0 && orbit.status == Status::running)
      record_sample<System>(values, work, index);
  } else if (event == left_domain) {
    orbit.status = boundary_reached<System>(constants, values);
    if constexpr (System::shape.checks_escape) {
      if (orbit.status == Status::escaped)
        check_escape<System>(constants, values, work.settings.max_drift, orbit);
    }
  } else if (event == stalled) {
    orbit.status = status_of_stall<System>(constants, values);
  } else if (System::shape.kinks > 0 && event == no_event) {
    // The kink is all.
  } else if (work.settings.sample_spacing > 0 || work.settings.keeps_steps != 0) {
    record_sample<System>(values, work, index);
  } else {
    orbit.status = Status::ok;
    if (work.settings.stop_clock == 0) tau = work.settings.max_tau;
  }
  if constexpr (System::shape.kinks > 0) {
    if (kink > 0 && orbit.status == Status::running)
      orbit.status = cross_kink<System>(kink - 1, values, constants, work.settings, orbit.drift);
  }
  orbit.tau = tau;
  return orbit.status == Status::running;
}

}  // namespace kamscan::kernel
