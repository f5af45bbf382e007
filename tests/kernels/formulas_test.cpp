#include <gtest/gtest.h>

#include <cmath>

#include "kernels/integrate/nystrom.hpp"

namespace kamscan::kernel {
namespace {

/// The error after one step of y' = -2 t y^2 from t = 1, whose solution is 1/(1 + t^2), and its estimate.
template <class Formula>
std::array<double, 2> errors_of(double h) {
  typename Formula::Row slopes{};
  std::array<double, 2> errors{0.5 - 1 / (1 + (1 + h) * (1 + h)), 0};
  for (int i = 0; i < Formula::stages; ++i) {
    double t = 1;
    double y = 0.5;
    for (int j = 0; j < i; ++j) {
      t += h * Formula::a[i][j];
      y += h * Formula::a[i][j] * slopes[j];
    }
    slopes[i] = -2 * t * y * y;
    errors[0] += h * Formula::b[i] * slopes[i];
    errors[1] += h * Formula::error[i] * slopes[i];
  }
  return errors;
}

TEST(RungeKuttaPairs, ThatOfSinglePrecisionHasTheOrdersSixAndFive) {
  const auto coarse = errors_of<PrinceDormand6>(0.08);
  const auto fine = errors_of<PrinceDormand6>(0.04);
  EXPECT_NEAR(std::log2(coarse[0] / fine[0]), 7, 0.5);
  EXPECT_NEAR(std::log2(coarse[1] / fine[1]), 6, 0.5);
}

}  // namespace
}  // namespace kamscan::kernel
