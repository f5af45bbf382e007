#pragma once

#include <functional>
#include <vector>

#include "runs/scheduler/worker_pool.hpp"

namespace kamscan {

/// Work that is kept outside the process. As it stands, a store only gives back what was done earlier.
class RangeStore {
 public:
  RangeStore() = default;
  RangeStore(const RangeStore&) = delete;
  RangeStore& operator=(const RangeStore&) = delete;
  virtual ~RangeStore() = default;

  /// Ascending, and without overlaps.
  [[nodiscard]] virtual std::vector<Range> finished() const = 0;
  virtual RangeResult fetch(Range range) = 0;

  virtual void store(Range /*range*/, const RangeResult& /*result*/) {}
  virtual void store(const Snapshot& /*snapshot*/) {}
  /// An assignment that begins where `wanted` does, and ends where that suits the snapshots.
  virtual Assignment assignment(Range wanted) { return {wanted}; }
  /// The work that snapshots hold of a range, in points.
  [[nodiscard]] virtual double head_start(Range /*range*/) const { return 0; }
  /// Whether it is time for snapshots. Says so once each time.
  virtual bool due() { return false; }
  /// Waits until all that was stored is safe from a power cut, if it is time for that or `now` is set.
  virtual void secure(bool /*now*/) {}
};

/// Takes the rows of a range.
using RowWriter = std::function<void(Range, const std::vector<Rows>&)>;

/// Hands the points of `share` to workers as they come free, and passes their rows on in the order of the
/// grid. The work of a device that fails goes to the others. Before an exception leaves, the store, if there
/// is one, gets all that can be saved.
RunTotals run_ranges(WorkerPool& pool, Range share, RangeStore* range_store, const RowWriter& write_rows,
                     const Observer& observer);

}  // namespace kamscan
