#pragma once

#include <cstddef>
#include <vector>

#include "physics/averaging/stepper.hpp"

namespace kamscan::averaging {

/// Where a point lies among the windows |k·ω| < half_width.
class Detunings {
 public:
  /// `frequencies` is the output of Equations::frequencies.
  Detunings(const std::vector<Mode>& resonances, double half_width, const std::vector<double>& frequencies);

  /// |k·ω| in half-widths.
  [[nodiscard]] double distance(std::size_t resonance) const;
  /// The resonances whose windows hold the point.
  [[nodiscard]] std::vector<std::size_t> inside() const;
  /// The longest step that, at the present drift, ends no deeper than just within a window.
  [[nodiscard]] double time_to_next_window() const;
  /// Whether a step from `before` has gone deep into a window, or through it.
  [[nodiscard]] bool overshoots(const Detunings& before) const;

 private:
  std::vector<double> values_;  // in half-widths
  std::vector<double> rates_;
};

/// Counts the reversals of a resonant phase k·θ.
class Reversals {
 public:
  void observe(const Mode& resonance, const Point& from, const Point& to);
  [[nodiscard]] int count() const { return count_; }

 private:
  int direction_ = 0;
  int count_ = 0;
};

}  // namespace kamscan::averaging
