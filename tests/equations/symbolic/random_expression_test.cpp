#include <gtest/gtest.h>
#include <rapidcheck.h>

#include <cmath>
#include <vector>

#include "equations/symbolic/derivative.hpp"
#include "equations/symbolic/tape.hpp"

namespace kamscan::symbolic {
namespace {

struct RandomStep {
  int operation;
  std::size_t left;
  std::size_t right;
  double scale;
};

/// Runs the same smooth, bounded program on expressions and, as the reference, on long doubles.
template <class Number>
Number run_program(const std::vector<RandomStep>& program, const Number& x, const Number& y) {
  using std::abs, std::asinh, std::atan, std::cos, std::exp, std::log, std::pow, std::sin, std::sinh,
      std::sqrt, std::tanh;
  std::vector<Number> values{x, y};
  Number total = 0;
  for (const auto& [operation, left, right, scale] : program) {
    const Number a = scale * values[left];
    const Number b = values[right];
    const Number choices[] = {(a + b) / 3,
                              (a - scale) / 3,
                              tanh(a * b),
                              b / (2 + a * a),
                              sqrt(1 + a * a) / 2,
                              exp(-a * a),
                              log(2 + sin(a)),
                              cos(a - b),
                              sinh(sin(a)),
                              atan(a),
                              asinh(a),
                              abs(cos(a) - 2) / 2,
                              pow(sin(a) - 2, -3),
                              pow(2 + cos(a), -1.5),
                              pow(2 + cos(a), sin(b)) / 2};
    values.push_back(choices[operation]);
    total += values.back();
  }
  return total;
}

struct RandomExpression {
  std::vector<RandomStep> program;
  Exprs variables{Expr::variable("x"), Expr::variable("y")};
  std::vector<double> point{*rc::gen::inRange(-100, 100) / 97.0, *rc::gen::inRange(-100, 100) / 89.0};
  Expr value;

  RandomExpression() {
    const std::size_t length = *rc::gen::inRange<std::size_t>(1, 10);
    for (std::size_t known = 2; known < length + 2; ++known) {
      const auto operand = rc::gen::resize(100, rc::gen::inRange<std::size_t>(0, known));
      program.push_back({*rc::gen::resize(100, rc::gen::inRange(0, 15)), *operand, *operand,
                         *rc::gen::element(1.0, -1.0, 0.5, 1.3, -0.7, 0.0)});
    }
    value = run_program(program, variables[0], variables[1]);
  }

  [[nodiscard]] long double reference(long double dx, long double dy) const {
    return run_program(program, point[0] + dx, point[1] + dy);
  }

  /// A central difference of fourth order.
  [[nodiscard]] long double slope(long double dx, long double dy) const {
    constexpr long double h = 1e-4L;
    const auto change = [&](long double t) {
      return reference(t * dx, t * dy) - reference(-t * dx, -t * dy);
    };
    return (8 * change(h) - change(2 * h)) / (12 * h);
  }

  [[nodiscard]] std::vector<double> evaluate(const Exprs& outputs) const {
    return Tape(variables, outputs)(point);
  }
};

TEST(RandomExpressions, EqualPlainArithmetic) {
  EXPECT_TRUE(rc::check([] {
    const RandomExpression sample;
    RC_ASSERT(std::abs(sample.evaluate({sample.value})[0] - sample.reference(0, 0)) < 1e-13L);
  }));
}

TEST(RandomExpressions, GradientEqualsFiniteDifferences) {
  EXPECT_TRUE(rc::check([] {
    const RandomExpression sample;
    const std::vector<double> slopes = sample.evaluate(gradient(sample.value, sample.variables));
    RC_ASSERT(std::abs(slopes[0] - sample.slope(1, 0)) < 1e-10L);
    RC_ASSERT(std::abs(slopes[1] - sample.slope(0, 1)) < 1e-10L);
  }));
}

TEST(RandomExpressions, DirectionalDerivativeEqualsFiniteDifferences) {
  EXPECT_TRUE(rc::check([] {
    const RandomExpression sample;
    const Exprs change = directional_derivative(Exprs{sample.value}, sample.variables, Exprs{0.75, -0.5});
    RC_ASSERT(std::abs(sample.evaluate(change)[0] - sample.slope(0.75, -0.5)) < 1e-10L);
  }));
}

TEST(RandomExpressions, SweepEqualsSingleEvaluations) {
  EXPECT_TRUE(rc::check([] {
    const RandomExpression sample;
    const Tape tape(sample.variables, Exprs{sample.value});
    std::vector<double> values(*rc::gen::inRange<std::size_t>(0, 20));
    for (std::size_t i = 0; i < values.size(); ++i) values[i] = 0.1 * i - 1;
    const std::vector<double> swept = tape.sweep(std::vector{sample.point[0]}, values).front();
    RC_ASSERT(swept.size() == values.size());
    for (std::size_t i = 0; i < values.size(); ++i) {
      RC_ASSERT(swept[i] == tape(std::vector{sample.point[0], values[i]}).front());
    }
  }));
}

}  // namespace
}  // namespace kamscan::symbolic
