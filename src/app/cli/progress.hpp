#pragma once

#include <cstddef>
#include <string>

#include "kamscan/run.hpp"

namespace kamscan::cli {

/// Turns reports of progress into text for standard error: a bar that is redrawn on a terminal, and else
/// plain lines at growing intervals. A short run shows nothing.
class ProgressDisplay {
 public:
  /// `columns` is the width of the terminal, or 0 if there is none.
  explicit ProgressDisplay(std::size_t columns) : columns_(columns), next_(columns > 0 ? 0.5 : 3) {}

  /// What to print now, `seconds` after the start; mostly nothing.
  std::string update(const Progress& progress, double seconds);
  /// What to print to clear the line for other text.
  std::string clear();

 private:
  [[nodiscard]] std::string figures(const Progress& progress, double seconds) const;

  std::size_t columns_;
  /// When to print next.
  double next_;
  bool drawn_ = false;
  /// The first report of this stage, from which rates are measured, and the latest fraction.
  Progress first_;
  double first_seconds_ = -1;
  double fraction_ = 0;
};

}  // namespace kamscan::cli
