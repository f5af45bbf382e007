#pragma once

#include <span>

#include "equations/symbolic/expr.hpp"

namespace kamscan::symbolic {

/// Forward mode: the change of each root when `variables` change by `direction`.
Exprs directional_derivative(std::span<const Expr> roots, std::span<const Expr> variables,
                             std::span<const Expr> direction);

Expr derivative(const Expr& root, const Expr& variable);

/// Reverse mode: all partial derivatives of one expression in one sweep.
Exprs gradient(const Expr& root, std::span<const Expr> variables);

/// The x^(n - 1) in the derivative of x^n. An exponent of 0 is not lowered, so that a base of 0 gives 0 * 1
/// and not 0 * infinity.
Expr lowered_power(const Node& power);

}  // namespace kamscan::symbolic
