#include "equations/symbolic/polynomial.hpp"

#include <utility>

namespace kamscan::symbolic {
namespace {

/// By Horner's rule, from the coefficient of each power.
Expr horner(const std::map<int, Expr>& coefficients, const Expr& x) {
  Expr sum;
  int last = coefficients.empty() ? 0 : coefficients.rbegin()->first;
  for (auto term = coefficients.rbegin(); term != coefficients.rend(); ++term)
    sum = sum * pow(x, std::exchange(last, term->first) - term->first) + term->second;
  return sum * pow(x, last);
}

}  // namespace

Polynomial::Polynomial(const Expr& coefficient, Powers powers) : terms_{{powers, coefficient}} {
  drop_zeros();
}

void Polynomial::drop_zeros() {
  std::erase_if(terms_, [](const auto& term) { return term.second.is_zero(); });
}

Expr Polynomial::at(const Expr& u_value, const Expr& y_value) const {
  std::map<int, std::map<int, Expr>> rows;
  for (const auto& [powers, coefficient] : terms_) rows[powers.y][powers.u] = folded(coefficient);
  std::map<int, Expr> regular;
  std::map<int, Expr> pole;
  for (const auto& [y_power, row] : rows) (y_power < 0 ? pole : regular)[y_power] = horner(row, u_value);
  return horner(regular, y_value) + horner(pole, y_value);
}

Polynomial operator+(Polynomial a, const Polynomial& b) {
  for (const auto& [powers, coefficient] : b.terms_) a.terms_[powers] += coefficient;
  a.drop_zeros();
  return a;
}

Polynomial operator*(const Polynomial& a, const Polynomial& b) {
  Polynomial product = 0;
  for (const auto& [left, x] : a.terms_) {
    for (const auto& [right, z] : b.terms_) product.terms_[{left.y + right.y, left.u + right.u}] += x * z;
  }
  product.drop_zeros();
  return product;
}

}  // namespace kamscan::symbolic
