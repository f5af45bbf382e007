#pragma once

#include <array>
#include <cstdint>
#include <string>

#include "runs/scheduler/grid_task.hpp"

namespace kamscan {

/// A range in mid-flight.
struct Snapshot {
  Range range;
  /// Of the kernel, which gives the arrays their meaning.
  std::uint64_t fingerprint = 0;
  std::size_t orbits = 0;
  /// The share of the work that is done.
  double progress = 0;
  Effort effort;
  /// The bytes of the batch's orbits, values and kept rows.
  std::array<std::string, 3> arrays;

  /// Some of the points, which needs one orbit for each.
  [[nodiscard]] Snapshot part(Range inner) const;
};

/// An orbit's state is the same on every kind of device.
Snapshot take_snapshot(Range range, const Batch& batch);
/// Into the batch as it was made. False, and nothing is changed, if the snapshot is of another kernel.
bool restore_snapshot(const Snapshot& snapshot, Batch& batch);

}  // namespace kamscan
