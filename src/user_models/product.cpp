#include "user_models/product.hpp"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

namespace kamscan::user_models {

int Product::exponent(std::size_t atom) const {
  const auto found = powers.find(atom);
  return found == powers.end() ? 0 : found->second;
}

Product operator*(Product left, const Product& right) {
  left.coefficient *= right.coefficient;
  if (left.coefficient == 0) return {0};
  for (const auto& [atom, exponent] : right.powers) {
    left.powers[atom] += exponent;
    if (left.powers[atom] == 0) left.powers.erase(atom);
  }
  return left;
}

Product power(Product base, int exponent) {
  if (exponent == 0) return {};
  base.coefficient = std::pow(base.coefficient, exponent);
  for (auto& factor : base.powers) factor.second *= exponent;
  return base;
}

Powers lowest_powers(const Powers& left, const Powers& right) {
  Powers lowest;
  for (const auto& [own, other] : {std::tie(left, right), std::tie(right, left)}) {
    for (const auto& [atom, exponent] : own) {
      const auto found = other.find(atom);
      if (const int low = std::min(exponent, found == other.end() ? 0 : found->second)) lowest[atom] = low;
    }
  }
  return lowest;
}

SumOfProducts::SumOfProducts(const Product& whole) { add(whole); }

void SumOfProducts::add(const Product& term) {
  // Coefficients are rounded, so those that should cancel may differ in their last bits.
  constexpr double rounding = 4e-15;
  double& sum = terms_[term.powers];
  sum += term.coefficient;
  if (std::abs(sum) <= rounding * std::abs(term.coefficient)) terms_.erase(term.powers);
}

void SumOfProducts::gather_common_factor() {
  if (terms_.empty()) return;
  Product factor{1, terms_.begin()->first};
  for (const auto& term : terms_) factor.powers = lowest_powers(factor.powers, term.first);
  if (factor.powers.empty()) return;
  common_ = common_ * factor;
  const Product inverse = power(factor, -1);
  for (const auto& [powers, coefficient] : std::exchange(terms_, {}))
    add(Product{coefficient, powers} * inverse);
}

bool SumOfProducts::expand(std::size_t atom, const Product& first, const Product& second) {
  std::vector<Product> holders;
  for (const auto& [powers, coefficient] : terms_) {
    if (powers.contains(atom)) holders.push_back({coefficient, powers});
  }
  if (holders.empty()) return true;
  for (const Product& term : holders) terms_.erase(term.powers);
  for (Product& term : holders) {
    const int degree = term.exponent(atom);
    term.powers.erase(atom);
    for (int k = 0; k <= degree; ++k) {
      add(term * power(first, k) * power(second, degree - k));
      term.coefficient = term.coefficient * (degree - k) / (k + 1);
    }
    if (terms_.size() > most_terms) return false;
  }
  gather_common_factor();
  return true;
}

// Long division. The terms are in lexicographic order, so the last one leads.
std::optional<SumOfProducts> SumOfProducts::over(const SumOfProducts& divisor) const {
  if (divisor.terms_.empty()) return {};
  const auto leading = [](const SumOfProducts& of) {
    return Product{of.terms_.rbegin()->second, of.terms_.rbegin()->first};
  };
  const Product inverse = power(leading(divisor), -1);
  SumOfProducts remainder = *this;
  SumOfProducts quotient(Product{0});
  quotient.common_ = common_ * power(divisor.common_, -1);
  for (std::size_t round = 0; !remainder.terms_.empty(); ++round) {
    const Product term = leading(remainder) * inverse;
    if (round == most_terms || !lowest_powers(term.powers, {}).empty()) return {};
    quotient.add(term);
    for (const auto& [powers, coefficient] : divisor.terms_)
      remainder.add(term * Product{-coefficient, powers});
  }
  return quotient;
}

}  // namespace kamscan::user_models
