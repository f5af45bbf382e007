#include "physics/from_file/exact_number.hpp"

#include <cmath>
#include <utility>

namespace kamscan::user_models {
namespace {

constexpr std::uint64_t prime = (std::uint64_t{1} << 63U) - 25;

std::uint64_t residue_product(std::uint64_t a, std::uint64_t b) {
  return static_cast<std::uint64_t>(static_cast<__uint128_t>(a) * b % prime);
}

std::uint64_t residue_power(std::uint64_t base, std::uint64_t exponent) {
  std::uint64_t result = 1;
  for (; exponent > 0; exponent /= 2, base = residue_product(base, base)) {
    if (exponent % 2 == 1) result = residue_product(result, base);
  }
  return result;
}

std::uint64_t residue_of(long double value) {
  if (value == 0) return 0;
  int exponent = 0;
  const auto digits = static_cast<std::uint64_t>(std::ldexp(std::frexp(std::abs(value), &exponent), 64));
  exponent -= 64;
  const std::uint64_t half = (prime + 1) / 2;
  const std::uint64_t size =
      residue_product(digits, residue_power(exponent < 0 ? half : 2, std::abs(exponent)));
  return value < 0 ? prime - size : size;
}

struct Fraction {
  long double above;
  long double below;

  [[nodiscard]] bool is_small() const { return above * below <= 1e4; }
  [[nodiscard]] ExactNumber exact() const { return ExactNumber(above) * ExactNumber(below).inverse(); }
};

/// The first convergent of the continued fraction of a positive number that lies within its rounding.
Fraction simplest_fraction(long double number) {
  constexpr long double rounding = 2e-15;
  Fraction earlier{1, 0};
  Fraction latest{std::floor(number), 1};
  for (long double rest = number - latest.above;
       rest > 0 && std::abs(latest.above / latest.below - number) > rounding * number;) {
    const long double whole = std::floor(1 / rest);
    rest = 1 / rest - whole;
    earlier =
        std::exchange(latest, {whole * latest.above + earlier.above, whole * latest.below + earlier.below});
  }
  return latest;
}

}  // namespace

ExactNumber::ExactNumber(long double value)
    : value_(value), error_(std::abs(value)), least_term_(error_), residue_(residue_of(value)) {}

bool ExactNumber::is_zero() const {
  const long double rounding = 2e-14 * error_;
  return residue_ == 0 || (std::abs(value_) <= rounding && 1000 * rounding < least_term_);
}

std::optional<double> ExactNumber::rounded() const {
  const auto value = static_cast<double>(value_);
  if (error_ <= 1e4 * std::abs(value_) && std::isnormal(value)) return value;
  return {};
}

ExactNumber ExactNumber::inverse() const {
  ExactNumber result;
  result.value_ = 1 / value_;
  result.error_ = error_ / (value_ * value_);
  result.least_term_ = least_term_ / (value_ * value_);
  result.residue_ = residue_power(residue_, prime - 2);  // Fermat's little theorem
  return result;
}

ExactNumber operator+(ExactNumber a, const ExactNumber& b) {
  if (a.error_ == 0) return b;
  a.least_term_ = std::fmin(a.least_term_, b.least_term_);
  a.value_ += b.value_;
  a.error_ += b.error_;
  a.residue_ = (a.residue_ + b.residue_) % prime;
  return a;
}

ExactNumber operator*(ExactNumber a, const ExactNumber& b) {
  a.error_ = std::fmax(a.error_ * std::abs(b.value_), b.error_ * std::abs(a.value_));
  a.least_term_ *= b.least_term_;
  a.value_ *= b.value_;
  a.residue_ = residue_product(a.residue_, b.residue_);
  return a;
}

ExactNumber ExactConstants::operator()(double constant) {
  if (constant == 0) return ExactNumber(0);
  const double size = std::abs(constant);
  if (!known_.contains(size)) known_.emplace(size, read(size));
  return constant > 0 ? known_.at(size) : ExactNumber(-1) * known_.at(size);
}

ExactNumber ExactConstants::read(double size) {
  constexpr std::size_t most_irregular = 32;
  const Fraction own = simplest_fraction(size);
  if (own.is_small()) return own.exact();
  for (const double earlier : irregular_) {
    for (const int exponent : {1, -1, 2, -2}) {
      const Fraction ratio = simplest_fraction(size / std::pow(static_cast<long double>(earlier), exponent));
      if (!ratio.is_small()) continue;
      const ExactNumber base = exponent > 0 ? known_.at(earlier) : known_.at(earlier).inverse();
      return ratio.exact() * (std::abs(exponent) == 1 ? base : base * base);
    }
  }
  if (irregular_.size() < most_irregular) irregular_.push_back(size);
  return own.exact();
}

}  // namespace kamscan::user_models
