#include "equations/symbolic/expr.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <mutex>
#include <unordered_map>
#include <unordered_set>

#include "equations/symbolic/function_value.hpp"

namespace kamscan::symbolic {
namespace {

std::uint64_t mix(std::uint64_t seed, std::uint64_t value) {
  seed = (seed ^ value) * 0x9e3779b97f4a7c15ULL;
  return seed ^ (seed >> 29U);
}

/// Frees a node, and then the operands that only it held, in a loop: a long sum is a chain too deep for
/// destructors that call one another.
void free_node(const Node* node) {
  thread_local std::vector<const Node*>* waiting = nullptr;
  if (waiting) return waiting->push_back(node);
  std::vector<const Node*> queue{node};
  waiting = &queue;
  while (!queue.empty()) {
    const Node* next = queue.back();
    queue.pop_back();
    delete next;
  }
  waiting = nullptr;
}

/// All living nodes, by hash.
class NodeTable {
 public:
  NodePtr intern(Node node) {
    node.hash = mix(mix(1, static_cast<std::uint64_t>(node.op)), std::bit_cast<std::uint64_t>(node.factor));
    node.hash = mix(mix(node.hash, node.left ? node.left->hash : 0), node.right ? node.right->hash : 0);
    for (const char letter : node.name) node.hash = mix(node.hash, static_cast<unsigned char>(letter));

    const std::scoped_lock lock(mutex_);
    for (auto [entry, end] = nodes_.equal_range(node.hash); entry != end; ++entry) {
      NodePtr known = entry->second.lock();
      if (known && known->op == node.op && known->left == node.left && known->right == node.right &&
          known->factor == node.factor && known->name == node.name) {
        return known;
      }
    }
    if (nodes_.size() > sweep_at_) {
      std::erase_if(nodes_, [](const auto& entry) { return entry.second.expired(); });
      sweep_at_ = 2 * nodes_.size() + 4096;
    }
    NodePtr fresh(new Node(std::move(node)), free_node);
    nodes_.emplace(fresh->hash, fresh);
    return fresh;
  }

 private:
  std::mutex mutex_;
  std::unordered_multimap<std::uint64_t, std::weak_ptr<const Node>> nodes_;
  std::size_t sweep_at_ = 4096;
};

NodePtr make_node(Op op, NodePtr left = {}, NodePtr right = {}, double factor = 1, std::string name = {}) {
  static NodeTable table;
  return table.intern({op, std::move(left), std::move(right), factor, std::move(name), 0});
}

const NodePtr& unit_node() {
  static const NodePtr node = make_node(Op::one);
  return node;
}

bool is_power_of_two(double x) {
  int exponent = 0;
  return std::abs(std::frexp(x, &exponent)) == 0.5;
}

Expr argument_of(const Node& function) { return {function.factor, function.left}; }

Expr reciprocal(const Expr& x) {
  if (x.is_number()) return 1 / x.coefficient();
  const Node& node = *x.node();
  if (node.op == Op::reciprocal) return {1 / x.coefficient(), node.left};
  return {1 / x.coefficient(), make_node(Op::reciprocal, x.node())};
}

/// A coefficient beyond these bounds stays with its node. Carried further, as in (r/1e4)^100, it would
/// underflow and the node overflow.
bool is_extreme(double coefficient) { return std::abs(coefficient) > 1e60 || std::abs(coefficient) < 1e-60; }

Expr whole_power(const Expr& base, long exponent) {
  if (exponent < 0) return whole_power(reciprocal(base), -exponent);
  if (exponent == 0) return 1;
  const Expr even_part = exponent > 1 ? whole_power(base * base, exponent / 2) : Expr(1);
  return exponent % 2 == 1 ? even_part * base : even_part;
}

}  // namespace

Expr::Expr(double value) : coefficient_(value), node_(unit_node()) {}

Expr::Expr(double coefficient, NodePtr node) : coefficient_(coefficient), node_(std::move(node)) {
  if (coefficient == 0) node_ = unit_node();
}

Expr Expr::variable(const std::string& name) { return {1, make_node(Op::variable, {}, {}, 1, name)}; }

bool Expr::same_as(const Expr& other) const {
  return coefficient_ == other.coefficient_ && node_ == other.node_;
}

Expr& Expr::operator+=(const Expr& other) { return *this = *this + other; }
Expr& Expr::operator-=(const Expr& other) { return *this = *this - other; }
Expr& Expr::operator*=(const Expr& other) { return *this = *this * other; }

Expr operator-(const Expr& x) { return {-x.coefficient(), x.node()}; }

Expr operator+(const Expr& x, const Expr& y) {
  if (x.is_zero()) return y;
  if (y.is_zero()) return x;
  if (x.node() == y.node()) return {x.coefficient() + y.coefficient(), x.node()};
  // (a + b) + b is a + 2b: second derivatives are full of such sums.
  for (const auto& [sum, term] : {std::tie(x, y), std::tie(y, x)}) {
    const Node& node = *sum.node();
    if (node.op != Op::add || term.is_number()) continue;
    const Expr left(sum.coefficient(), node.left);
    const Expr right(sum.coefficient() * node.factor, node.right);
    if (node.left == term.node()) return (left + term) + right;
    if (node.right == term.node()) return left + (right + term);
  }
  // p a + q b = p (a + (q/p) b). The pivot p is chosen so that q/p is exact where it can be.
  const auto rank = [](const Expr& term) {
    return std::tuple(!term.is_number(), is_power_of_two(term.coefficient()), term.node()->hash);
  };
  const auto& [pivot, other] = rank(x) > rank(y) ? std::tie(x, y) : std::tie(y, x);
  const double ratio = other.coefficient() / pivot.coefficient();
  return {pivot.coefficient(), make_node(Op::add, pivot.node(), other.node(), ratio)};
}

Expr operator-(const Expr& x, const Expr& y) { return x + -y; }

Expr operator*(const Expr& x, const Expr& y) {
  const double coefficient = x.coefficient() * y.coefficient();
  if (x.is_number()) return {coefficient, y.node()};
  if (y.is_number()) return {coefficient, x.node()};
  if (is_extreme(coefficient)) return folded(x) * folded(y);
  const auto [first, second] =
      std::minmax(x.node(), y.node(), [](auto& a, auto& b) { return a->hash < b->hash; });
  if (first == second && first->op == Op::sqrt) return coefficient * argument_of(*first);
  const auto inverts = [](const NodePtr& a, const NodePtr& b) {
    return a->op == Op::reciprocal && a->left == b;
  };
  if (inverts(first, second) || inverts(second, first)) return coefficient;
  return {coefficient, make_node(Op::multiply, first, second)};
}

Expr operator/(const Expr& x, const Expr& y) {
  if (y.is_number()) return {x.coefficient() / y.coefficient(), x.node()};
  return x * reciprocal(y);
}

Expr square(const Expr& x) { return x * x; }

Expr pow(const Expr& base, const Expr& exponent) {
  if (exponent.is_number()) {
    const double power = exponent.coefficient();
    if (base.is_number()) return std::pow(base.coefficient(), power);
    // Not by way of the square root, which a negative base does not have.
    if (std::abs(power) <= 1e9 && power == std::round(power)) return whole_power(base, std::lround(power));
    if (std::abs(power) <= 1024 && 2 * power == std::round(2 * power)) {
      return whole_power(sqrt(base), std::lround(2 * power));
    }
  } else if (!base.is_number() || base.coefficient() <= 0) {
    return {1, make_node(Op::power, base.node(), folded(exponent).node(), base.coefficient())};
  }
  return exp(exponent * log(base));
}

Expr apply(Op op, const Expr& x) {
  if (op == Op::reciprocal) return reciprocal(x);
  if (x.is_number()) return apply(op, x.coefficient());
  return {1, make_node(op, x.node(), {}, x.coefficient())};
}

double apply(Op op, double x) { return function_value(op, x); }

Expr sqrt(const Expr& x) { return apply(Op::sqrt, x); }
Expr exp(const Expr& x) { return apply(Op::exp, x); }
Expr log(const Expr& x) { return apply(Op::log, x); }
Expr sin(const Expr& x) { return apply(Op::sin, x); }
Expr cos(const Expr& x) { return apply(Op::cos, x); }
Expr tanh(const Expr& x) { return apply(Op::tanh, x); }
Expr sinh(const Expr& x) { return apply(Op::sinh, x); }
Expr atan(const Expr& x) { return apply(Op::atan, x); }
Expr asinh(const Expr& x) { return apply(Op::asinh, x); }
Expr abs(const Expr& x) { return apply(Op::abs, x); }
Expr sign(const Expr& x) { return apply(Op::sign, x); }
Expr folded(const Expr& x) { return x.coefficient() == 1 ? x : apply(Op::copy, x); }

std::vector<NodePtr> topological_order(std::span<const Expr> roots, std::span<const Expr> given) {
  std::vector<NodePtr> order;
  std::unordered_set<const Node*> seen;
  for (const Expr& known : given) seen.insert(known.node().get());
  std::vector<std::pair<NodePtr, bool>> stack;  // a node, and whether its operands are done
  for (const Expr& root : roots) {
    stack.emplace_back(root.node(), false);
    while (!stack.empty()) {
      auto [node, operands_done] = std::move(stack.back());
      stack.pop_back();
      if (operands_done) {
        order.push_back(node);
      } else if (seen.insert(node.get()).second) {
        stack.emplace_back(node, true);
        if (node->right) stack.emplace_back(node->right, false);
        if (node->left) stack.emplace_back(node->left, false);
      }
    }
  }
  return order;
}

bool depends_on(const Expr& expression, const Expr& variable) {
  const std::vector<NodePtr> order = topological_order({&expression, 1});
  return std::find(order.begin(), order.end(), variable.node()) != order.end();
}

Exprs substitute(std::span<const Expr> roots, const std::vector<std::pair<Expr, Expr>>& replacements) {
  std::unordered_map<const Node*, Expr> image;
  for (const auto& [from, to] : replacements) image.emplace(from.node().get(), to / from.coefficient());
  for (const NodePtr& node : topological_order(roots)) {
    if (image.contains(node.get())) continue;
    Expr rebuilt(1, node);
    if (node->op == Op::add) {
      rebuilt = image.at(node->left.get()) + node->factor * image.at(node->right.get());
    } else if (node->op == Op::multiply) {
      rebuilt = image.at(node->left.get()) * image.at(node->right.get());
    } else if (node->op == Op::power) {
      rebuilt = pow(node->factor * image.at(node->left.get()), image.at(node->right.get()));
    } else if (node->left) {
      rebuilt = apply(node->op, node->factor * image.at(node->left.get()));
    }
    image.emplace(node.get(), rebuilt);
  }
  Exprs results;
  for (const Expr& root : roots) results.push_back(root.coefficient() * image.at(root.node().get()));
  return results;
}

}  // namespace kamscan::symbolic
