#pragma once

#include <array>

#include "support/equal_accuracy.hpp"

namespace kamscan::bench {

/// Regular orbits of a spinning particle, as a peer needs them.
struct SpinningStarts {
  /// In Schwarzschild, 0.
  double a = 0;
  double momentum = 0;
  /// r, -cos(theta), and p1, p2, p3, b1, b2, b3 in Carter's frame.
  std::vector<std::array<double, 8>> states;
};

/// Boost.Odeint's RKF78 in proper time, on five variables in Schwarzschild and eight in Kerr.
Contender odeint_contender(const SpinningStarts& starts);
/// The same in long double, at a tolerance of 1e-17.
std::vector<double> exact_positions(const SpinningStarts& starts);

}  // namespace kamscan::bench
