#include "symbolic/polynomial.hpp"

#include <algorithm>

namespace kamscan::symbolic {

Polynomial::Polynomial(const Expr& constant) : terms_{{{0, 0}, constant}} {}

Polynomial Polynomial::u() {
  Polynomial monomial;
  monomial.terms_[{0, 1}] = 1;
  return monomial;
}

Polynomial Polynomial::y() {
  Polynomial monomial;
  monomial.terms_[{1, 0}] = 1;
  return monomial;
}

int Polynomial::degree() const {
  int highest = 0;
  for (const auto& [powers, coefficient] : terms_)
    highest = std::max(highest, 2 * powers.first + powers.second);
  return highest;
}

Expr Polynomial::at(const Expr& u_value, const Expr& y_value) const {
  Expr sum;
  for (int y_power = degree() / 2; y_power >= 0; --y_power) {
    Expr factor;
    for (int u_power = degree(); u_power >= 0; --u_power) {
      factor *= u_value;
      if (const auto term = terms_.find({y_power, u_power}); term != terms_.end())
        factor += folded(term->second);
    }
    sum = sum * y_value + factor;
  }
  return sum;
}

Polynomial operator+(Polynomial a, const Polynomial& b) {
  for (const auto& [powers, coefficient] : b.terms_) a.terms_[powers] += coefficient;
  std::erase_if(a.terms_, [](const auto& term) { return term.second.is_zero(); });
  return a;
}

Polynomial operator*(const Polynomial& a, const Polynomial& b) {
  Polynomial product;
  for (const auto& [left, x] : a.terms_) {
    for (const auto& [right, z] : b.terms_)
      product.terms_[{left.first + right.first, left.second + right.second}] += x * z;
  }
  return product;
}

}  // namespace kamscan::symbolic
