#include "physics/averaging/expansion.hpp"

#include <fmt/core.h>

#include <cmath>
#include <unordered_map>
#include <unordered_set>

#include "equations/symbolic/derivative.hpp"

namespace kamscan::averaging {
namespace {

using symbolic::Node;
using symbolic::NodePtr;
using symbolic::Op;

constexpr int highest_harmonic = 1000;
constexpr std::size_t most_expansion_terms = 200000;

/// The sine or cosine of an argument n·θ + phase.
Series harmonic(Op op, const Expr& argument, const Exprs& angles) {
  Mode n;
  for (const Expr& slope : gradient(argument, angles)) {
    const double whole = std::round(slope.coefficient());
    if (!slope.is_number() || !(std::abs(slope.coefficient() - whole) < 1e-12 * (1 + std::abs(whole))) ||
        std::abs(whole) > highest_harmonic) {
      throw NotASeries(
          fmt::format("within sin and cos, each angle needs a constant whole factor up to {}, as in "
                      "cos(theta1 - 2*theta2)",
                      highest_harmonic));
    }
    n.push_back(static_cast<int>(whole));
  }
  std::vector<std::pair<Expr, Expr>> at_zero;
  for (const Expr& angle : angles) at_zero.emplace_back(angle, 0);
  const Expr phase = substitute(Exprs{argument}, at_zero).front();
  const double weight = is_zero(n) ? 1 : 0.5;
  const Expr c = weight * cos(phase);
  const Expr s = weight * sin(phase);
  Series series;
  series.add(n, op == Op::cos ? Coefficient{c, s} : Coefficient{s, -c});
  return series;
}

class Expander {
 public:
  explicit Expander(const Exprs& angles) : angles_(angles) {
    for (const Expr& angle : angles) varying_.insert(angle.node().get());
  }

  /// The operands must have been visited.
  void visit(const NodePtr& node) {
    if (!varying_.contains(node->left.get()) && !varying_.contains(node->right.get())) return;
    varying_.insert(node.get());
    if (node->op == Op::sin || node->op == Op::cos) {
      series_[node.get()] = harmonic(node->op, Expr(node->factor, node->left), angles_);
    } else if ((node->op == Op::add || node->op == Op::multiply) && is_series(node->left) &&
               is_series(node->right)) {
      Series left = series_of(node->left);
      const Series right = series_of(node->right);
      const std::size_t a = left.terms().size();
      const std::size_t b = right.terms().size();
      work_ += node->op == Op::add ? a + b : 2 * a * b;
      if (work_ > most_expansion_terms) throw NotASeries("it has too many modes; drop the weakest");
      series_[node.get()] = node->op == Op::add ? (left += node->factor * right) : left * right;
    }
  }

  [[nodiscard]] bool is_series(const NodePtr& node) const {
    return !varying_.contains(node.get()) || series_.contains(node.get());
  }

  [[nodiscard]] Series series_of(const NodePtr& node) const {
    if (varying_.contains(node.get())) return series_.at(node.get());
    Series constant;
    constant.add(Mode(angles_.size()), {Expr(1, node), 0});
    return constant;
  }

 private:
  const Exprs& angles_;
  std::unordered_set<const Node*> varying_;
  std::unordered_map<const Node*, Series> series_;
  std::size_t work_ = 0;
};

}  // namespace

Series expand(const Expr& formula, const Exprs& angles) {
  Expander expander(angles);
  for (const NodePtr& node : topological_order(Exprs{formula})) expander.visit(node);
  if (!expander.is_series(formula.node())) {
    throw NotASeries(
        "angles may stand only within sin and cos, and those only in sums, products and positive "
        "whole powers");
  }
  return formula.coefficient() * expander.series_of(formula.node());
}

}  // namespace kamscan::averaging
