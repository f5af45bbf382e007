#pragma once

#include <string>
#include <string_view>

#include "analysis/starts.hpp"
#include "engine/survey.hpp"

namespace kamscan {

/// A survey whose points are the starts of a job.
class StartsSurvey : public Survey {
 public:
  StartsSurvey(const Engine& engine, const Starts& starts) : engine_(engine), starts_(starts) {}

  [[nodiscard]] std::size_t size() const final { return starts_.size(); }
  [[nodiscard]] GridLayout layout() const override { return starts_.grid().layout(); }
  [[nodiscard]] std::size_t range_size(const Device& device) const override {
    return engine_.batch_size(device, bytes_per_point_);
  }

 protected:
  [[nodiscard]] const Engine& engine() const { return engine_; }
  [[nodiscard]] const Starts& starts() const { return starts_; }

  /// Sizes the ranges for one such orbit at each point, and `more_bytes`. Throws InputError, with the
  /// `remedy`, if one point is too much for the machine.
  void plan_memory(Variant variant, const Settings& settings, std::string_view remedy,
                   std::size_t more_bytes = 0);

  /// Why the first invalid orbit of a range's batch is so; empty if there is none.
  [[nodiscard]] std::string first_objection(Range range, const Batch& batch) const;

 private:
  const Engine& engine_;
  const Starts& starts_;
  std::size_t bytes_per_point_ = 1;
};

}  // namespace kamscan
