#pragma once

#include <map>
#include <optional>
#include <vector>

#include "runs/scheduler/worker_pool.hpp"

namespace kamscan {

/// Knows which worker has which range, and decides how much each should get, so that devices of any speeds
/// finish together. Estimated speeds can be wrong. So a device that has run out of work repeats a range that
/// a slower one still has, and the first result counts: a slow device can then hardly make a run longer.
class LoadBalancer {
 public:
  /// For a run of `points`, on `devices` of which not all need have joined yet.
  LoadBalancer(std::size_t points, std::size_t devices) : points_(points), devices_(devices) {}

  void join(const WorkerMessage& ready);
  /// Returns the range that nobody has any longer, which may be empty.
  Range leave(std::size_t worker);
  void assign(std::size_t worker, Range range);
  /// Returns the worker's range, or an empty one if another has finished that first.
  Range finish(std::size_t worker);

  [[nodiscard]] std::size_t workers() const { return workers_.size(); }
  /// Those of the fastest devices first, and among them those that have waited longest.
  [[nodiscard]] std::vector<std::size_t> idle_workers() const;
  /// Whether a result is still wanted of this worker, or of any.
  [[nodiscard]] bool is_needed(std::size_t worker) const;
  [[nodiscard]] bool any_is_needed() const;

  /// How many of the points that are `pending` the worker should take; 0 if faster devices would end first.
  [[nodiscard]] std::size_t range_size(std::size_t worker, std::size_t pending) const;
  /// For a worker that can have no new range.
  [[nodiscard]] std::optional<Range> range_to_repeat(std::size_t worker) const;

 private:
  struct Worker {
    std::size_t least = 1;
    std::size_t most = 1;
    std::size_t device = 0;
    double speed = 0;
    Range range = {};
  };

  /// By its estimate, or by the points that it has finished.
  [[nodiscard]] bool is_clearly_faster(const Worker& worker, const Worker& other) const;
  [[nodiscard]] const Worker& fastest() const;
  /// The speed of the worker's device, over that of all devices from the speed `slowest` up.
  [[nodiscard]] double share_of_speed(const Worker& worker, double slowest) const;

  std::size_t points_;
  std::size_t devices_;
  std::map<std::size_t, Worker> workers_;
  std::vector<std::size_t> idle_;
  /// By device, for all that have ever joined.
  std::map<std::size_t, std::size_t> finished_points_;
};

}  // namespace kamscan
