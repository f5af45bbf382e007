#pragma once

#include <compare>
#include <map>

#include "equations/symbolic/expr.hpp"

namespace kamscan::symbolic {

/// A polynomial in y and u whose coefficients are formulas, and whose powers may be negative. Multiplying a
/// metric function out moves nearly all of its arithmetic into the coefficients, which are computed once for
/// each orbit, and its derivatives become short too.
class Polynomial {
 public:
  struct Powers {
    int y = 0;
    int u = 0;
    auto operator<=>(const Powers&) const = default;
  };

  Polynomial(const Expr& coefficient, Powers powers);
  Polynomial(const Expr& constant) : Polynomial(constant, {0, 0}) {}  // NOLINT(google-explicit-constructor)
  Polynomial(double constant) : Polynomial(Expr(constant)) {}         // NOLINT(google-explicit-constructor)
  static Polynomial u() { return {1, {0, 1}}; }
  static Polynomial y() { return {1, {1, 0}}; }

  [[nodiscard]] const std::map<Powers, Expr>& terms() const { return terms_; }

  /// By Horner's rule. The terms with a pole at y = 0 are summed apart from those without.
  [[nodiscard]] Expr at(const Expr& u_value, const Expr& y_value) const;

  friend Polynomial operator+(Polynomial a, const Polynomial& b);
  friend Polynomial operator-(const Polynomial& a, const Polynomial& b) { return a + -1 * b; }
  friend Polynomial operator*(const Polynomial& a, const Polynomial& b);

 private:
  void drop_zeros();

  std::map<Powers, Expr> terms_;
};

inline Polynomial square(const Polynomial& a) { return a * a; }

}  // namespace kamscan::symbolic
