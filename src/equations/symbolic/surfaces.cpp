#include "equations/symbolic/surfaces.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <unordered_map>
#include <unordered_set>

namespace kamscan {
namespace {

using symbolic::NodePtr;
using symbolic::Op;

/// Tells which parts of some formulas change along an orbit.
class Parts {
 public:
  Parts(const Exprs& formulas, const Exprs& variables, const Exprs& positive)
      : nodes(topological_order(formulas)) {
    for (const Expr& variable : variables) varying_.insert(variable.node());
    for (const Expr& each : positive) positive_.insert(each.node());
    for (const NodePtr& node : nodes) {
      if (varying_.contains(node->left) || varying_.contains(node->right)) varying_.insert(node);
      if (is_made_of_positives(*node)) positive_.insert(node);
    }
  }

  [[nodiscard]] bool varies(const Expr& part) const { return varying_.contains(part.node()); }
  [[nodiscard]] bool can_vanish(const Expr& factor) const {
    const Op op = factor.node()->op;
    return varies(factor) && !positive_.contains(factor.node()) && op != Op::exp && op != Op::sign;
  }
  [[nodiscard]] bool can_change_sign(const Expr& factor) const {
    return can_vanish(factor) && factor.node()->op != Op::sqrt && factor.node()->op != Op::abs;
  }

  const std::vector<NodePtr> nodes;

 private:
  [[nodiscard]] bool is_made_of_positives(const symbolic::Node& node) const {
    if (node.op == Op::one) return true;
    const bool keeps_sign = node.op == Op::add || node.op == Op::multiply || node.op == Op::reciprocal;
    return keeps_sign && node.factor > 0 && positive_.contains(node.left) &&
           (!node.right || positive_.contains(node.right));
  }

  std::unordered_set<NodePtr> varying_;
  std::unordered_set<NodePtr> positive_;
};

Expr operand_of(const NodePtr& function) { return {function->factor, function->left}; }

bool is_odd(double exponent) { return std::fmod(exponent, 2) != 0; }

std::unordered_set<NodePtr> arguments_of_kinks(const Parts& parts, bool with_signs = true) {
  std::unordered_set<NodePtr> arguments;
  for (const NodePtr& node : parts.nodes) {
    const bool is_kink = node->op == Op::abs || (with_signs && node->op == Op::sign);
    if (!is_kink || !parts.varies({1, node})) continue;
    for (const auto& [base, exponent] : factors_of(operand_of(node))) {
      if (is_odd(exponent) && parts.can_change_sign(base)) arguments.insert(base.node());
    }
  }
  return arguments;
}

/// abs(x) where the constant `applies` is 1. Where it is 0 this is 1, so there is no kink to stop at.
Expr abs_if(const Expr& applies, const Expr& x) { return abs(applies * x + (1 - applies)); }

/// abs(x)^n, if the parameter n can be 1.
std::optional<Expr> power_with_kink(const NodePtr& power, const Parts& parts) {
  const Expr exponent(1, power->right);
  if (power->left->op != Op::abs || parts.varies(exponent)) return {};
  const Expr is_one = unit_step(-abs(exponent - 1));
  return is_one * power->factor * abs_if(is_one, operand_of(power->left)) + (1 - is_one) * Expr(1, power);
}

/// The root of a product, with the squares that can change their sign taken out. None if it has none.
std::optional<Expr> root_of_squares(const Expr& product, const Parts& parts) {
  Expr outside = 1;
  Expr inside = product.coefficient();
  bool has_kink = false;
  for (const auto& [base, exponent] : factors_of(product)) {
    if (!parts.varies(base) || is_odd(exponent)) {
      inside *= pow(base, exponent);
    } else {
      has_kink = has_kink || parts.can_change_sign(base);
      outside *= pow(is_odd(exponent / 2) ? abs(base) : base, exponent / 2);
    }
  }
  if (!has_kink) return {};
  return outside * sqrt(inside);
}

/// The root of `kept` + `dropped`, if parameters can make `dropped` vanish and so leave the root of a square.
std::optional<Expr> root_of_sum(const Expr& kept, const Expr& dropped, const Expr& sum, const Parts& parts) {
  Expr size = 1;
  for (const auto& [base, exponent] : factors_of(dropped)) {
    if (!parts.varies(base) && exponent > 0) size *= base;
  }
  if (size.is_number() || kept.coefficient() < 0) return {};
  const Expr is_dropped = unit_step(-abs(size));
  Expr root = 1;
  Expr constant = kept.coefficient();
  bool has_kink = false;
  for (const auto& [base, exponent] : factors_of(kept)) {
    if (!parts.varies(base)) {
      constant *= pow(base, exponent);
      continue;
    }
    if (is_odd(exponent)) return {};
    has_kink = has_kink || parts.can_change_sign(base);
    root *= pow(abs_if(is_dropped, base), exponent / 2);
  }
  if (!has_kink) return {};
  return is_dropped * sqrt(abs(constant)) * root + (1 - is_dropped) * sqrt(sum + is_dropped);
}

std::optional<Expr> root_with_kink(const Expr& radicand, const Parts& parts) {
  const symbolic::Node& node = *radicand.node();
  if (node.op != Op::add) return root_of_squares(radicand, parts);
  const Expr left(radicand.coefficient(), node.left);
  const Expr right(radicand.coefficient() * node.factor, node.right);
  if (auto root = root_of_sum(left, right, radicand, parts)) return root;
  return root_of_sum(right, left, radicand, parts);
}

}  // namespace

std::vector<Factor> factors_of(const Expr& formula) {
  // Exponents are handed down from each product to its operands, so a shared part is visited once.
  const std::vector<NodePtr> order = topological_order(Exprs{formula});
  std::unordered_map<NodePtr, double> exponents{{formula.node(), 1}};
  std::vector<Factor> factors;
  for (auto node = order.rbegin(); node != order.rend(); ++node) {
    const double exponent = exponents[*node];
    const Op op = (*node)->op;
    if (exponent == 0 || op == Op::one) continue;
    if (op == Op::multiply) {
      exponents[(*node)->left] += exponent;
      exponents[(*node)->right] += exponent;
    } else if (op == Op::reciprocal) {
      exponents[(*node)->left] -= exponent;
    } else {
      factors.push_back({Expr(1, *node), exponent});
    }
  }
  return factors;
}

bool is_branch_point(const NodePtr& node) {
  if (node->op != Op::sqrt && node->op != Op::log && node->op != Op::power) return false;
  return std::ranges::any_of(factors_of(operand_of(node)),
                             [](const Factor& factor) { return factor.base.node()->op == Op::abs; });
}

Exprs kinks_of(const Exprs& formulas, const Exprs& variables, const Exprs& positive) {
  const Parts parts(formulas, variables, positive);
  Exprs branch_points;
  std::vector<std::pair<Expr, Expr>> removals;
  for (const NodePtr& node : parts.nodes) {
    if (!parts.varies({1, node}) || !is_branch_point(node)) continue;
    branch_points.emplace_back(1, node);
    removals.emplace_back(branch_points.back(), 0);
  }
  std::unordered_set<NodePtr> kinks = arguments_of_kinks(parts);
  if (!branch_points.empty()) {
    // abs(x)^1.5 is held as abs(x) sqrt(abs(x)), and a cube root has a sign. Only an abs that is left without
    // the roots is a kink of its own.
    const std::unordered_set<NodePtr> left =
        arguments_of_kinks({substitute(formulas, removals), variables, positive}, false);
    for (const NodePtr& inner : arguments_of_kinks({branch_points, variables, positive})) {
      if (!left.contains(inner)) kinks.erase(inner);
    }
  }
  Exprs ordered;
  for (const NodePtr& node : parts.nodes) {
    if (kinks.contains(node)) ordered.emplace_back(1, node);
  }
  return ordered;
}

Exprs poles_of(const Exprs& formulas, const Exprs& variables, const Exprs& positive) {
  const Parts parts(formulas, variables, positive);
  std::unordered_set<NodePtr> divisors;
  Exprs poles;
  for (auto entry = parts.nodes.rbegin(); entry != parts.nodes.rend(); ++entry) {
    const NodePtr& node = *entry;
    if (!parts.varies({1, node})) continue;
    if (node->op == Op::reciprocal || node->op == Op::log || node->op == Op::power)
      divisors.insert(node->left);
    if (!divisors.contains(node) || node->op == Op::reciprocal || node->op == Op::power) continue;
    if (node->op == Op::multiply || node->op == Op::sqrt || node->op == Op::abs) {
      divisors.insert({node->left, node->right});
    } else if (parts.can_vanish({1, node})) {
      poles.emplace_back(1, node);
    }
  }
  return poles;
}

Expr with_explicit_kinks(const Expr& formula, const Exprs& variables, const Exprs& positive) {
  const Parts parts({formula}, variables, positive);
  std::vector<std::pair<Expr, Expr>> replacements;
  for (const NodePtr& node : parts.nodes) {
    if ((node->op != Op::sqrt && node->op != Op::power) || !parts.varies({1, node})) continue;
    const std::optional<Expr> kinked =
        node->op == Op::sqrt ? root_with_kink(operand_of(node), parts) : power_with_kink(node, parts);
    if (kinked) replacements.emplace_back(Expr(1, node), substitute(Exprs{*kinked}, replacements)[0]);
  }
  return replacements.empty() ? formula : substitute(Exprs{formula}, replacements)[0];
}

}  // namespace kamscan
