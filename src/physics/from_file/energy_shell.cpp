#include "physics/from_file/energy_shell.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "base/numerics.hpp"
#include "equations/symbolic/derivative.hpp"

namespace kamscan::user_models {
namespace {

enum ShellOrder : std::size_t { shell_value, shell_slope, shell_curvature };
using ShellValues = std::array<double, 3>;

/// The zero of one derivative between two values at which it has opposite signs.
template <class Evaluate>
double zero_between(double low, double high, bool rises, std::size_t order, Evaluate evaluate) {
  return last_positive(rises ? high : low, rises ? low : high, [&](double x) { return evaluate(x)[order]; });
}

}  // namespace

EnergyShell::EnergyShell(Exprs known, const Expr& missing, const Expr& excess, double side) : side_(side) {
  const Expr slope = derivative(excess, missing);
  const Expr curvature = derivative(slope, missing);
  // |p| has no curvature to show, and yet is not linear.
  const auto kinked = [&](const symbolic::NodePtr& node) {
    return node->op == symbolic::Op::sign && depends_on(Expr(1, node), missing);
  };
  const std::vector<symbolic::NodePtr> parts = topological_order(Exprs{slope});
  is_quadratic_ = !depends_on(curvature, missing) && std::none_of(parts.begin(), parts.end(), kinked);
  known.push_back(missing);
  excess_ = {known, Exprs{excess, slope, curvature}};

  // 10% apart from 0.01 to 100, and ever farther apart out to 1e-12 and 1e12.
  for (double size = 1e-12; size < 1e12;) {
    nodes_.insert(nodes_.end(), {size, -size});
    size *= size < 1e-4 || size > 1e4 ? 4 : size < 1e-2 || size > 1e2 ? 1.5 : 1.1;
  }
  std::sort(nodes_.begin(), nodes_.end());
}

EnergyShell::Solution EnergyShell::solve(std::vector<double> known) const {
  known.push_back(0);
  if (!is_quadratic_) return search(known);
  ShellValues at_zero{};
  excess_.evaluate(known, at_zero);
  const auto [c, b, a] = at_zero;
  const double momentum2 = b * b - 2 * a * c;  // the squared slope at the roots
  const double slope = side_ * std::sqrt(momentum2);
  if (a == 0 && b * side_ < 0) return {-momentum2};
  return {momentum2, b * slope > 0 ? -2 * c / (slope + b) : (slope - b) / a};
}

EnergyShell::Solution EnergyShell::search(std::vector<double>& inputs) const {
  const std::vector<std::vector<double>> sampled =
      excess_.sweep(Parameters(inputs).first(inputs.size() - 1), nodes_);
  const auto evaluate = [&](double x) {
    ShellValues values{};
    inputs.back() = x;
    excess_.evaluate(inputs, values);
    return values;
  };
  const auto root_between = [&](double low, double at_low, double high, double at_high) {
    const bool crosses = side_ * at_low < 0 && side_ * at_high >= 0;
    return crosses ? zero_between(low, high, side_ > 0, shell_value, evaluate) : kernel::not_measured;
  };

  // Outwards from 0, on both sides in turn. The first extremum sets the momentum2.
  double spare = kernel::not_measured;
  double root = kernel::not_measured;
  bool has_values = false;
  const std::size_t middle = nodes_.size() / 2 - 1;
  for (std::size_t k = 0; k <= 2 * middle && (std::isnan(root) || std::isnan(spare)); ++k) {
    const std::size_t i = k % 2 == 0 ? middle - k / 2 : middle + k / 2 + 1;
    const double low = nodes_[i];
    const double high = nodes_[i + 1];
    const double at_low = sampled[shell_value][i];
    const double at_high = sampled[shell_value][i + 1];
    if (!std::isfinite(at_low + at_high)) continue;
    has_values = true;
    double turn = high;
    double at_turn = at_high;
    if (sampled[shell_slope][i] * sampled[shell_slope][i + 1] < 0) {
      const bool is_minimum = sampled[shell_slope][i] < 0;
      turn = zero_between(low, high, is_minimum, shell_slope, evaluate);
      at_turn = evaluate(turn)[shell_value];
      // A pole, such as that of L^2/r^2, also turns the slope, but goes farther than the slopes allow.
      const double reach =
          (high - low) * (std::abs(sampled[shell_slope][i]) + std::abs(sampled[shell_slope][i + 1]));
      if (!(std::abs(at_turn - at_low) <= 10 * reach + 1e-12 * (1 + std::abs(at_low)))) continue;
      if (std::isnan(spare)) spare = is_minimum ? -at_turn : at_turn;
    } else if (sampled[shell_slope][i] * side_ <= 0) {
      continue;
    }
    if (std::isnan(root)) root = root_between(low, at_low, turn, at_turn);
    if (std::isnan(root)) root = root_between(turn, at_turn, high, at_high);
  }
  if (!has_values) return {};
  if (std::isnan(root)) return {spare <= 0 ? spare : -1};
  return {spare > 0 ? spare : std::pow(evaluate(root)[shell_slope], 2), root};
}

}  // namespace kamscan::user_models
