#pragma once

#include <type_traits>

#include "kernels/integrate/prince_dormand6.hpp"
#include "kernels/integrate/verner9.hpp"

namespace kamscan::kernel {

/// A Runge-Kutta formula rewritten for q'' = f: positions are formed from the stage accelerations with the
/// weights w A, so stage velocities need not be stored. The result is the same as that of the plain formula.
template <class Formula>
struct Nystrom {
  static constexpr int stages = Formula::stages;
  using Row = typename Formula::Row;

  struct Weights {
    Row once{};   ///< For velocities and variables of first order.
    Row twice{};  ///< For positions.
    double sum = 0;
  };

  // The rows of `weights` that follow the stages.
  static constexpr int result = stages;
  static constexpr int error = stages + 1;

  static constexpr auto weights = [] {
    // Sums that the order conditions make zero come out as rounding errors.
    const auto cleaned = [](long double x) { return -1e-14L < x && x < 1e-14L ? 0 : static_cast<double>(x); };
    std::array<Weights, stages + 2> rows{};
    for (int i = 0; i < stages; ++i) rows[i].once = Formula::a[i];
    rows[result].once = Formula::b;
    rows[error].once = Formula::error;
    for (Weights& row : rows) {
      long double sum = 0;
      for (int j = 0; j < stages; ++j) {
        long double twice = 0;
        for (int k = 0; k < stages; ++k) twice += static_cast<long double>(row.once[k]) * Formula::a[k][j];
        row.twice[j] = cleaned(twice);
        sum += row.once[j];
      }
      row.sum = cleaned(sum);
    }
    rows[result].sum = 1;
    return rows;
  }();

  /// Where each stage is stored. A stage takes the place of one that no later row reads; the first keeps its
  /// own.
  static constexpr auto slot = [] {
    std::array<int, stages> last_reader{};
    for (int i = 0; i < stages + 2; ++i) {
      for (int j = 0; j < stages; ++j) {
        if (weights[i].once[j] != 0 || weights[i].twice[j] != 0) last_reader[j] = i;
      }
    }
    std::array<int, stages> places{};
    std::array<int, stages> busy_until{};
    for (int j = 0; j < stages; ++j) {
      while (busy_until[places[j]] > j) ++places[j];
      busy_until[places[j]] = last_reader[j];
    }
    return places;
  }();
  static constexpr int slots = [] {
    int count = 0;
    for (const int each : slot) count = each < count ? count : each + 1;
    return count;
  }();
};

/// Single precision has looser tolerances, at which a lower order takes less work.
template <class Real>
using MethodFor = Nystrom<std::conditional_t<std::is_same_v<Real, float>, PrinceDormand6, Verner9>>;

}  // namespace kamscan::kernel
