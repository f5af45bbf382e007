#pragma once

#include <vector>

#include "equations/symbolic/tape.hpp"
#include "physics/model/model.hpp"

namespace kamscan::user_models {

/// Solves H = E for the one variable that a start on the section leaves open.
class EnergyShell {
 public:
  /// `excess` is H - E, of `known` and `missing`. The root that is wanted has a slope of the sign `side`.
  EnergyShell(Exprs known, const Expr& missing, const Expr& excess, double side);

  struct Solution {
    /// Positive where there is a root, with a maximum where there is most energy to spare; NaN if H is.
    double momentum2 = kernel::not_measured;
    /// Of several roots, the one on the branch that comes nearest to 0.
    double root = kernel::not_measured;
  };
  [[nodiscard]] Solution solve(std::vector<double> known) const;

 private:
  [[nodiscard]] Solution search(std::vector<double>& inputs) const;

  double side_;
  bool is_quadratic_;
  /// The excess, and its first two derivatives.
  symbolic::Tape excess_;
  /// Ascending values of the missing variable, between which extrema and roots are looked for.
  std::vector<double> nodes_;
};

}  // namespace kamscan::user_models
