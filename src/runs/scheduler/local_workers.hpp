#pragma once

#include <condition_variable>
#include <deque>
#include <mutex>
#include <thread>

#include "runs/scheduler/worker_pool.hpp"

namespace kamscan {

/// The threads of a task's workers in this process. When a device fails, all its streams leave.
class LocalWorkers final : public WorkerPool {
 public:
  explicit LocalWorkers(const GridTask& task);
  ~LocalWorkers() override;

  [[nodiscard]] std::size_t devices() const override { return hardware_.devices; }
  [[nodiscard]] bool present() const override;
  [[nodiscard]] WorkDone work_done() const override;
  /// Whether some worker waits for an assignment.
  [[nodiscard]] bool waiting() const;

  std::optional<WorkerMessage> wait(std::chrono::microseconds longest) override;
  void assign(std::size_t worker, Assignment assignment) override;
  void save() override;
  void halt() override;

 private:
  struct WorkerState {
    std::optional<Assignment> assignment;
    bool waiting = false;
    bool save = false;
    bool leave = false;
    double points = 0;
  };

  void work(std::size_t worker);
  void post(WorkerMessage report);
  std::optional<Assignment> next_assignment(std::size_t worker);
  [[nodiscard]] bool must_leave(std::size_t worker) const;
  RangeResult carry_out(std::size_t worker, Assignment assignment);
  void advance(std::size_t worker, Range range, Batch& batch);
  void post_snapshot(std::size_t worker, Range range, const Batch& batch);
  void dismiss();

  const GridTask& task_;
  Hardware hardware_;
  mutable std::mutex mutex_;
  std::condition_variable reported_;
  std::condition_variable assigned_;
  std::vector<WorkerState> states_;
  std::deque<WorkerMessage> reports_;
  std::size_t gone_ = 0;
  bool dismissed_ = false;
  double crossings_ = 0;
  std::vector<std::jthread> threads_;
};

}  // namespace kamscan
