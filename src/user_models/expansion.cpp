#include "user_models/expansion.hpp"

#include <algorithm>
#include <cstdlib>
#include <unordered_map>
#include <unordered_set>

#include "symbolic/polynomial.hpp"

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
    const Particle p;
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
    }
  }

  /// Sums and single terms. A product of sums is quicker as it is, and more exact near its zeros.
  [[nodiscard]] std::vector<std::pair<Expr, Expr>> replacements(const Expr& z) const {
    std::vector<std::pair<Expr, Expr>> pairs;
    for (const auto& [node, polynomial] : known_) {
      const bool wanted = node->op == symbolic::Op::add || polynomial.terms().size() == 1 ||
                          node == square(Particle().v).node();
      if (wanted && varying_.contains(node))
        pairs.emplace_back(Expr(1, node), polynomial.at(Particle().u, z));
    }
    return pairs;
  }

 private:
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
};

}  // namespace

std::optional<Spacetime::Expanded> multiplied_out(const Spacetime& spacetime) {
  // Beyond this, the coefficients would hold up the start of every run.
  constexpr std::size_t most_operations = 600;
  const Particle p;
  const Expr z = Expr::variable("@z");
  Exprs formulas = substitute(Exprs{spacetime.alpha_w, spacetime.g}, {{p.mass2, 1}});
  if (topological_order(formulas).size() > most_operations) return {};
  formulas = substitute(formulas, Polynomials(formulas).replacements(z));
  if (depends_on(formulas[0], p.v) || depends_on(formulas[1], p.v)) return {};
  const Expr junction(1, (p.s * square(p.u)).node());
  formulas = substitute(formulas, {{z, p.s * square(p.u)}});
  return Spacetime::Expanded{formulas[0], formulas[1], junction};
}

}  // namespace kamscan::user_models
