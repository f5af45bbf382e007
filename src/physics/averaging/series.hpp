#pragma once

#include <cstddef>
#include <map>
#include <span>
#include <vector>

#include "equations/symbolic/expr.hpp"

namespace kamscan::averaging {

using symbolic::Expr;
using symbolic::Exprs;

/// The integer vector n of exp(i n·θ).
using Mode = std::vector<int>;

bool is_zero(const Mode& n);
/// n divided by the greatest common divisor of its components.
Mode primitive(const Mode& n);

template <class Number>
Number dot(const Mode& n, const Number* values) {
  Number sum = 0;
  for (std::size_t a = 0; a < n.size(); ++a) sum += n[a] * values[a];
  return sum;
}

struct Coefficient {
  Expr re;
  Expr im;
};

/// A real function Σ y_n exp(i n·θ) with finitely many modes, whose coefficients are expressions.
class Series {
 public:
  /// Holds n = 0 and the n whose first non-zero component is positive; y_(-n) is the conjugate of y_n.
  [[nodiscard]] const std::map<Mode, Coefficient>& terms() const { return terms_; }
  /// Adds y to y_n, and so its conjugate to y_(-n). For n = 0 only the real part counts, once.
  void add(Mode n, Coefficient y);

  Series& operator+=(const Series& other);
  [[nodiscard]] Expr mean() const;
  [[nodiscard]] Expr value(const Exprs& angles) const;
  /// The derivative of the coefficients with respect to a variable.
  [[nodiscard]] Series slope(const Expr& variable) const;
  [[nodiscard]] Series angle_slope(std::size_t angle) const;
  /// The antiderivative along θ = ωt, y_n/(i n·ω). There must be no mean.
  [[nodiscard]] Series time_integral(const Exprs& frequencies) const;

 private:
  std::map<Mode, Coefficient> terms_;
};

Series operator*(const Expr& factor, const Series& series);
Series operator*(const Series& a, const Series& b);
/// (a * b).mean(), without the other modes.
Expr mean_of_product(const Series& a, const Series& b);

}  // namespace kamscan::averaging
