#include <fmt/format.h>

#include <cmath>
#include <random>

#include "base/text.hpp"
#include "equations/formula/parser.hpp"
#include "physics/from_file/factoring.hpp"
#include "physics/from_file/formulas.hpp"
#include "physics/geodesic/geodesic_model.hpp"

namespace kamscan::testing {
namespace {

constexpr const char* schwarzschild = R"toml(kind = "metric"
coordinates = ["r", "theta"]
inner_radius = "2*m"
[parameters]
m = 1.0
[define]
f = "1 - 2*m/r"
[metric]
tt = "-f"
tphi = "0"
phiphi = "r^2 * sin(theta)^2"
rr = "1/f"
thetatheta = "r^2"
)toml";

/// With the horizon at r = 1 + kappa, in the coordinates of the built-in model.
constexpr const char* kerr_in_weyl_form = R"toml(kind = "metric"
coordinates = ["rho", "z"]
spheroidal = ["X", "y"]
kappa2 = "1 - q^2"
[parameters]
q = 0.9
[define]
p = "sqrt(1 - q^2)"
x = "X / p"
A = "p^2*x^2 + q^2*y^2 - 1"
f = "A / ((p*x + 1)^2 + q^2*y^2)"
omega = "-2*q * (p*x + 1) * (1 - y^2) / A"
exp2gamma = "A / (X^2 - (1 - q^2) * y^2)"
[metric]
tt = "-f"
tphi = "f * omega"
phiphi = "rho^2/f - f * omega^2"
rhorho = "exp2gamma / f"
zz = "exp2gamma / f"
)toml";

/// u'', v'', C' and tau' of the quickest variant. The parameters are the model's, E and Lz.
std::vector<double> forces_at(const Model& model, std::vector<double> parameters, double u, double v) {
  const Dynamics dynamics = model.dynamics({});
  Exprs inputs = dynamics.parameters;
  for (const Expr& variable : dynamics.variables()) inputs.push_back(variable);
  parameters.insert(parameters.end(), {0, u, v, 0.1, 0.7, 5});
  const Exprs outputs{dynamics.accelerations[0], dynamics.accelerations[1], dynamics.first_order_rates[0],
                      dynamics.clock_rates[0]};
  return symbolic::Tape(inputs, outputs)(parameters);
}

std::string with_bump(const std::string& bump) {
  return edited(schwarzschild, R"("-f")", fmt::format(R"toml("-f * (1 + ({}) / r^3)")toml", bump));
}

TEST(MetricFile, WeylFormIsExactOnTheErgosurface) {
  const auto formula = model_of(kerr_in_weyl_form);
  const auto kerr = open_model("kerr");
  for (const double offset : {3.0, 1e-7, 0.0}) {
    const double u = 1 / (std::sqrt(1 - 0.81 * 0.25) + offset);
    EXPECT_THAT(forces_at(*formula, {0.9, 0.95, 2}, u, 0.5),
                ::testing::Pointwise(::testing::DoubleNear(1e-12), forces_at(*kerr, {0.9, 0.95, 2}, u, 0.5)));
  }
}

TEST(MetricFile, EvenFunctionsOfThetaLeaveNoRoot) {
  for (const char* bump :
       {"sin(theta)^4", "cos(2*theta)", "sin(theta) * r * sin(3*theta) / r", "sin(2*theta)^2",
        "(sin(theta) + m*sin(theta)^3) * sin(-theta)", "exp(sin(theta)^2)", "tan(theta)^2 * cos(theta)^4"}) {
    for (const symbolic::NodePtr& node :
         topological_order(model_of(with_bump(bump))->dynamics({}).accelerations))
      EXPECT_NE(node->op, symbolic::Op::sqrt) << bump;
  }
}

TEST(MetricFile, EveryWayToWriteAFunctionOfThetaGivesTheSameForces) {
  const std::pair<const char*, const char*> equals[] = {
      {"cos(4*theta)", "1 - 8 * sin(theta)^2 * cos(theta)^2"},
      {"sin(3*theta)", "3*sin(theta) - 4*sin(theta)^3"},
      {"sin(theta - pi/2)^2", "cos(theta)^2"},
      {"2 * sin(theta/2) * cos(theta/2)", "sin(theta)"},
      {"(theta - pi/2)^2", "asin(cos(theta))^2"}};
  for (const auto& [one, other] : equals) {
    EXPECT_THAT(forces_at(*model_of(with_bump(one)), {1, 0.95, 3}, 0.2, -0.6),
                ::testing::Pointwise(::testing::DoubleNear(1e-12),
                                     forces_at(*model_of(with_bump(other)), {1, 0.95, 3}, 0.2, -0.6)))
        << one;
  }
  EXPECT_TRUE(
      std::isfinite(forces_at(*model_of(with_bump("sin(theta)^3")), {1, 0.95, 0}, 0.2, 1 + 1e-12)[1]));
}

TEST(MetricFile, FactoringKeepsTheValueOfRandomFormulas) {
  const Symbols p;
  const Exprs inputs{p.u, p.v, Expr::variable("a")};
  std::mt19937 random(2103);
  for (int trial = 0; trial < 300; ++trial) {
    // All are positive, so that rounding stays small and every root exists.
    Exprs pool{1 / p.u, square(p.v), sqrt(p.s), inputs[2], 3};
    const auto any = [&] { return pool[random() % pool.size()]; };
    for (int step = 0; step < 16; ++step) {
      const Expr a = any();
      const Expr b = any();
      const Exprs choices{a + b, a + 0.3 * b, a * b, a / b, sqrt(a), atan(a), square(a + b) - square(a) / 2};
      pool.push_back(choices[random() % choices.size()]);
    }
    const Expr divisor = any() + any();
    const Expr formula = divisor * pool.back() + divisor * any();
    user_models::Factoring algebra;
    const Exprs forms{formula, algebra.factored(formula), algebra.collapsed(formula),
                      algebra.split(formula, divisor), algebra.split(formula, any())};
    const std::vector<double> values = symbolic::Tape(inputs, forms)(std::vector{0.37, -0.61, 1.3});
    for (const double value : values) ASSERT_NEAR(value / values[0], 1, 1e-11) << "trial " << trial;
  }
}

TEST(MetricFile, FaultsAreNamedWithTheirLine) {
  const std::tuple<const char*, const char*, const char*> faults[] = {
      {"inner_radius = \"2*m\"\n", "", "file.toml:2:1: the file lacks 'inner_radius'"},
      {"\"2*m\"", "\"2*m*sin(theta)\"", "not on the coordinates"},
      {"m = 1.0", "m = 1.0\nE = 1", "file.toml:6:1: 'E' already names"},
      {"m = 1.0", "m = 1.0\nLz = 1", "'Lz' already names"},
      {"m = 1.0", "m = 1.0\nmegno = 1", "'megno' already names"},
      {"m = 1.0", "m = 1.0\nr = 1", "'r' is already a variable"},
      {"\"-f\"", "\"f\"", "does not have the signature (-+++)"},
      {"rr =", "rhorho =", "unknown key 'rhorho'"},
      {"rr = \"1/f\"\n", "", "lacks 'rr'"},
      {"\"theta\"]", "\"z\"]", "the coordinates of a metric are"},
      {"[parameters]", "kappa2 = 1\n[parameters]", "'kappa2' goes with"},
      {"\"metric\"", "\"action-angle\"", "kamscan average"}};
  for (const auto& [from, to, message] : faults)
    EXPECT_THAT(fault_of(edited(schwarzschild, from, to)), HasSubstr(message));

  std::string negated = edited(schwarzschild, "\"-f", "\"f");
  for (const std::string key : {"phiphi = \"", "rr = \"", "thetatheta = \""})
    negated = edited(negated, key, key + "-");
  EXPECT_THAT(fault_of(negated), HasSubstr("(+---); change the sign of every component"));
}

TEST(MetricFile, ParametersThatSpoilTheMetricAreRefused) {
  const auto refusal = [](const std::string& line, const std::string& formula) {
    return complaint([&] { run_line("scan " + line + " E=0.95 Lz=3.7 r=8", formula); });
  };
  EXPECT_THAT(refusal("examples/kerr.toml a=1.1", ""), HasSubstr("with a=1.1 inner_radius is not a number"));
  EXPECT_THAT(refusal("file.toml m=0.9", with_bump("(m - 1) * sqrt(cos(theta))")),
              HasSubstr("with m=0.9 the metric has no value below the equator"));
  EXPECT_THAT(refusal("examples/kerr", ""), HasSubstr("Did you mean the file examples/kerr.toml?"));
  EXPECT_THAT(refusal("absent.toml", ""), HasSubstr("there is no formula file"));
}

TEST(MetricFile, OnlyAConstantCalledAIsTheSpin) {
  EXPECT_EQ(
      model_of(edited(schwarzschild, "[metric]", "a = \"m/2\"\n[metric]"))->info().forms[0].derived.size(),
      1U);
  EXPECT_TRUE(
      model_of(edited(schwarzschild, "[metric]", "a = \"m/r\"\n[metric]"))->info().forms[0].derived.empty());
}

}  // namespace
}  // namespace kamscan::testing
