#include "base/numerics.hpp"

#include <algorithm>
#include <boost/math/quadrature/gauss_kronrod.hpp>
#include <boost/math/tools/minima.hpp>
#include <boost/math/tools/roots.hpp>
#include <boost/math/tools/toms748_solve.hpp>
#include <cmath>
#include <cstdint>
#include <limits>
#include <utility>

namespace kamscan {
namespace {

constexpr std::uintmax_t most_search_rounds = 100;

auto within(double precision) {
  return [precision](double a, double b) { return std::abs(b - a) <= precision * std::abs(a); };
}

}  // namespace

double boundary(double inside, double outside, const Condition& holds, double precision) {
  if (inside == outside) return inside;
  const auto side = [&](double x) { return x == inside || (x != outside && holds(x)) ? 1.0 : -1.0; };
  std::uintmax_t rounds = most_search_rounds;
  const auto [low, high] = boost::math::tools::bisect(side, std::min(inside, outside),
                                                      std::max(inside, outside), within(precision), rounds);
  return inside < outside ? low : high;
}

double last_positive(double inside, double outside, const RealFunction& function, double precision) {
  // The solver narrows the two ends. Bisection does the last bits, and all if the function lacks values.
  bool has_values = true;
  const auto watched = [&](double x) {
    const double value = function(x);
    has_values = has_values && std::isfinite(value);
    (value > 0 ? inside : outside) = x;
    return value > 0 ? std::min(value, 1e100) : value < 0 ? std::max(value, -1e100) : -1e-100;
  };
  const auto [low, high] = std::minmax({inside, outside});
  const double at_low = function(low);
  const double at_high = function(high);
  if (std::isfinite(at_low + at_high) && (at_low < 0 ? at_high > 0 : at_low > 0 && at_high < 0)) {
    const auto is_done = [&](double a, double b) { return !has_values || within(precision + 1e-15)(a, b); };
    std::uintmax_t rounds = most_search_rounds;
    boost::math::tools::toms748_solve(watched, low, high, at_low, at_high, is_done, rounds);
  }
  return boundary(
      inside, outside, [&](double x) { return function(x) > 0; }, precision);
}

double least_between(double from, double to, const RealFunction& function, int bits) {
  const auto by_share = [&](double share) {
    const double value = function(std::lerp(from, to, share));
    return std::isnan(value) ? 1e150 : std::clamp(value, -1e150, 1e150);
  };
  std::uintmax_t rounds = most_search_rounds;
  return std::lerp(from, to, boost::math::tools::brent_find_minima(by_share, 0.0, 1.0, bits, rounds).first);
}

double integral(double from, double to, const RealFunction& integrand) {
  // Boost's own halving asks ever more of ever smaller panels, which rounding defeats beside a singularity.
  constexpr int most_panels = 1000;
  double sum = 0;
  std::vector<std::pair<double, double>> open{{from, to}};
  for (int panels = 0; !open.empty(); ++panels) {
    if (panels == most_panels) return std::numeric_limits<double>::quiet_NaN();
    const double low = open.back().first;
    const double high = open.back().second;
    open.pop_back();
    const double middle = (low + high) / 2;
    const double half = (high - low) / 2;
    double error = 0;
    double magnitude = 0;
    const double part = boost::math::quadrature::gauss_kronrod<double, 31>::integrate(
        [&](double x) { return half * integrand(middle + half * x); }, -1.0, 1.0, 0, 0.0, &error, &magnitude);
    // That is the error of the 15-point rule. The 31-point rule has nearly twice the digits.
    if (error > 1e-10 * magnitude + 1e-16) {
      open.insert(open.end(), {{low, middle}, {middle, high}});
    } else {
      sum += part;
    }
  }
  return sum;
}

std::vector<Span> spans_where(std::span<const double> positions,
                              const std::function<bool(std::size_t)>& holds_at, const Condition& holds) {
  const auto end = [&](std::size_t inside, std::size_t outside) -> Span::End {
    if (outside >= positions.size()) return {positions[inside], {}};
    const double last = boundary(positions[inside], positions[outside], holds);
    return {last, last + std::abs(last) * (outside > inside ? 1e-8 : -1e-8)};
  };
  std::vector<Span> spans;
  for (std::size_t i = 0; i < positions.size(); ++i) {
    if (!holds_at(i)) continue;
    const std::size_t first = i;
    while (i + 1 < positions.size() && holds_at(i + 1)) ++i;
    spans.push_back({end(first, first - 1), end(i, i + 1)});
  }
  return spans;
}

}  // namespace kamscan
