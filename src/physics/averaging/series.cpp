#include "physics/averaging/series.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "equations/symbolic/derivative.hpp"

namespace kamscan::averaging {
namespace {

bool is_negative(const Mode& n) {
  const auto first = std::find_if(n.begin(), n.end(), [](int component) { return component != 0; });
  return first != n.end() && *first < 0;
}

Mode opposite(Mode n) {
  for (int& component : n) component = -component;
  return n;
}

std::vector<std::pair<Mode, Coefficient>> with_conjugates(const Series& series) {
  std::vector<std::pair<Mode, Coefficient>> terms(series.terms().begin(), series.terms().end());
  for (const auto& [n, y] : series.terms()) {
    if (!is_zero(n)) terms.emplace_back(opposite(n), Coefficient{y.re, -y.im});
  }
  return terms;
}

}  // namespace

bool is_zero(const Mode& n) {
  return std::all_of(n.begin(), n.end(), [](int component) { return component == 0; });
}

Mode primitive(const Mode& n) {
  int divisor = 0;
  for (const int component : n) divisor = std::gcd(divisor, component);
  Mode k = n;
  for (int& component : k) component /= std::max(divisor, 1);
  return k;
}

void Series::add(Mode n, Coefficient y) {
  if (is_negative(n)) {
    n = opposite(n);
    y.im = -y.im;
  }
  Coefficient& sum = terms_[n];
  sum.re += y.re;
  if (!is_zero(n)) sum.im += y.im;
  if (sum.re.is_zero() && sum.im.is_zero()) terms_.erase(n);
}

Series& Series::operator+=(const Series& other) {
  for (const auto& [n, y] : other.terms_) add(n, y);
  return *this;
}

Expr Series::mean() const {
  return !terms_.empty() && is_zero(terms_.begin()->first) ? terms_.begin()->second.re : 0;
}

Expr Series::value(const Exprs& angles) const {
  Expr sum;
  for (const auto& [n, y] : terms_) {
    const Expr phase = dot(n, angles.data());
    sum += is_zero(n) ? y.re : 2 * (y.re * cos(phase) - y.im * sin(phase));
  }
  return sum;
}

Series Series::slope(const Expr& variable) const {
  Exprs parts;
  for (const auto& [n, y] : terms_) parts.insert(parts.end(), {y.re, y.im});
  const Exprs slopes = directional_derivative(parts, Exprs{variable}, Exprs{1});
  Series result;
  std::size_t at = 0;
  for (const auto& term : terms_) {
    result.add(term.first, {slopes[at], slopes[at + 1]});
    at += 2;
  }
  return result;
}

Series Series::angle_slope(std::size_t angle) const {
  Series result;
  for (const auto& [n, y] : terms_) result.add(n, {-n[angle] * y.im, n[angle] * y.re});
  return result;
}

Series Series::time_integral(const Exprs& frequencies) const {
  Series result;
  for (const auto& [n, y] : terms_) {
    const Expr inverse = 1 / dot(n, frequencies.data());
    result.add(n, {y.im * inverse, -y.re * inverse});
  }
  return result;
}

Series operator*(const Expr& factor, const Series& series) {
  Series result;
  for (const auto& [n, y] : series.terms()) result.add(n, {factor * y.re, factor * y.im});
  return result;
}

Series operator*(const Series& a, const Series& b) {
  Series result;
  const auto b_terms = with_conjugates(b);
  for (const auto& [m, x] : with_conjugates(a)) {
    for (const auto& [n, y] : b_terms) {
      Mode sum = m;
      for (std::size_t i = 0; i < sum.size(); ++i) sum[i] += n[i];
      if (is_zero(sum) || is_negative(sum)) continue;
      result.add(sum, {x.re * y.re - x.im * y.im, x.re * y.im + x.im * y.re});
    }
  }
  if (!b_terms.empty()) result.add(Mode(b_terms.front().first.size()), {mean_of_product(a, b), 0});
  return result;
}

Expr mean_of_product(const Series& a, const Series& b) {
  Expr sum;
  for (const auto& [n, x] : a.terms()) {
    const auto y = b.terms().find(n);
    if (y != b.terms().end()) sum += (is_zero(n) ? 1 : 2) * (x.re * y->second.re + x.im * y->second.im);
  }
  return sum;
}

}  // namespace kamscan::averaging
