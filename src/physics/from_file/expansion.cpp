#include "physics/from_file/expansion.hpp"

#include <algorithm>
#include <cstdlib>
#include <unordered_map>
#include <unordered_set>

#include "equations/symbolic/polynomial.hpp"

namespace kamscan::user_models {
namespace {

using symbolic::NodePtr;
using symbolic::Polynomial;

/// A higher degree would cost digits where a polynomial is small.
constexpr int highest_expanded_degree = 20;

/// The nodes that are polynomials in u and z, which takes the place of y. In z, unlike v^2, a pole on the
/// axis stays apart from the terms that have none.
class Polynomials {
 public:
  explicit Polynomials(const Exprs& roots) {
    const Symbols p;
    varying_ = {p.u.node(), p.v.node()};
    known_.emplace(p.u.node(), Polynomial::u());
    known_.emplace(square(p.v).node(), 1 - Polynomial(1, {.y = 1, .u = -2}));
    for (const NodePtr& node : topological_order(roots)) {
      if (varying_.contains(node->left) || varying_.contains(node->right)) varying_.insert(node);
      if (!varying_.contains(node)) {
        known_.emplace(node, Expr(1, node));
      } else if (std::optional<Polynomial> polynomial = convert(*node)) {
        known_.emplace(node, std::move(*polynomial));
      }
      if (varying_.contains(node)) follow_radial_products(node);
    }
  }

  /// Whether a denominator or a function's argument would lose its small values, as in 1/(1 + (r - r0)^8).
  /// That does not depend on the parameters' values, so neither does the form that a bump is given.
  [[nodiscard]] bool loses_digits() const { return loses_digits_; }

  /// Sums and single terms. A product of sums is quicker as it is, and more exact near its zeros.
  [[nodiscard]] std::vector<std::pair<Expr, Expr>> replacements(const Expr& z) const {
    std::vector<std::pair<Expr, Expr>> pairs;
    for (const auto& [node, polynomial] : known_) {
      const bool wanted = node->op == symbolic::Op::add || polynomial.terms().size() == 1 ||
                          node == square(Symbols().v).node();
      if (wanted && varying_.contains(node)) pairs.emplace_back(Expr(1, node), polynomial.at(Symbols().u, z));
    }
    return pairs;
  }

 private:
  void follow_radial_products(const NodePtr& node) {
    const auto is_radial_sum = [&](const NodePtr& operand) {
      const auto found = known_.find(operand);
      return found != known_.end() && found->second.terms().size() > 1 &&
             std::ranges::all_of(found->second.terms(), [](const auto& term) { return term.first.y == 0; });
    };
    const auto has_operand_in = [&](const auto& set) {
      return set.contains(node->left) || set.contains(node->right);
    };
    const bool is_sum = node->op == symbolic::Op::add;
    const bool is_product = node->op == symbolic::Op::multiply;
    if (has_operand_in(with_radial_product_) ||
        (is_product && is_radial_sum(node->left) && is_radial_sum(node->right)))
      with_radial_product_.insert(node);
    if (has_operand_in(with_opened_product_) ||
        (is_sum && known_.contains(node) && with_radial_product_.contains(node)))
      with_opened_product_.insert(node);
    loses_digits_ = loses_digits_ || (!is_sum && !is_product && with_opened_product_.contains(node));
  }

  [[nodiscard]] std::optional<Polynomial> convert(const symbolic::Node& node) const {
    if (!known_.contains(node.left) || (node.right && !known_.contains(node.right))) return {};
    const Polynomial& left = known_.at(node.left);
    Polynomial result = 0;
    if (node.op == symbolic::Op::add) {
      result = left + node.factor * known_.at(node.right);
    } else if (node.op == symbolic::Op::multiply) {
      result = left * known_.at(node.right);
    } else if (node.op == symbolic::Op::reciprocal && left.terms().size() == 1) {
      const auto& [powers, coefficient] = *left.terms().begin();
      result = {1 / coefficient, {-powers.y, -powers.u}};
    } else {
      return {};
    }
    for (const auto& [powers, coefficient] : result.terms()) {
      if (std::max(std::abs(2 * powers.y + powers.u), std::abs(2 * powers.y)) > highest_expanded_degree)
        return {};
    }
    return result;
  }

  std::unordered_set<NodePtr> varying_;
  std::unordered_map<NodePtr, Polynomial> known_;
  /// The nodes that hold a product of sums in u alone, and those in which it would be multiplied out.
  std::unordered_set<NodePtr> with_radial_product_;
  std::unordered_set<NodePtr> with_opened_product_;
  bool loses_digits_ = false;
};

}  // namespace

std::optional<Hints::Expanded> multiplied_out(const Spacetime& spacetime) {
  // Beyond this, the coefficients would hold up the start of every run.
  constexpr std::size_t most_operations = 600;
  const Symbols p;
  const Expr z = Expr::variable("@z");
  Exprs formulas =
      substitute(Exprs{spacetime.metric.alpha_w, spacetime.metric.g}, {{p.mass2, spacetime.particle.mass2}});
  if (topological_order(formulas).size() > most_operations) return {};
  const Polynomials polynomials(formulas);
  if (polynomials.loses_digits()) return {};
  formulas = substitute(formulas, polynomials.replacements(z));
  if (depends_on(formulas[0], p.v) || depends_on(formulas[1], p.v)) return {};
  const Expr shared_subexpression(1, (p.s * square(p.u)).node());
  formulas = substitute(formulas, {{z, p.s * square(p.u)}});
  return Hints::Expanded{formulas[0], formulas[1], shared_subexpression};
}

}  // namespace kamscan::user_models
