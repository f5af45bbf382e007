#include "base/numerics.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <numbers>

namespace kamscan {
namespace {

TEST(Numerics, ABoundaryIsTheLastPlaceInside) {
  const auto profile = [](double x) { return 2 - x * x; };
  for (const double outside : {5.0, -5.0}) {
    const double last = last_positive(0, outside, profile);
    EXPECT_GT(profile(last), 0);
    EXPECT_LE(profile(std::nextafter(last, outside)), 0);
    EXPECT_EQ(last, boundary(0, outside, [&](double x) { return profile(x) > 0; }));
  }
  EXPECT_NEAR(last_positive(0, 5, [](double x) { return 1 + std::sqrt(3 - x); }), 3, 1e-15);  // NaN beyond
}

TEST(Numerics, FindsAMinimumAndAnIntegral) {
  EXPECT_NEAR(least_between(2, 4, [](double x) { return std::cos(x); }), std::numbers::pi, 1e-7);
  EXPECT_NEAR(integral(0, 1, [](double x) { return 1e-4 / (1e-8 + x * x); }), std::atan(1e4), 1e-14);
}

}  // namespace
}  // namespace kamscan
