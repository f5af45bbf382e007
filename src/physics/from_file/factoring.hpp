#pragma once

#include <optional>
#include <unordered_map>
#include <vector>

#include "base/text.hpp"
#include "physics/from_file/product.hpp"
#include "physics/spacetime/spacetime.hpp"

namespace kamscan::user_models {

/// Rewrites formulas as products of powers of atoms: variables, functions, and sums that have been freed of
/// common factors and denominators. Equal factors then cancel, roots pair up, and few divisions are left. A
/// result is the same function as what was given, less some of the places where that was 0/0.
class Factoring {
 public:
  enum class Depth : std::uint8_t {
    /// Every formula is left as it is.
    none,
    /// Factors that are written alike cancel. No sum is opened, or brought over a common denominator.
    equal_factors,
    full
  };
  /// Symbols's u and v are the coordinates. Every other variable counts as a constant.
  explicit Factoring(Depth depth = Depth::full);

  Expr factored(const Expr& formula) { return depth_ == Depth::none ? formula : built(product_of(formula)); }
  /// Also multiplies out each sum that comes to a single term, such as (a + b) - b.
  Expr collapsed(const Expr& formula) {
    return depth_ == Depth::none ? formula : built(collapse(product_of(formula)));
  }
  /// Also takes the sums in the numerator of `divisor` out of those in that of `formula`, where they go
  /// without remainder.
  Expr split(const Expr& formula, const Expr& divisor);
  /// The product of what `formula` divides by.
  Expr denominator(const Expr& formula);

 private:
  struct Atom {
    Expr value;
    bool varies = false;
    /// The two terms of a sum, or what stands under a root.
    std::vector<Product> parts = {};

    [[nodiscard]] bool is_sum() const { return parts.size() == 2; }
    [[nodiscard]] bool is_root() const { return parts.size() == 1; }
  };

  Product product_of(const Expr& formula);
  Product convert(const symbolic::NodePtr& node);
  Product atom(const Expr& value, bool varying, std::vector<Product> parts = {});
  Product settled(Product product);
  Product sum(const Product& left, const Product& right);
  Product root(Product radicand);
  Product collapse(const Product& product);
  /// Nothing if a coefficient has lost digits.
  std::optional<Product> product_of(const SumOfProducts& polynomial);
  [[nodiscard]] std::optional<SumOfProducts> quotient(std::size_t dividend, std::size_t divisor);
  [[nodiscard]] bool expand(SumOfProducts& polynomial, std::size_t index);
  [[nodiscard]] bool varies(const Product& product) const;
  [[nodiscard]] Expr built(const Product& product) const;

  Depth depth_;
  ExactConstants exact_;
  /// Each after those that it is made of. The first are u, v and s.
  std::vector<Atom> atoms_;
  std::unordered_map<symbolic::NodePtr, Product> known_;
};

}  // namespace kamscan::user_models
