#include "physics/from_file/product.hpp"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

namespace kamscan::user_models {
namespace {

/// The powers of left * right^count.
Powers times(Powers left, const Powers& right, int count = 1) {
  for (const auto& [atom, exponent] : right) {
    left[atom] += count * exponent;
    if (left[atom] == 0) left.erase(atom);
  }
  return left;
}

}  // namespace

int Product::exponent(std::size_t atom) const {
  const auto found = powers.find(atom);
  return found == powers.end() ? 0 : found->second;
}

Product operator*(Product left, const Product& right) {
  left.coefficient *= right.coefficient;
  if (left.coefficient == 0) return {0};
  left.powers = times(std::move(left.powers), right.powers);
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

void SumOfProducts::add(const Powers& powers, const ExactNumber& coefficient) {
  ExactNumber& sum = terms_[powers];
  sum = sum + coefficient;
  if (sum.is_zero()) terms_.erase(powers);
}

void SumOfProducts::gather_common_factor() {
  if (terms_.empty()) return;
  Powers factor = terms_.begin()->first;
  for (const auto& term : terms_) factor = lowest_powers(factor, term.first);
  if (factor.empty()) return;
  common_.powers = times(common_.powers, factor);
  for (const auto& [powers, coefficient] : std::exchange(terms_, {}))
    add(times(powers, factor, -1), coefficient);
}

bool SumOfProducts::expand(std::size_t atom, const Product& first, const Product& second,
                           ExactConstants& exact) {
  std::vector<std::pair<Powers, ExactNumber>> holders;
  for (const auto& term : terms_) {
    if (term.first.contains(atom)) holders.emplace_back(term);
  }
  if (holders.empty()) return true;
  if (!std::isnormal(first.coefficient) || !std::isnormal(second.coefficient)) return false;
  for (const auto& term : holders) terms_.erase(term.first);
  const ExactNumber of_second = exact(second.coefficient);
  const ExactNumber ratio = exact(first.coefficient) * of_second.inverse();
  for (auto& [powers, coefficient] : holders) {
    const int degree = powers.at(atom);
    powers.erase(atom);
    for (int k = 0; k < degree; ++k) coefficient = coefficient * of_second;
    for (int k = 0; k <= degree; ++k) {
      add(times(times(powers, first.powers, k), second.powers, degree - k), coefficient);
      if (k < degree) coefficient = coefficient * ratio * exact((degree - k) / (k + 1.0));
    }
    if (terms_.size() > most_terms) return false;
  }
  gather_common_factor();
  return true;
}

// Long division. The terms are in lexicographic order, so the last one leads.
std::optional<SumOfProducts> SumOfProducts::over(const SumOfProducts& divisor) const {
  if (divisor.terms_.empty()) return {};
  const auto& [leading_powers, leading_coefficient] = *divisor.terms_.rbegin();
  const ExactNumber inverse = leading_coefficient.inverse();
  const ExactNumber minus_one(-1);
  SumOfProducts remainder = *this;
  SumOfProducts quotient = *this;
  quotient.terms_.clear();
  quotient.common_ = common_ * power(divisor.common_, -1);
  for (std::size_t round = 0; !remainder.terms_.empty(); ++round) {
    const Powers factor = times(remainder.terms_.rbegin()->first, leading_powers, -1);
    if (round == most_terms || !lowest_powers(factor, {}).empty()) return {};
    const ExactNumber share = remainder.terms_.rbegin()->second * inverse;
    quotient.add(factor, share);
    for (const auto& [powers, coefficient] : divisor.terms_)
      remainder.add(times(factor, powers), minus_one * share * coefficient);
  }
  return quotient;
}

}  // namespace kamscan::user_models
