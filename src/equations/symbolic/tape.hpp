#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "equations/symbolic/expr.hpp"

namespace kamscan::symbolic {

/// Evaluates expressions on the host without a compiler. Safe to use from several threads.
class Tape {
 public:
  Tape() = default;
  /// Every variable in `outputs` must be among `inputs`.
  Tape(std::span<const Expr> inputs, std::span<const Expr> outputs);

  [[nodiscard]] std::size_t output_count() const { return outputs_.size(); }
  /// What depends only on leading inputs that are the same as in the thread's last call is not computed
  /// again, so put those first that change least often.
  void evaluate(std::span<const double> inputs, std::span<double> outputs) const;
  [[nodiscard]] std::vector<double> operator()(std::span<const double> inputs) const;
  /// Evaluates with the last input taking each of `values` in turn, several times faster than one by one.
  /// `inputs` leaves that one out. Output k at values[i] is element [k][i].
  /// If a thread sweeps the same values again, only what depends on inputs that have changed is computed
  /// anew.
  [[nodiscard]] std::vector<std::vector<double>> sweep(std::span<const double> inputs,
                                                       std::span<const double> values) const;
  /// The same for several inputs that vary. They follow the `inputs`, and have one column each.
  [[nodiscard]] std::vector<std::vector<double>> sweep(
      std::span<const double> inputs, std::span<const std::span<const double>> columns) const;

  struct Precise {
    long double value = 1;
    /// A bound, to first order, on the rounding error that `evaluate` makes.
    long double rounding = 0;
  };
  /// Evaluates with more digits and a wider range than a double has.
  [[nodiscard]] std::vector<Precise> precisely(std::span<const double> inputs) const;

 private:
  struct Instruction {
    Op op;
    std::uint32_t left;
    std::uint32_t right;
    double factor;
  };
  struct Output {
    std::uint32_t slot;
    double coefficient;
  };
  class SweepMemory;
  template <std::size_t Width>
  static void execute(const Instruction& instruction, const double* left, const double* right,
                      double* target);
  template <std::size_t Width>
  void execute(double* slots, std::size_t first = 0) const;

  std::size_t input_count_ = 0;  // slot 0 holds 1, then come the inputs, then one slot an instruction
  std::vector<Instruction> instructions_;
  /// For each input, the first instruction that depends on it or on a later one; then the end.
  std::vector<std::size_t> first_users_ = {0};
  std::vector<Output> outputs_;
  /// For each slot, a bit for each input that it depends on.
  std::vector<std::uint64_t> sources_;
  /// Tells this tape and its copies from all others.
  std::uint64_t serial_ = 0;
};

}  // namespace kamscan::symbolic
