#include "equations/symbolic/derivative.hpp"

#include <unordered_map>
#include <unordered_set>

namespace kamscan::symbolic {
namespace {

/// The derivative of a function node with respect to its operand node.
Expr function_slope(const NodePtr& node) {
  Expr value(1, node);
  const Expr x(node->factor, node->left);
  const auto slope = [&]() -> Expr {
    switch (node->op) {
        // clang-format off
      case Op::reciprocal: return -square(value);
      case Op::sqrt: return 0.5 / value;
      case Op::exp: return value;
      case Op::log: return 1 / x;
      case Op::sin: return cos(x);
      case Op::cos: return -sin(x);
      case Op::tanh: return 1 - square(value);
      case Op::sinh: return sqrt(1 + square(value));
      case Op::atan: return 1 / (1 + square(x));
      case Op::asinh: return 1 / sqrt(1 + square(x));
      case Op::copy: return 1;
      case Op::abs: return sign(x);
      default: return 0;
        // clang-format on
    }
  };
  return node->factor * slope();
}

/// The derivative of a power with respect to its left operand.
Expr slope_by_base(const Node& power) { return power.factor * Expr(1, power.right) * lowered_power(power); }

Expr slope_by_exponent(const NodePtr& power) {
  return Expr(1, power) * log(Expr(power->factor, power->left));
}

}  // namespace

Expr lowered_power(const Node& power) {
  const Expr exponent(1, power.right);
  return pow(Expr(power.factor, power.left), exponent - (1 - (sign(exponent) + sign(-exponent)) / 2));
}

Exprs directional_derivative(std::span<const Expr> roots, std::span<const Expr> variables,
                             std::span<const Expr> direction) {
  std::unordered_map<const Node*, Expr> change;
  for (std::size_t i = 0; i < variables.size(); ++i) {
    change.emplace(variables[i].node().get(), direction[i] / variables[i].coefficient());
  }
  for (const NodePtr& node : topological_order(roots)) {
    if (!node->left || change.contains(node.get())) continue;
    const Expr left = change[node->left.get()];
    const Expr right = node->right ? change[node->right.get()] : Expr(0);
    if (node->op == Op::add) {
      change[node.get()] = left + node->factor * right;
    } else if (node->op == Op::multiply) {
      change[node.get()] = left * Expr(1, node->right) + Expr(1, node->left) * right;
    } else if (node->op == Op::power) {
      change[node.get()] =
          slope_by_base(*node) * left + (right.is_zero() ? 0 : slope_by_exponent(node) * right);
    } else if (!left.is_zero()) {
      change[node.get()] = function_slope(node) * left;
    }
  }
  Exprs results;
  for (const Expr& root : roots) results.push_back(root.coefficient() * change[root.node().get()]);
  return results;
}

Expr derivative(const Expr& root, const Expr& variable) {
  const Expr unit = 1;
  return directional_derivative({&root, 1}, {&variable, 1}, {&unit, 1}).front();
}

Exprs gradient(const Expr& root, std::span<const Expr> variables) {
  const std::vector<NodePtr> order = topological_order({&root, 1});
  std::unordered_set<const Node*> leaves;
  for (const Expr& variable : variables) leaves.insert(variable.node().get());

  std::unordered_map<const Node*, Expr> adjoint{{root.node().get(), root.coefficient()}};
  for (auto entry = order.rbegin(); entry != order.rend(); ++entry) {
    const NodePtr& node = *entry;
    if (!node->left || leaves.contains(node.get())) continue;
    const Expr weight = adjoint[node.get()];
    if (node->op == Op::add) {
      adjoint[node->left.get()] += weight;
      adjoint[node->right.get()] += node->factor * weight;
    } else if (node->op == Op::power) {
      adjoint[node->left.get()] += weight * slope_by_base(*node);
      adjoint[node->right.get()] += weight * slope_by_exponent(node);
    } else if (node->op != Op::multiply) {
      adjoint[node->left.get()] += weight * function_slope(node);
    } else if (node->left == node->right) {
      adjoint[node->left.get()] += 2 * weight * Expr(1, node->left);
    } else {
      adjoint[node->left.get()] += weight * Expr(1, node->right);
      adjoint[node->right.get()] += weight * Expr(1, node->left);
    }
  }
  Exprs results;
  for (const Expr& variable : variables) {
    results.push_back(adjoint[variable.node().get()] / variable.coefficient());
  }
  return results;
}

}  // namespace kamscan::symbolic
