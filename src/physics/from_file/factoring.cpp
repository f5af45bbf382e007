#include "physics/from_file/factoring.hpp"

#include <algorithm>
#include <cstdlib>

#include "base/text.hpp"

namespace kamscan::user_models {
namespace {

using symbolic::Op;

constexpr std::size_t u_atom = 0;
constexpr std::size_t s_atom = 2;
// Products that go beyond these are left as they are, lest they overflow.
constexpr int highest_exponent = 40;
constexpr std::size_t most_factors = 24;
constexpr int most_common_denominators = 6;

Product lone(std::size_t atom, int exponent = 1) { return {1, {{atom, exponent}}}; }

}  // namespace

Factoring::Factoring(Depth depth) : depth_(depth) {
  const Symbols p;
  known_[Expr(1).node()] = {};
  atom(p.u, true);
  atom(p.v, true);
  product_of(p.s);
}

bool Factoring::varies(const Product& product) const {
  return std::any_of(product.powers.begin(), product.powers.end(),
                     [&](const auto& factor) { return atoms_[factor.first].varies; });
}

// Constants go first, so that the kernel finds them as one number.
Expr Factoring::built(const Product& product) const {
  Expr result = product.coefficient;
  for (const bool varying : {false, true}) {
    Expr above = 1;
    Expr below = 1;
    for (auto factor = product.powers.rbegin(); factor != product.powers.rend(); ++factor) {
      const Atom& base = atoms_[factor->first];
      if (base.varies == varying)
        (factor->second > 0 ? above : below) *= pow(base.value, std::abs(factor->second));
    }
    result *= above / below;
  }
  return result;
}

Product Factoring::atom(const Expr& value, bool varying, std::vector<Product> parts) {
  const Product scale{value.coefficient()};
  if (!known_.contains(value.node())) {
    for (Product& part : parts) part.coefficient /= value.coefficient();
    known_[value.node()] = lone(atoms_.size());
    atoms_.push_back({Expr(1, value.node()), varying, std::move(parts)});
  }
  return scale * known_.at(value.node());
}

/// Leaves each root with the exponent 0 or 1.
Product Factoring::settled(Product product) {
  for (auto factor = product.powers.begin(); factor != product.powers.end();) {
    const auto [index, exponent] = *factor;
    if (atoms_[index].is_root() && exponent != 1) {
      const int pairs = (exponent - std::abs(exponent % 2)) / 2;
      product = product * lone(index, -2 * pairs) * power(atoms_[index].parts[0], pairs);
    }
    factor = product.powers.upper_bound(index);
  }
  return product;
}

Product Factoring::sum(const Product& left, const Product& right) {
  if (left.coefficient == 0) return right;
  if (right.coefficient == 0) return left;
  Product common{1, lowest_powers(left.powers, right.powers)};
  int denominators = 0;
  std::erase_if(common.powers, [&](const auto& factor) {
    if (factor.first == u_atom || left.exponent(factor.first) * right.exponent(factor.first) > 0)
      return false;
    // A pole on the axis must stay with its own term: there s/s has noise for derivatives.
    const Atom& base = atoms_[factor.first];
    return depth_ != Depth::full || factor.first == s_atom || !base.varies || !base.is_sum() ||
           ++denominators > most_common_denominators;
  });
  const Product first = left * power(common, -1);
  const Product second = right * power(common, -1);
  if (first.powers == second.powers)
    return Product{first.coefficient + second.coefficient, first.powers} * common;
  return atom(built(first) + built(second), varies(first) || varies(second), {first, second}) * common;
}

Product Factoring::root(Product radicand) {
  radicand = collapse(radicand);
  const Product outside = power(lone(u_atom), radicand.exponent(u_atom) / 2);
  radicand = radicand * power(outside, -2);
  return atom(sqrt(built(radicand)), varies(radicand), {radicand}) * outside;
}

Product Factoring::convert(const symbolic::NodePtr& node) {
  if (node->op == Op::variable) return atom(Expr(1, node), false);
  const Product left = known_.at(node->left);
  const Product factor{node->factor};
  if (node->op == Op::add) return sum(left, factor * known_.at(node->right));
  if (node->op == Op::multiply) return left * known_.at(node->right);
  if (node->op == Op::power) {
    const Product exponent = known_.at(node->right);
    return atom(pow(built(factor * left), built(exponent)), varies(left) || varies(exponent));
  }
  if (node->op == Op::reciprocal) return power(left, -1);
  if (node->op == Op::sqrt) return root(factor * left);
  return atom(apply(node->op, built(factor * left)), varies(left));
}

Product Factoring::product_of(const Expr& formula) {
  for (const symbolic::NodePtr& node : topological_order(Exprs{formula})) {
    if (known_.contains(node)) continue;
    Product product = settled(convert(node));
    const auto is_high = [](const auto& factor) { return std::abs(factor.second) > highest_exponent; };
    if (product.powers.size() > most_factors ||
        std::any_of(product.powers.begin(), product.powers.end(), is_high)) {
      const Expr whole = built(product);
      known_.erase(whole.node());
      product = atom(whole, varies(product));
    }
    known_.emplace(node, product);
  }
  return Product{formula.coefficient()} * known_.at(formula.node());
}

std::optional<Product> Factoring::product_of(const SumOfProducts& polynomial) {
  Product total{0};
  for (const auto& [powers, coefficient] : polynomial.terms()) {
    const std::optional<double> rounded = coefficient.rounded();
    if (!rounded) return {};
    total = sum(total, settled({*rounded, powers}));
  }
  return settled(total * polynomial.common());
}

bool Factoring::expand(SumOfProducts& polynomial, std::size_t index) {
  const Atom& base = atoms_[index];
  return !base.is_sum() || polynomial.expand(index, base.parts[0], base.parts[1], exact_);
}

Product Factoring::collapse(const Product& product) {
  constexpr std::size_t hopeless_terms = 32;
  if (depth_ != Depth::full) return product;
  Product result = product;
  for (const auto& [index, exponent] : product.powers) {
    if (!atoms_[index].is_sum() || !atoms_[index].varies) continue;
    SumOfProducts expansion(index);
    for (std::size_t next = index; next > 0 && expand(expansion, next); --next) {
      if (expansion.terms().size() > hopeless_terms) break;
      if (expansion.terms().size() > 1) continue;
      if (const auto term = product_of(expansion))
        result = result * lone(index, -exponent) * power(*term, exponent);
      break;
    }
  }
  return settled(result);
}

// Multiplying out everything would give thousands of terms. An identity between a metric's functions seldom
// needs that: so the divisor is opened one sum at a time, and the dividend only as far as it hides that sum.
std::optional<SumOfProducts> Factoring::quotient(std::size_t dividend, std::size_t divisor) {
  SumOfProducts above(dividend);
  SumOfProducts below(divisor);
  const auto mentions = [](const SumOfProducts& polynomial, std::size_t index) {
    return std::any_of(polynomial.terms().begin(), polynomial.terms().end(),
                       [&](const auto& term) { return term.first.contains(index); });
  };
  if (!expand(above, dividend)) return {};
  std::vector<bool> opened(atoms_.size());
  for (std::size_t target = divisor + 1; target-- > 0;) {
    if (!mentions(below, target)) continue;
    for (std::size_t index = target + 1; index < atoms_.size(); ++index) {
      for (const Product& part : atoms_[index].parts) {
        for (const auto& factor : part.powers)
          opened[index] = opened[index] || factor.first == target || opened[factor.first];
      }
    }
    for (std::size_t index = atoms_.size() - 1; index > target; --index) {
      if (opened[index] && !expand(above, index)) return {};
    }
    if (auto result = target < divisor ? above.over(below) : std::nullopt) return result;
    if (!expand(above, target) || !expand(below, target)) return {};
    opened[target] = true;
  }
  for (std::size_t index = atoms_.size() - 1; index > 0; --index) {
    if (!expand(above, index) || !expand(below, index)) return {};
  }
  return above.over(below);
}

Expr Factoring::split(const Expr& formula, const Expr& divisor) {
  if (depth_ != Depth::full) return factored(formula);
  const auto is_candidate = [&](const auto& factor) {
    return factor.second > 0 && atoms_[factor.first].is_sum() && atoms_[factor.first].varies;
  };
  Product rest = product_of(formula);
  Product taken;
  for (const auto& wanted : product_of(divisor).powers) {
    for (int round = 0; is_candidate(wanted) && round < wanted.second; ++round) {
      for (const auto& factor : Powers(rest.powers)) {
        if (!is_candidate(factor) || factor.first == wanted.first) continue;
        const std::optional<SumOfProducts> terms = quotient(factor.first, wanted.first);
        const std::optional<Product> result = terms ? product_of(*terms) : std::nullopt;
        if (!result) continue;
        rest = rest * lone(factor.first, -factor.second) * power(*result, factor.second);
        taken = taken * lone(wanted.first, factor.second);
        break;
      }
    }
  }
  return built(settled(rest * taken));
}

Expr Factoring::denominator(const Expr& formula) {
  return built(power({1, lowest_powers(product_of(formula).powers, {})}, -1));
}

}  // namespace kamscan::user_models
