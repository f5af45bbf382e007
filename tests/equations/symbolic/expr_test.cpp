#include "equations/symbolic/expr.hpp"

#include <gtest/gtest.h>

#include <cmath>

#include "equations/symbolic/derivative.hpp"
#include "equations/symbolic/tape.hpp"

namespace kamscan::symbolic {
namespace {

class Symbolic : public ::testing::Test {
 protected:
  const Expr x = Expr::variable("x");
  const Expr y = Expr::variable("y");

  [[nodiscard]] double at(const Expr& expression, double x_value, double y_value = 0) const {
    return Tape(Exprs{x, y}, Exprs{expression})(std::vector{x_value, y_value}).front();
  }
};

TEST_F(Symbolic, SharesEqualSubexpressions) {
  EXPECT_TRUE((sin(x + y) * y).same_as(y * sin(y + x)));
  EXPECT_FALSE((x - y).same_as(y - x));
  EXPECT_TRUE((exp(x) - exp(x)).is_zero());
  EXPECT_TRUE((3 * x / x).same_as(3));
}

TEST_F(Symbolic, WholePowersTakeANegativeBase) {
  EXPECT_EQ(at(pow(x, 3), -2), -8);
  EXPECT_EQ(at(pow(x, -1), -2), -0.5);
  EXPECT_EQ(at(pow(x, -2), -2), 0.25);
  EXPECT_EQ(at(pow(1 - 2 * x, -3), 1.5), -0.125);
  EXPECT_EQ(at(pow(x, 0), -2), 1);
}

TEST_F(Symbolic, RealPowers) {
  EXPECT_DOUBLE_EQ(at(pow(x, 1.5), 4), 8);
  EXPECT_DOUBLE_EQ(at(pow(x, -2.5), 4), 1.0 / 32);
  EXPECT_DOUBLE_EQ(at(pow(x, y), 8, 1.0 / 3), 2);
  EXPECT_DOUBLE_EQ(at(derivative(pow(x, y), y), 2, 3), 8 * std::log(2));
}

TEST_F(Symbolic, HigherDerivativesAreExact) {
  Expr slope = 1 / (1 - x);
  for (int order = 1; order <= 5; ++order) slope = derivative(slope, x);
  EXPECT_DOUBLE_EQ(at(slope, 0.5), 120 * 64);  // 5! / (1 - x)^6

  const Expr harmonic = log(x * x + y * y);
  const Expr laplacian = derivative(derivative(harmonic, x), x) + derivative(derivative(harmonic, y), y);
  EXPECT_NEAR(at(laplacian, 0.7, -1.3), 0, 1e-15);
}

TEST_F(Symbolic, SubstitutesAllAtOnce) {
  const Expr swapped = substitute(Exprs{x / exp(y)}, {{x, y}, {y, 2 * x}}).front();
  EXPECT_DOUBLE_EQ(at(swapped, 0.5, 3), 3 / std::exp(1));
  EXPECT_TRUE(depends_on(swapped, x));
  EXPECT_FALSE(depends_on(substitute(Exprs{swapped}, {{x, 1}}).front(), x));
}

TEST_F(Symbolic, TapeRefusesAMissingInput) {
  EXPECT_THROW(Tape(Exprs{x}, Exprs{x * y}), std::logic_error);
  EXPECT_THROW(static_cast<void>(Tape(Exprs{x}, Exprs{x})(std::vector{1.0, 2.0})), std::logic_error);
}

TEST_F(Symbolic, FreesALongChainWithoutOverflowingTheStack) {
  Expr chain = sin(x);
  const std::weak_ptr<const Node> innermost = chain.node();
  for (int link = 0; link < 300000; ++link) chain = sin(chain);
  chain = 0;
  EXPECT_TRUE(innermost.expired());
}

}  // namespace
}  // namespace kamscan::symbolic
