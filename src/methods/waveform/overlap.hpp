#pragma once

#include <functional>
#include <vector>

#include "methods/waveform/dephasing.hpp"

namespace kamscan::waveform {

struct Comparison {
  double snr_a = 0;
  double snr_b = 0;
  /// The greatest (a|b)/sqrt((a|a)(b|b)) over shifts of b, and the shifts that give it: b is delayed by the
  /// time, and its phase is advanced.
  double overlap = 0;
  double time_shift = 0;
  double phase_shift = 0;
  /// As they are, without shifts.
  double unshifted_overlap = 0;

  std::vector<Dephasing> dephasing;
};

struct Detector {
  /// The one-sided spectral density at a positive frequency.
  std::function<double(double)> noise;
  /// The share of each signal that is faded in or out, half at each end.
  double taper = 0;
};

/// With (a|b) = 4 Re of the integral of a(f) b*(f)/noise(f) over positive f, summed over the polarisations. A
/// signal is 0 beyond its ends.
Comparison compare(const Signal& a, const Signal& b, double spacing, const Detector& detector,
                   std::size_t points);

}  // namespace kamscan::waveform
