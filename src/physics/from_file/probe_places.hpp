#pragma once

#include <vector>

#include "equations/symbolic/tape.hpp"
#include "physics/spacetime/spacetime.hpp"

namespace kamscan::user_models {

/// Chooses places at which to try a metric: along some rays and circles outside its inner radius, and close
/// to wherever a sum in its formulas nearly cancels. A bump, however narrow, has such a sum, as r - r0.
class ProbePlaces {
 public:
  explicit ProbePlaces(const Spacetime& spacetime);

  struct Place {
    double x;
    double v;
  };
  [[nodiscard]] std::vector<Place> operator()(const std::vector<double>& parameters) const;

 private:
  /// From the parameters: the inner x.
  symbolic::Tape inner_;
  bool has_mirror_symmetry_;
  /// From the parameters, u and v: |a + b| / (|a| + |b|) of each sum that depends on the place.
  symbolic::Tape cancellations_;
};

}  // namespace kamscan::user_models
