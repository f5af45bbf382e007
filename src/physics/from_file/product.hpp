#pragma once

#include <cstddef>
#include <functional>
#include <map>
#include <optional>

#include "physics/from_file/exact_number.hpp"

namespace kamscan::user_models {

/// The whole exponents of numbered atoms, highest atom first. None is 0.
using Powers = std::map<std::size_t, int, std::greater<>>;

/// A number times powers of atoms.
struct Product {
  double coefficient = 1;
  Powers powers = {};

  [[nodiscard]] int exponent(std::size_t atom) const;
};

Product operator*(Product left, const Product& right);
Product power(Product base, int exponent);
/// For each atom, the lower of its two exponents.
Powers lowest_powers(const Powers& left, const Powers& right);

/// A sum of products, kept as a common factor times terms without negative exponents. Terms cancel only if
/// they are exactly opposite.
class SumOfProducts {
 public:
  explicit SumOfProducts(std::size_t atom) : terms_{{{{atom, 1}}, ExactNumber(1)}} {}

  [[nodiscard]] const Product& common() const { return common_; }
  [[nodiscard]] const std::map<Powers, ExactNumber>& terms() const { return terms_; }

  /// Replaces an atom in the terms by a sum. False, and of no further use, if that makes too many of them.
  [[nodiscard]] bool expand(std::size_t atom, const Product& first, const Product& second,
                            ExactConstants& exact);
  /// Nothing unless the terms divide without remainder.
  [[nodiscard]] std::optional<SumOfProducts> over(const SumOfProducts& divisor) const;

 private:
  static constexpr std::size_t most_terms = 300;
  void add(const Powers& powers, const ExactNumber& coefficient);
  void gather_common_factor();

  Product common_;
  std::map<Powers, ExactNumber> terms_;
};

}  // namespace kamscan::user_models
