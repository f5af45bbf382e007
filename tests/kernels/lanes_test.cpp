#include "kernels/math/lanes.hpp"

#include <gtest/gtest.h>

#include <random>

namespace kamscan::kernel {
namespace {

template <class Real>
class LaneFunctions : public ::testing::Test {
 protected:
  /// Against the C library's long double, to four roundings of the value, and of the argument if `periodic`.
  template <class Function>
  static void check(Function function, bool periodic, double largest) {
    std::mt19937 random(2103);  // NOLINT(bugprone-random-generator-seed): the same numbers in every run
    std::uniform_real_distribution<double> exponent(-10, std::log10(largest));
    for (int round = 0; round < 2000; ++round) {
      Lanes<Real> x{};
      for (int lane = 0; lane < lane_count<Real>; ++lane)
        x[lane] = static_cast<Real>(std::pow(10, exponent(random)) * (random() % 2 == 0 ? 1 : -1));
      const Lanes<Real> found = function(x);
      const long double exact = function(static_cast<long double>(x[0]));
      const long double size = std::abs(exact) + (periodic ? 1e-3 * std::abs(x[0]) : 0);
      ASSERT_LE(std::abs(found[0] - exact), 4 * std::numeric_limits<Real>::epsilon() * size) << x[0];
      ASSERT_EQ(found[0], function(all<Lanes<Real>>(x[0]))[0]) << "depends on its neighbours at " << x[0];
    }
  }
};
using Reals = ::testing::Types<double, float>;
TYPED_TEST_SUITE(LaneFunctions, Reals, );

TYPED_TEST(LaneFunctions, KeepTheirDigits) {
  this->check([](auto x) { return sin(x); }, true, 1e4);
  this->check([](auto x) { return cos(x); }, true, 1e4);
  this->check([](auto x) { return tanh(x); }, false, 1e4);
  this->check([](auto x) { return sinh(x); }, false, 80);
  this->check([](auto x) { return asinh(x); }, false, 1e30);
  this->check([](auto x) { return atan(x); }, false, 1e30);
  this->check([](auto x) { return atan2(x, x * x - 2); }, true, 1.2);
}

}  // namespace
}  // namespace kamscan::kernel
