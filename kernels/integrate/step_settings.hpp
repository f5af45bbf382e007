#pragma once

#include "kernels/orbit.hpp"

namespace kamscan::kernel {

/// The part of Settings that a kernel computes with, in its own precision.
template <class Real>
struct SettingsIn {
  Real tolerance;
  Real inverse_tolerance2;
  Real landing;
  Real max_drift;
  Real max_steps;
  Real direction;
  Real inverse_max_tau;
  bool is_timed;
  bool stops_by_t;
  bool keeps_steps;
  /// In place of crossings.
  bool keeps_samples;

  explicit SettingsIn(const Settings& settings)
      : tolerance(static_cast<Real>(settings.tolerance)),
        inverse_tolerance2(static_cast<Real>(1 / (settings.tolerance * settings.tolerance))),
        landing(static_cast<Real>(settings.landing)),
        max_drift(static_cast<Real>(settings.max_drift)),
        // A float cannot count down from more.
        max_steps(smaller(by_precision<Real>(infinity, 0x1p24), settings.max_steps)),
        direction(static_cast<Real>(settings.direction)),
        inverse_max_tau(static_cast<Real>(1 / settings.max_tau)),
        is_timed(settings.max_tau < infinity || settings.sample_spacing > 0),
        stops_by_t(settings.stop_clock == 1),
        keeps_steps(settings.keeps_steps != 0),
        keeps_samples(keeps_steps || settings.sample_spacing > 0) {}
};

template <class T>
using StepSettings = SettingsIn<RealOf<T>>;

}  // namespace kamscan::kernel
