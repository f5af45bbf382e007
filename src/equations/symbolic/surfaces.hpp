#pragma once

#include <vector>

#include "equations/symbolic/expr.hpp"

// Finds the surfaces on which formulas are not smooth. `positive` lists variables that never reach 0.
namespace kamscan {

using symbolic::Expr;
using symbolic::Exprs;

struct Factor {
  Expr base;  ///< With the coefficient 1.
  double exponent = 1;
};

/// `formula` as its coefficient times whole powers of parts that are neither products nor reciprocals.
std::vector<Factor> factors_of(const Expr& formula);

/// Whether it is a root, a logarithm or a power of an abs, which has no smooth continuation past 0.
bool is_branch_point(const symbolic::NodePtr& node);

/// The factors under an abs or a sign that can change their sign along an orbit, each after those that it
/// contains. One that occurs only in a branch point is left out.
Exprs kinks_of(const Exprs& formulas, const Exprs& variables, const Exprs& positive = {});

/// The factors of denominators, and under logarithms and powers, that can vanish along an orbit.
Exprs poles_of(const Exprs& formulas, const Exprs& variables, const Exprs& positive = {});

/// The same function with sqrt(x^2) written as abs(x). So are sqrt(x^2 + b^2) for the case that the
/// parameter b is 0, and abs(x)^n for n = 1.
Expr with_explicit_kinks(const Expr& formula, const Exprs& variables, const Exprs& positive = {});

}  // namespace kamscan
