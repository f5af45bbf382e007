#pragma once

#include <condition_variable>
#include <deque>
#include <mutex>
#include <thread>

#include "runs/scheduler/workforce.hpp"

namespace kamscan {

/// The threads of a survey's workers in this process. When a device fails, all its streams leave.
class Crew final : public Workforce {
 public:
  explicit Crew(const Survey& survey);
  ~Crew() override;

  [[nodiscard]] std::size_t devices() const override { return hardware_.devices; }
  [[nodiscard]] bool present() const override;
  [[nodiscard]] Tally tally() const override;
  /// Whether some worker waits for an order.
  [[nodiscard]] bool waiting() const;

  std::optional<Report> wait(std::chrono::microseconds longest) override;
  void assign(std::size_t worker, Order order) override;
  void save() override;
  void halt() override;

 private:
  struct Desk {
    std::optional<Order> order;
    bool waiting = false;
    bool save = false;
    bool leave = false;
    double points = 0;
  };

  void work(std::size_t worker);
  void post(Report report);
  std::optional<Order> next_order(std::size_t worker);
  [[nodiscard]] bool must_leave(std::size_t worker) const;
  Harvest carry_out(std::size_t worker, Order order, Snapshots& snapshots);
  void advance(std::size_t worker, Range range, Batch& batch, Snapshots& snapshots);
  void post_snapshot(std::size_t worker, Range range, const Batch& batch, Snapshots& snapshots);
  void dismiss();

  const Survey& survey_;
  Hardware hardware_;
  mutable std::mutex mutex_;
  std::condition_variable reported_;
  std::condition_variable ordered_;
  std::vector<Desk> desks_;
  std::deque<Report> reports_;
  std::size_t gone_ = 0;
  bool dismissed_ = false;
  double crossings_ = 0;
  std::vector<std::jthread> threads_;
};

}  // namespace kamscan
