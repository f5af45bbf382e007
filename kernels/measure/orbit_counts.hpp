#pragma once

#include "kernels/orbit.hpp"

namespace kamscan::kernel {

enum class Verdict { regular, chaotic, undecided };

/// See "Verdict" in docs/physics.md for the reasons behind the thresholds.
KAMSCAN_INLINE Verdict verdict_of(const Orbit& orbit) {
  if (orbit.status != Status::ok || orbit.crossings < 1 || orbit.growth.megno_sum == 0)
    return Verdict::undecided;
  const auto crossings = static_cast<double>(orbit.crossings);
  const double megno = orbit.growth.megno_sum / crossings;
  const bool moves = !orbit.rotation.stays_within(1e-7);
  if (moves && megno > 4 && orbit.growth.fli > 36 + log(crossings)) return Verdict::chaotic;
  return crossings >= 100 && megno < 3 ? Verdict::regular : Verdict::undecided;
}

/// Totals over orbits. `+` is associative, so they can be reduced in any order.
struct OrbitCounts {
  double statuses[status_count] = {};
  double verdicts[3] = {};  ///< Among the orbits that ended ok.
  double worst_drift = 0;   ///< Among the same.
  double crossings = 0;
  double progress = 0;  ///< In orbits; a running one counts in part.

  [[nodiscard]] KAMSCAN_INLINE double orbits() const {
    double total = 0;
    for (const double each : statuses) total += each;
    return total;
  }
  [[nodiscard]] KAMSCAN_INLINE double count(Status status) const {
    return statuses[static_cast<int>(status)];
  }
  [[nodiscard]] KAMSCAN_INLINE double count(Verdict verdict) const {
    return verdicts[static_cast<int>(verdict)];
  }
};

KAMSCAN_INLINE OrbitCounts operator+(OrbitCounts a, const OrbitCounts& b) {
  for (int i = 0; i < status_count; ++i) a.statuses[i] += b.statuses[i];
  for (int i = 0; i < 3; ++i) a.verdicts[i] += b.verdicts[i];
  a.worst_drift = larger(a.worst_drift, b.worst_drift);
  a.crossings += b.crossings;
  a.progress += b.progress;
  return a;
}

KAMSCAN_INLINE OrbitCounts counts_of(const Orbit& orbit) {
  OrbitCounts orbit_counts;
  const bool ok = orbit.status == Status::ok;
  const Verdict verdict = verdict_of(orbit);
  for (int i = 0; i < status_count; ++i)
    orbit_counts.statuses[i] = static_cast<int>(orbit.status) == i ? 1 : 0;
  for (int i = 0; i < 3; ++i) orbit_counts.verdicts[i] = ok && static_cast<int>(verdict) == i ? 1 : 0;
  orbit_counts.worst_drift = ok ? orbit.drift : 0;
  orbit_counts.crossings = static_cast<double>(orbit.crossings);
  const auto done = static_cast<double>(orbit.samples > 0 ? orbit.samples : orbit.crossings);
  orbit_counts.progress = orbit.status == Status::running ? done / static_cast<double>(orbit.wanted) : 1;
  return orbit_counts;
}

}  // namespace kamscan::kernel
