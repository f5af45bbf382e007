#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <utility>
#include <vector>

namespace kamscan::symbolic {

/// A new one goes last: the numbers enter the hashes, which order the arithmetic of every kernel.
enum class Op : std::uint8_t {
  one,
  variable,
  add,  ///< left + factor * right
  multiply,
  reciprocal,
  sqrt,
  exp,
  log,
  sin,
  cos,
  tanh,
  sinh,
  atan,
  asinh,
  abs,
  sign,
  copy,
  power,  ///< (factor * left) ^ right
};

struct Node;
using NodePtr = std::shared_ptr<const Node>;

/// One operation. Equal nodes are the same object, so common subexpressions are shared as they are built.
struct Node {
  Op op = Op::one;
  NodePtr left;
  NodePtr right;
  /// Scales `right` in a sum, and the argument of a function.
  double factor = 1;
  std::string name;
  /// Depends on the structure alone, so that generated code is the same in every run.
  std::uint64_t hash = 0;
};

/// A number that records the arithmetic done with it: a numeric coefficient times a node. Carrying the
/// coefficient along makes most multiplications by literals free.
class Expr {
 public:
  Expr(double value = 0);  // NOLINT(google-explicit-constructor): formulas mix literals and expressions
  Expr(double coefficient, NodePtr node);
  /// Variables of the same name are the same variable.
  static Expr variable(const std::string& name);

  [[nodiscard]] double coefficient() const { return coefficient_; }
  [[nodiscard]] const NodePtr& node() const { return node_; }
  [[nodiscard]] bool is_number() const { return node_->op == Op::one; }
  [[nodiscard]] bool is_zero() const { return coefficient_ == 0; }
  /// The same formula, not merely the same function.
  [[nodiscard]] bool same_as(const Expr& other) const;

  Expr& operator+=(const Expr& other);
  Expr& operator-=(const Expr& other);
  Expr& operator*=(const Expr& other);

 private:
  double coefficient_;
  NodePtr node_;
};

using Exprs = std::vector<Expr>;

Expr operator-(const Expr& x);
Expr operator+(const Expr& x, const Expr& y);
Expr operator-(const Expr& x, const Expr& y);
Expr operator*(const Expr& x, const Expr& y);
Expr operator/(const Expr& x, const Expr& y);
Expr square(const Expr& x);
/// Whole and half-whole numbers as exponents become products and square roots. The base may be negative
/// wherever the exponent has a whole value.
Expr pow(const Expr& base, const Expr& exponent);
Expr sqrt(const Expr& x);
Expr exp(const Expr& x);
Expr log(const Expr& x);
Expr sin(const Expr& x);
Expr cos(const Expr& x);
Expr tanh(const Expr& x);
Expr sinh(const Expr& x);
Expr atan(const Expr& x);
Expr asinh(const Expr& x);
Expr abs(const Expr& x);
/// +1 for x >= 0, else -1.
Expr sign(const Expr& x);
/// 1 for x >= 0, else 0.
inline Expr unit_step(const Expr& x) { return (1 + sign(x)) / 2; }
inline Expr larger(const Expr& x, const Expr& y) { return (x + y + abs(x - y)) / 2; }
inline Expr smaller(const Expr& x, const Expr& y) { return (x + y - abs(x - y)) / 2; }
/// The same value with the coefficient taken into its node. For a constant that costs nothing, and spares a
/// product wherever it is used.
Expr folded(const Expr& x);

/// Applies the function `op`, one of those from `reciprocal` to `copy`.
Expr apply(Op op, const Expr& x);
double apply(Op op, double x);

/// The nodes that `roots` need, each after its operands. Those that are `given`, and what only they need, are
/// left out.
std::vector<NodePtr> topological_order(std::span<const Expr> roots, std::span<const Expr> given = {});
bool depends_on(const Expr& expression, const Expr& variable);
/// Replaces the first of each pair, a variable or any other subexpression, by the second.
Exprs substitute(std::span<const Expr> roots, const std::vector<std::pair<Expr, Expr>>& replacements);

}  // namespace kamscan::symbolic
