#pragma once

#include <functional>

#include "io/job/options.hpp"
#include "runs/scheduler/survey.hpp"

namespace kamscan {

/// A survey that needs no kernel. Each of the job's threads is a worker, and computes one point at a time.
class HostSurvey : public Survey {
 public:
  explicit HostSurvey(const Options& options);

  [[nodiscard]] Hardware hardware() const final;
  [[nodiscard]] Harvest reap(Range range, const Batch& batch, const WorkerContext& worker) const final;

 protected:
  /// May be told the share of a point that is done. If it returns false, throw Stopped.
  using Monitor = std::function<bool(double)>;

  /// Adds a point's rows and findings to those of the points before it.
  virtual void compute(std::size_t point, const Monitor& monitor, Harvest& harvest) const = 0;
  /// The most points in a range, however quick they are.
  [[nodiscard]] virtual std::size_t range_size() const = 0;
  [[nodiscard]] std::size_t threads() const { return threads_; }

 private:
  std::size_t threads_;
};

}  // namespace kamscan
