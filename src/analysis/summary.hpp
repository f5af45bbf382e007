#pragma once

#include <chrono>
#include <string>

#include "analysis/starts.hpp"
#include "engine/survey.hpp"

namespace kamscan {

class Stopwatch {
 public:
  [[nodiscard]] double seconds() const {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
  }

 private:
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

/// The lines with which the summary of an ensemble begins: its size and speed, statuses, verdicts and drift,
/// and what to do about starts that failed.
std::string ensemble_summary(const Findings& findings, const Starts& starts, const Engine& engine,
                             double seconds);

}  // namespace kamscan
