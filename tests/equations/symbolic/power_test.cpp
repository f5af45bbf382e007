#include <gmock/gmock.h>

#include <cmath>

#include "equations/symbolic/derivative.hpp"
#include "equations/symbolic/tape.hpp"

namespace kamscan::symbolic {
namespace {

/// The value and three derivatives by x, which are taken in both modes.
std::vector<double> taylor_terms(const Expr& formula, double x_value, double n_value) {
  const Exprs inputs{Expr::variable("x"), Expr::variable("n")};
  Exprs terms{formula, gradient(formula, inputs)[0]};
  terms.push_back(derivative(terms.back(), inputs[0]));
  terms.push_back(gradient(terms.back(), inputs)[0]);
  return Tape(inputs, terms)(std::vector{x_value, n_value});
}

TEST(Power, AWholeParameterTakesAnyBase) {
  const Expr base = 3 * Expr::variable("x");
  for (int n = -3; n <= 5; ++n) {
    for (const double x : {-2.5, -1e-9, 0.0, 0.7}) {
      if (n < 0 && x == 0) continue;
      const std::vector<double> found = taylor_terms(pow(base, Expr::variable("n")), x, n);
      const std::vector<double> expected = taylor_terms(pow(base, n), x, n);
      for (std::size_t k = 0; k < found.size(); ++k)
        EXPECT_NEAR(found[k], expected[k], 1e-14 * std::abs(expected[k])) << x << "^" << n << ", order " << k;
    }
  }
}

TEST(Power, AnotherExponentHasNoValueAtANegativeBase) {
  const Expr power = pow(Expr::variable("x"), Expr::variable("n"));
  EXPECT_TRUE(std::isnan(taylor_terms(power, -2, 2.5)[0]));
  EXPECT_THAT(taylor_terms(power, 0, 3.5), ::testing::Each(0));
  EXPECT_THAT(taylor_terms(pow(0, Expr::variable("n")) * exp(Expr::variable("x")), 1, 2), ::testing::Each(0));
  EXPECT_EQ(taylor_terms(pow(-2, Expr::variable("n")), 0, 3)[0], -8);
}

TEST(Power, AHighPowerOfARatioNeitherUnderflowsNorOverflows) {
  for (const double scale : {1e-5, 1e5}) {
    const std::vector<double> terms = taylor_terms(pow(Expr::variable("x") / scale, 100), 2 * scale, 0);
    EXPECT_NEAR(terms[0] / std::pow(2, 100), 1, 1e-13);
    EXPECT_NEAR(terms[1] * scale / std::pow(2, 99), 100, 1e-11);
  }
}

TEST(Tape, BoundsItsRoundingWithMoreDigits) {
  const Expr x = Expr::variable("x");
  const Tape tape(Exprs{x}, Exprs{exp(x) - 1});
  const std::vector inputs{1e-7};
  const Tape::Precise precise = tape.precisely(inputs)[0];
  EXPECT_NEAR(static_cast<double>(precise.value), std::expm1(1e-7), 2e-19);
  EXPECT_GE(precise.rounding, std::abs(tape(inputs)[0] - std::expm1(1e-7)));
  EXPECT_LT(precise.rounding, 4e-16);
}

}  // namespace
}  // namespace kamscan::symbolic
