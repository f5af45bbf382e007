#pragma once

#include <vector>

#include "kamscan/table.hpp"

namespace kamscan::waveform {

/// Evenly spaced samples of each polarisation.
using Signal = Rows;

/// Two signals at one time.
struct Dephasing {
  double time = 0;
  /// The phase of the first less that of the second, not wrapped.
  double phase = 0;
  /// Of the harmonics that are compared.
  double frequency_a = 0;
  double frequency_b = 0;
};

/// Follows the harmonic of `a` that is strongest at its start, and the same one of `b`. The `points` are
/// evenly spread from the first sample to the last that both have. Neither signal may be all 0.
std::vector<Dephasing> dephasing_of(const Signal& a, const Signal& b, double spacing, std::size_t points);

}  // namespace kamscan::waveform
