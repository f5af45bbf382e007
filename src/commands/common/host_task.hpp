#pragma once

#include <functional>

#include "io/job/options.hpp"
#include "runs/scheduler/grid_task.hpp"

namespace kamscan {

/// A task that needs no kernel. Each of the job's threads is a worker, and computes one point at a time.
class HostTask : public GridTask {
 public:
  explicit HostTask(const Options& options);

  [[nodiscard]] Hardware hardware() const final;
  [[nodiscard]] RangeResult make_rows(Range range, const Batch& batch,
                                      const WorkerContext& worker) const final;

 protected:
  /// May be told the share of a point that is done. If it returns false, throw Stopped.
  using Monitor = std::function<bool(double)>;

  /// Adds a point's rows and totals to those of the points before it.
  virtual void compute(std::size_t point, const Monitor& monitor, RangeResult& result) const = 0;
  /// The most points in a range, however quick they are.
  [[nodiscard]] virtual std::size_t range_size() const = 0;
  [[nodiscard]] std::size_t threads() const { return threads_; }

 private:
  std::size_t threads_;
};

}  // namespace kamscan
