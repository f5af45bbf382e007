#pragma once

#include <cstdint>

#include "kernels/measure/growth.hpp"
#include "kernels/measure/rotation.hpp"
#include "kernels/shape.hpp"

namespace kamscan::kernel {

/// The codes are stored in result files: add new ones just before `running`.
enum class Status : std::int64_t {
  ok,
  forbidden,
  plunged,
  escaped,
  no_crossing,
  singular,
  inaccurate,
  invalid,
  spacelike,
  running,
};
constexpr int status_count = static_cast<int>(Status::running) + 1;

/// What has been measured of an orbit. With its values (see Shape) this is its whole state. Every member has
/// eight bytes, so the record has no padding.
struct Orbit {
  Status status = Status::running;
  std::int64_t wanted = 0;  ///< Crossings, or samples if the run takes samples.
  std::int64_t crossings = 0;
  std::int64_t samples = 0;
  double tau = 0;  ///< Reached, which can be later than the last crossing.
  double drift = 0;

  // At the last crossing.
  double clock[3] = {};
  double point[most_dimensions] = {};
  double extra[most_extras] = {};
  double periapses = 0;
  double inward = 0;  ///< EventValues::inward where that count ended, which is not quite on the section.

  Rotation rotation;
  Growth growth;
};

/// What the orbits of a batch have in common.
struct Settings {
  double tolerance = 1e-11;
  /// A state counts as on the section within this many timescales. The rest of the way is a Taylor step,
  /// whose error is the square of this for the orbit, and this itself for deviation vectors.
  double landing = 3e-6;
  double max_drift = 3e-6;
  double max_steps = 1e5;  ///< Between two crossings.
  double direction = 1;    ///< -1 goes back in time.
  double max_tau = infinity;
  /// If positive, states are kept at this spacing of the stop clock, in place of crossings.
  double sample_spacing = 0;
  /// If 1, every step is kept as a sample, with its rates after it. The host can then interpolate between
  /// them.
  std::int64_t keeps_steps = 0;
  std::int64_t stop_clock = 0;  ///< 0 for tau, 1 for t. It is the clock of max_tau too.
  std::int64_t kept_rows = 0;   ///< Room for crossings or samples, for each orbit.
};

/// The numbers in each kept row.
KAMSCAN_INLINE int kept_width(const Shape& shape, const Settings& settings) {
  if (settings.keeps_steps != 0) return shape.sample_width() + shape.rate_size();
  return settings.sample_spacing > 0 ? shape.sample_width() : shape.crossing_width();
}

/// A batch as a kernel sees it.
struct Work {
  Orbit* orbits = nullptr;
  double* values = nullptr;
  double* kept = nullptr;
  /// The orbits that are still running.
  const std::uint32_t* queue = nullptr;
  std::uint32_t queued = 0;
  Settings settings;
};

/// A kernel's own counters, in the type of CUDA's atomicAdd.
struct Effort {
  unsigned long long taken = 0;  ///< Places of the queue, in one launch.
  unsigned long long steps = 0;  ///< Attempted, by lanes that held an orbit.
  unsigned long long slots = 0;  ///< The steps that all lanes could have made meanwhile.

  Effort& operator+=(const Effort& other) {
    steps += other.steps;
    slots += other.slots;
    return *this;
  }
};

}  // namespace kamscan::kernel
