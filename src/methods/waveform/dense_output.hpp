#pragma once

#include <array>
#include <deque>
#include <span>
#include <vector>

#include "engine/device/batch.hpp"

namespace kamscan::waveform {

/// The state of one orbit of quadrupole_dynamics at any time t, from the steps that it has kept. It is a
/// Hermite polynomial in lambda through the ends of a step and of its neighbours, and is about as exact as
/// they are.
class DenseOutput {
 public:
  /// The variables, then the clocks.
  using State = std::array<double, kernel::most_variables + 3>;

  struct Step {
    State state{};
    State rates{};
    double crossings = 0;
    /// It counts the kinks passed. No polynomial reaches across one.
    int stretch = 0;
  };

  /// For an orbit that has been placed, and has not yet run.
  DenseOutput(const Batch& batch, std::size_t orbit);

  /// Takes the steps that the orbit has kept. They are its last if it has not ended as `ok`.
  void read(const Batch& batch, std::size_t orbit);
  /// Times must ascend. Returns false if `t` needs steps that are still to come, or never will.
  [[nodiscard]] bool state_at(double t, State& state);

  /// The start of the step that holds the last time asked for.
  [[nodiscard]] const Step& step() const { return steps_[current_]; }
  /// The greatest angular speed about the centre up to there, per unit t.
  [[nodiscard]] double top_angular_speed() const { return top_angular_speed_; }

 private:
  static constexpr std::size_t most_nodes = 6;
  /// How many steps away a node may be.
  static constexpr std::size_t reach = 6;

  void notice_kink(const Kernel& kernel, const Step& next);
  [[nodiscard]] std::vector<std::size_t> choose_nodes() const;
  void fit();
  /// The distance in lambda from the start of the step.
  [[nodiscard]] double place_of(double t) const;

  std::size_t lambda_;
  std::size_t time_;
  std::size_t width_;
  std::vector<double> constants_;
  std::vector<double> sides_;
  std::deque<Step> steps_;
  bool has_ended_ = false;
  double top_angular_speed_ = 0;

  std::size_t current_ = 0;
  /// Newton's form of the current step's polynomial. It has no terms until it is needed.
  std::size_t terms_ = 0;
  std::array<double, 2 * most_nodes> places_{};
  std::array<State, 2 * most_nodes> coefficients_{};
};

}  // namespace kamscan::waveform
