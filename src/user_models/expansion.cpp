#include "user_models/expansion.hpp"

#include <algorithm>
#include <cstdlib>
#include <map>
#include <unordered_map>
#include <unordered_set>

namespace kamscan::user_models {
namespace {

using symbolic::NodePtr;

/// Coefficients by their powers of z and of u, which may be negative. In z, unlike v^2, a pole on the axis
/// stays apart from the terms that have none.
using Laurent = std::map<std::pair<int, int>, Expr>;

/// A higher degree would cost digits where a polynomial is small.
constexpr int highest_expanded_degree = 20;

void add_terms(Laurent& sum, const Laurent& a, const Laurent& b) {
  for (const auto& [left, x] : a) {
    for (const auto& [right, y] : b) sum[{left.first + right.first, left.second + right.second}] += x * y;
  }
  std::erase_if(sum, [](const auto& term) { return term.second.is_zero(); });
}

/// By Horner's rule, from the coefficient of each power.
Expr horner(const std::map<int, Expr>& coefficients, const Expr& x) {
  Expr sum;
  int last = coefficients.empty() ? 0 : coefficients.rbegin()->first;
  for (auto term = coefficients.rbegin(); term != coefficients.rend(); ++term)
    sum = sum * pow(x, std::exchange(last, term->first) - term->first) + term->second;
  return sum * pow(x, last);
}

Expr written_out(const Laurent& polynomial, const Expr& z) {
  std::map<int, std::map<int, Expr>> rows;
  for (const auto& [powers, coefficient] : polynomial)
    rows[powers.first][powers.second] = folded(coefficient);
  std::map<int, Expr> regular;
  std::map<int, Expr> pole;
  for (const auto& [z_power, row] : rows) (z_power < 0 ? pole : regular)[z_power] = horner(row, Particle().u);
  return horner(regular, z) + horner(pole, z);
}

/// The nodes that are such polynomials.
class Polynomials {
 public:
  explicit Polynomials(const Exprs& roots) {
    const Particle p;
    varying_ = {p.u.node(), p.v.node()};
    known_[p.u.node()] = {{{0, 1}, 1}};
    known_[square(p.v).node()] = {{{0, 0}, 1}, {{1, -2}, -1}};
    for (const NodePtr& node : topological_order(roots)) {
      if (varying_.contains(node->left) || varying_.contains(node->right)) varying_.insert(node);
      if (!varying_.contains(node)) {
        known_[node] = {{{0, 0}, Expr(1, node)}};
      } else if (std::optional<Laurent> terms = convert(*node)) {
        known_.emplace(node, std::move(*terms));
      }
    }
  }

  /// Sums and single terms. A product of sums is quicker as it is, and more exact near its zeros.
  [[nodiscard]] std::vector<std::pair<Expr, Expr>> replacements(const Expr& z) const {
    std::vector<std::pair<Expr, Expr>> pairs;
    for (const auto& [node, terms] : known_) {
      const bool wanted =
          node->op == symbolic::Op::add || terms.size() == 1 || node == square(Particle().v).node();
      if (wanted && varying_.contains(node)) pairs.emplace_back(Expr(1, node), written_out(terms, z));
    }
    return pairs;
  }

 private:
  [[nodiscard]] std::optional<Laurent> convert(const symbolic::Node& node) const {
    if (!known_.contains(node.left) || (node.right && !known_.contains(node.right))) return {};
    const Laurent& left = known_.at(node.left);
    Laurent terms;
    if (node.op == symbolic::Op::add) {
      add_terms(terms = left, {{{0, 0}, node.factor}}, known_.at(node.right));
    } else if (node.op == symbolic::Op::multiply) {
      add_terms(terms, left, known_.at(node.right));
    } else if (node.op == symbolic::Op::reciprocal && left.size() == 1) {
      const auto& [powers, coefficient] = *left.begin();
      terms[{-powers.first, -powers.second}] = 1 / coefficient;
    } else {
      return {};
    }
    const auto is_high = [](const auto& term) {
      return std::abs(2 * term.first.first + term.first.second) > highest_expanded_degree ||
             std::abs(2 * term.first.first) > highest_expanded_degree;
    };
    if (std::any_of(terms.begin(), terms.end(), is_high)) return {};
    return terms;
  }

  std::unordered_set<NodePtr> varying_;
  std::unordered_map<NodePtr, Laurent> known_;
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
