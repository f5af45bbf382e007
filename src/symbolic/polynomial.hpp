#pragma once

#include <map>
#include <utility>

#include "symbolic/expr.hpp"

namespace kamscan::symbolic {

/// A polynomial in u and y whose coefficients are formulas. Multiplying a metric function out moves nearly
/// all of its arithmetic into the coefficients, which are computed once for each orbit, and its derivatives
/// become short too. In degrees, y counts as u^2.
class Polynomial {
 public:
  Polynomial(const Expr& constant);                            // NOLINT(google-explicit-constructor)
  Polynomial(double constant) : Polynomial(Expr(constant)) {}  // NOLINT(google-explicit-constructor)
  static Polynomial u();
  static Polynomial y();

  /// By Horner's rule.
  [[nodiscard]] Expr at(const Expr& u_value, const Expr& y_value) const;

  friend Polynomial operator+(Polynomial a, const Polynomial& b);
  friend Polynomial operator-(const Polynomial& a, const Polynomial& b) { return a + -1 * b; }
  friend Polynomial operator*(const Polynomial& a, const Polynomial& b);

 private:
  using Powers = std::pair<int, int>;  // of y, and of u
  Polynomial() = default;
  [[nodiscard]] int degree() const;

  std::map<Powers, Expr> terms_;
};

inline Polynomial square(const Polynomial& a) { return a * a; }

}  // namespace kamscan::symbolic
