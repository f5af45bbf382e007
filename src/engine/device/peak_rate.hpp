#pragma once

#include <algorithm>

#include "base/stopwatch.hpp"
#include "kernels/math/peak.hpp"

namespace kamscan {

/// The best FLOP/s of `run(rounds)`, which calls multiply_and_add on `lanes` numbers, in runs of up to about
/// 50 ms.
template <class Run>
double peak_rate(double lanes, Run run) {
  double best = 0;
  int rounds = 64;
  for (int long_runs = 0; long_runs < 8;) {
    const Stopwatch stopwatch;
    run(rounds);
    const double seconds = stopwatch.seconds();
    best = std::max(best, 2 * kernel::peak_chains * lanes * rounds / seconds);
    if (seconds < 0.025 && rounds < 1 << 29) {
      rounds *= 2;
    } else {
      ++long_runs;
    }
  }
  return best;
}

}  // namespace kamscan
