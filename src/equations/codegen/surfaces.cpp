#include "equations/codegen/surfaces.hpp"

#include <algorithm>
#include <cmath>

#include "base/lists.hpp"
#include "equations/symbolic/derivative.hpp"
#include "equations/symbolic/surfaces.hpp"

namespace kamscan::codegen {
namespace {

using symbolic::Op;

/// What `formula` changes by, at most, if each variable changes by its own size.
Expr sensitivity(const Expr& formula, const Exprs& variables) {
  const Exprs slopes = symbolic::gradient(formula, variables);
  Expr sum;
  for (std::size_t i = 0; i < variables.size(); ++i) sum += abs(slopes[i] * variables[i]);
  return sum;
}

/// The size of the terms that cancel where a sum, or a side times a sum, vanishes.
Expr size_of_terms(const Expr& formula) {
  Expr size;
  for (const Factor& factor : factors_of(formula)) {
    if (factor.base.node()->op == Op::add) size += abs(Expr(1, factor.base.node()->left));
  }
  return std::abs(formula.coefficient()) * size;
}

}  // namespace

Dynamics on_sides(Dynamics dynamics, const Exprs& sides) {
  if (sides.empty()) return dynamics;
  const Exprs kinks = dynamics.kinks;
  Exprs scalars{dynamics.inward, dynamics.drift};
  const std::array lists{&dynamics.kinks,
                         &dynamics.accelerations,
                         &dynamics.first_order_rates,
                         &dynamics.clock_rates,
                         &dynamics.first_order_scales,
                         &dynamics.shared_subexpressions,
                         &scalars};
  Exprs formulas;
  for (const Exprs* list : lists) append(formulas, *list);

  std::vector<std::pair<Expr, Expr>> replacements;
  const auto replaced = [&](const Expr& formula) { return substitute(Exprs{formula}, replacements)[0]; };
  for (const symbolic::NodePtr& node : topological_order(formulas)) {
    if (is_branch_point(node)) replacements.emplace_back(Expr(1, node), Expr(1, node));
    if (node->op != Op::abs && node->op != Op::sign) continue;
    const Expr operand(node->factor, node->left);
    Expr by_sides = 1;
    Expr rest = node->factor;
    for (const auto& [base, exponent] : factors_of(operand)) {
      if (std::fmod(exponent, 2) == 0) continue;
      const auto kink = std::ranges::find(kinks, base.node(), &Expr::node);
      if (kink == kinks.end()) {
        rest *= base;
      } else {
        by_sides *= sides[kink - kinks.begin()];
      }
    }
    if (by_sides.is_number()) continue;
    const Expr side = by_sides * sign(replaced(rest));
    replacements.emplace_back(Expr(1, node), node->op == Op::sign ? side : side * replaced(operand));
  }
  for (Exprs* list : lists) *list = substitute(*list, replacements);
  dynamics.inward = scalars[0];
  dynamics.drift = scalars[1];
  for (std::size_t k = 0; k < sides.size(); ++k) dynamics.kinks[k] *= sides[k];
  return dynamics;
}

Surface surface_of(const Expr& distance, const Dynamics& dynamics, const Exprs& direction,
                   const std::vector<Exprs>& deviations, double relative_rounding) {
  const Exprs variables = dynamics.variables();
  const auto along = [&](const Expr& formula, const Exprs& vector) {
    return directional_derivative(Exprs{formula}, variables, vector)[0];
  };
  // With the rates as formulas, so that it can be differentiated once more.
  const Expr speed = along(distance, dynamics.flow());
  Surface surface{
      .distance = distance,
      .speed = along(distance, direction),
      .bend = along(speed, direction),
      .rounding = relative_rounding * (sensitivity(distance, variables) + size_of_terms(distance)),
      .deviation = {}};
  for (std::size_t i = 0; i < deviations.size(); ++i) surface.deviation[i] = along(distance, deviations[i]);
  return surface;
}

Expr relative_drift(const Dynamics& dynamics) {
  return dynamics.drift / (1 + sensitivity(dynamics.drift, dynamics.variables()));
}

}  // namespace kamscan::codegen
