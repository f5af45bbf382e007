#pragma once

#include <vector>

#include "equations/symbolic/tape.hpp"
#include "physics/spacetime/spacetime.hpp"

namespace kamscan::user_models {

/// Compares a rewritten spacetime with the formulas as they were typed, which it evaluates with more digits.
class RewritingCheck {
 public:
  RewritingCheck(const Spacetime& typed, const std::vector<std::vector<double>>& parameter_sets);

  /// Whether its functions, and their first and second derivatives, are about as exact as the typed ones.
  [[nodiscard]] bool passes(const Spacetime& rewritten) const;

 private:
  struct Probe {
    std::vector<double> inputs;
    std::vector<double> expected;
    std::vector<double> allowed;
  };
  symbolic::Tape typed_;
  std::vector<Probe> probes_;
};

}  // namespace kamscan::user_models
