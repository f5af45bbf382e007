#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <vector>

namespace kamscan::user_models {

/// A rational number that knows whether it is 0. Beside its rounded value it carries its residue modulo a
/// large prime, which no rounding touches: 1e30 + 1e-30 - 1e30 is not 0, and 3 (1/3) - 1 is.
class ExactNumber {
 public:
  /// Exactly this binary fraction, which must be finite.
  explicit ExactNumber(long double value = 0);

  /// Constants that were computed from one another, as c and 1 - c^2, agree only to their rounding. So a sum
  /// is also 0 if it is within that, provided that even its smallest term is far larger and cannot be lost.
  [[nodiscard]] bool is_zero() const;
  /// Nothing if cancellation has cost the value some of the digits of a double, or it is out of range.
  [[nodiscard]] std::optional<double> rounded() const;
  [[nodiscard]] ExactNumber inverse() const;

  friend ExactNumber operator+(ExactNumber a, const ExactNumber& b);
  friend ExactNumber operator*(ExactNumber a, const ExactNumber& b);

 private:
  long double value_;
  /// The rounding error of the value is about this many epsilons.
  long double error_;
  /// The size of the smallest term, if all sums in it were multiplied out.
  long double least_term_;
  std::uint64_t residue_;
};

/// Reads the constants of formulas, which have been rounded, as the numbers that were meant:
/// 0.8100000000000001 as 81/100, and 2 c as twice what c was read as. No constant moves by more than a few
/// units in its last place.
class ExactConstants {
 public:
  ExactNumber operator()(double constant);

 private:
  ExactNumber read(double size);

  std::map<double, ExactNumber> known_;
  /// The first few that are no small fraction.
  std::vector<double> irregular_;
};

}  // namespace kamscan::user_models
