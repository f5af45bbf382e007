#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "commands/common/starts.hpp"
#include "engine/device/engine.hpp"
#include "runs/scheduler/grid_task.hpp"

namespace kamscan {

/// A task whose points are the starts of a job, with a worker for each device of an engine.
class StartsTask : public GridTask {
 public:
  /// For `extras` and `use`, see Starts. A task that searches, in rounds, gives their usual number of orbits
  /// for each point.
  StartsTask(const CommandInput& input, std::unique_ptr<Model> model,
             const std::vector<QuantitySpec>& extras = {}, PointUse use = PointUse::required,
             std::optional<std::size_t> orbits_a_round = {});

  [[nodiscard]] std::size_t size() const final { return starts_.size(); }
  [[nodiscard]] GridLayout layout() const override { return starts_.grid().layout(); }
  [[nodiscard]] Hardware hardware() const final;
  void correct_statuses(Range range, Batch& batch) const final;

 protected:
  [[nodiscard]] const Engine& engine() const { return engine_; }
  [[nodiscard]] const Starts& starts() const { return starts_; }
  /// For the ensembles that a range needs besides its main batch.
  [[nodiscard]] BatchRunner runner_of(const WorkerContext& worker) const;

  /// How many points a range should have on this device.
  [[nodiscard]] virtual std::size_t range_size(const Device& device) const;

  /// How many points of this size the memory holds for each worker.
  [[nodiscard]] std::size_t points_that_fit(std::size_t bytes_per_point) const;

  /// Sizes the ranges for one such orbit at each point, and `more_bytes`. Throws InputError, with the
  /// `remedy`, if one point is too much for the machine.
  void plan_memory(Variant variant, const Settings& settings, std::string_view remedy,
                   std::size_t more_bytes = 0);

  /// Why the first invalid orbit of a range's batch is so; empty if there is none.
  [[nodiscard]] std::string first_domain_error(Range range, const Batch& batch) const;

 private:
  std::unique_ptr<Model> model_;
  Starts starts_;
  Engine engine_;
  std::size_t bytes_per_point_ = 1;
};

}  // namespace kamscan
