#include "equations/formula/parser.hpp"

#include <gmock/gmock.h>

#include <cmath>
#include <numbers>

#include "equations/formula/functions.hpp"
#include "equations/formula/limits.hpp"
#include "equations/symbolic/derivative.hpp"
#include "equations/symbolic/tape.hpp"

namespace kamscan::formula {
namespace {

using symbolic::Expr;
using symbolic::Exprs;
using ::testing::HasSubstr;

Expr parse_in_x(std::string_view formula) {
  return parse_formula(formula, {{"x", Expr::variable("x")}, {"a", 3}, {"theta", 5}, {"Δ1", 7}});
}

double value_at(const Expr& expression, double x) {
  return symbolic::Tape(Exprs{Expr::variable("x")}, Exprs{expression})(std::vector{x}).front();
}

/// "offset: message"
std::string refusal_of_formula(std::string_view formula) {
  try {
    parse_in_x(formula);
  } catch (const FormulaError& error) {
    return std::to_string(error.offset()) + ": " + error.what();
  }
  return "accepted";
}

TEST(Parser, FollowsTheUsualPrecedence) {
  const std::pair<const char*, double> cases[] = {
      {"1 + x*3", 7}, {"-x^2", -4},   {"(-x)^2", 4},    {"x^3^2", 512},      {"x**3", 8},
      {"x^-2", 0.25}, {"8/x/2", 2},   {"8/x*2", 8},     {"1 - x - 3", -4},   {"1/2", 0.5},
      {"a*-x", -6},   {"+x - -x", 4}, {"pow(x, a)", 8}, {"(-x)^-3", -0.125}, {"2^x * a", 12},
      {".5e1*x", 10}, {"1.5D1", 15},  {"5.*^-1*x", 1},  {" x\n\t+ 1 ", 3}};
  for (const auto& [formula, value] : cases)
    EXPECT_DOUBLE_EQ(value_at(parse_in_x(formula), 2), value) << formula;
}

TEST(Parser, TakesTextPastedFromAPaper) {
  EXPECT_DOUBLE_EQ(value_at(parse_in_x("Δ1\u00a0− 2×x – a·x"), 2), -3);
  EXPECT_EQ(parse_in_x("π").coefficient(), std::numbers::pi);
  EXPECT_EQ(parse_in_x("1e−3").coefficient(), 1e-3);
  const std::pair<const char*, double> cases[] = {
      {"-x²", -4},
      {"x⁻³ + 10¹²", 1e12 + 0.125},
      {"a*{1 + [x - (1 - a)]/2}", 9},
      {"x^{a + 1}", 16},
      {"||x - a| - θ|*|-x|", 8},
      {"√(x + Δ₁)", 3},
      {"𝑎∗𝑥 + 𝜃 + ∆1 + Delta_1", 25},
      {"sin²(x) + cos^2(x)", 1},
      {"e^(2*x)", std::exp(4)},
      {"arcosh(x) + artanh(1/x)", std::acosh(2) + std::atanh(0.5)},
      {"sgn(x - a) + max(x, a, 1) + min(x, a)", 4}};
  for (const auto& [formula, value] : cases)
    EXPECT_DOUBLE_EQ(value_at(parse_in_x(formula), 2), value) << formula;
}

TEST(Parser, TakesTheInputFormOfMathematica) {
  const std::pair<const char*, double> cases[] = {
      {R"(Cos[\[Theta]]^2*Csc[θ]/Sqrt[2 + x])", std::cos(5) / std::tan(5) / 2},
      {R"(Subscript[\[CapitalDelta], 1]*x (* a note *))", 14},
      {"E^(-x^2)/E^x^2*Pi", std::exp(-8) * std::numbers::pi},
      {"Log[x]/E^2 + E", std::numbers::ln2 / std::exp(2) + std::numbers::e},
      {"1.5*^-3*x + 1.`20.*x - 2.5`*^1 + 0``-3.2", -22.997},
      {"1.2\\\n5*Sq\\\n  rt[x + \n 2]", 2.5},
      {"Log[x, 8] + Log10[100] + Log2[x]", 6},
      {"Plus[Times[Rational[1, 2], x, a], Power[x, -2], 1]", 4.25},
      {"Abs[1 - x]*Sign[1 - x] + UnitStep[x] + HeavisideTheta[-x] + CubeRoot[-8]", -2},
      {"ArcTan[-x, a]", std::atan2(3, -2)},
      {"ArcCot[-x]", -std::atan(0.5)},
      {"ArcCoth[x] + ArcSec[x] + ArcSinh[x]", std::atanh(0.5) + std::acos(0.5) + std::asinh(2)},
      {"LegendreP[4, x] + LegendreP[0, x]", (35 * 16 - 30 * 4 + 3) / 8.0 + 1},
      {"Sin[30*Degree]", 0.5}};
  for (const auto& [formula, value] : cases)
    EXPECT_DOUBLE_EQ(value_at(parse_in_x(formula), 2), value) << formula;
}

TEST(Parser, TheAngleOfAPointIsRightInEveryQuadrantAndOnTheAxes) {
  for (const double x : {-3.0, -1e-9, 0.0, 2.0}) {
    for (const double y : {-1.5, -1e-12, 0.0, 1e-12, 4.0}) {
      if (x == 0 && y == 0) continue;
      const Expr angle = parse_formula("atan2(x, c)", {{"x", Expr::variable("x")}, {"c", x}});
      EXPECT_NEAR(value_at(angle, y), std::atan2(y, x), 1e-15) << x << ", " << y;
      if (x == 0) continue;
      EXPECT_NEAR(value_at(derivative(angle, Expr::variable("x")), y) * (x * x + y * y), x, 1e-14);
    }
  }
}

TEST(Parser, TheArcCotangentOfPapersIsSmoothAtZero) {
  const Expr angle = parse_in_x("arccot(x)");
  EXPECT_DOUBLE_EQ(value_at(angle, 0), std::numbers::pi / 2);
  EXPECT_DOUBLE_EQ(value_at(derivative(angle, Expr::variable("x")), 0), -1);
}

TEST(Parser, EveryFunctionAndItsSlopeEqualTheStandardLibrary) {
  using Real = long double;
  struct Case {
    std::string name;
    Real (*reference)(Real);
    std::vector<double> points;
  };
  const std::vector<double> positive{1e-9, 0.3, 40};
  const std::vector<double> any{-7.5, -0.4, 1e-9, 0.9, 30};
  const std::vector<double> unit{-0.999999, -0.4, 1e-9, 0.7, 0.999999};
  const std::vector<double> beyond_one{-1e9, -2.5, 1.1, 40};
  const Case cases[] = {{"sqrt", sqrtl, positive},
                        {"cbrt", cbrtl, any},
                        {"exp", expl, any},
                        {"log", logl, positive},
                        {"ln", logl, positive},
                        {"abs", fabsl, any},
                        {"sin", sinl, any},
                        {"cos", cosl, any},
                        {"tan", tanl, any},
                        {"cot", [](Real x) { return 1 / tanl(x); }, any},
                        {"sec", [](Real x) { return 1 / cosl(x); }, any},
                        {"csc", [](Real x) { return 1 / sinl(x); }, any},
                        {"asin", asinl, unit},
                        {"acos", acosl, unit},
                        {"atan", atanl, any},
                        {"sinh", sinhl, any},
                        {"cosh", coshl, any},
                        {"tanh", tanhl, any},
                        {"coth", [](Real x) { return 1 / tanhl(x); }, any},
                        {"sech", [](Real x) { return 1 / coshl(x); }, any},
                        {"asinh", asinhl, any},
                        {"acosh", acoshl, {1.000001, 1.5, 1e8}},
                        {"atanh", atanhl, unit},
                        {"csch", [](Real x) { return 1 / sinhl(x); }, any},
                        {"acoth", [](Real x) { return atanhl(1 / x); }, beyond_one},
                        {"asech", [](Real x) { return acoshl(1 / x); }, {1e-9, 0.3, 0.9}},
                        {"acsch", [](Real x) { return asinhl(1 / x); }, any},
                        {"arccot", [](Real x) { return atan2l(1, x); }, {-1e9, -0.4, 0, 0.9, 1e6}},
                        {"acot", [](Real x) { return atanl(1 / x); }, any},
                        {"asec", [](Real x) { return acosl(1 / x); }, beyond_one},
                        {"acsc", [](Real x) { return asinl(1 / x); }, beyond_one},
                        {"log10", log10l, positive},
                        {"log2", log2l, positive},
                        {"sign", [](Real x) { return copysignl(1, x); }, any},
                        {"heaviside", [](Real) { return 1.0L; }, positive}};
  EXPECT_EQ(std::size(cases) + 5, functions().size());  // all but those of several arguments
  for (const auto& [name, reference, points] : cases) {
    const Expr function = parse_in_x(name + "(x)");
    for (const double x : points) {
      EXPECT_NEAR(static_cast<double>(value_at(function, x) / reference(x)), 1, 2e-15) << name << " at " << x;
    }
    const double x = points[1];
    const auto slope = static_cast<double>((reference(x + 1e-7L) - reference(x - 1e-7L)) / 2e-7L);
    EXPECT_NEAR(value_at(derivative(function, Expr::variable("x")), x), slope, 1e-10) << name;
  }
}

TEST(Parser, InverseFunctionsReachTheEndsOfTheirDomains) {
  EXPECT_DOUBLE_EQ(value_at(parse_in_x("asin(x)"), -1), -std::numbers::pi / 2);
  EXPECT_DOUBLE_EQ(value_at(parse_in_x("acos(-x)"), 1), std::numbers::pi);
  EXPECT_EQ(value_at(parse_in_x("acos(x) + acosh(x) + cbrt(x - 1)"), 1), 0);
  EXPECT_TRUE(std::isnan(value_at(parse_in_x("asin(x)"), 1.01)));
}

TEST(Parser, NamesTheCauseAndTheFix) {
  const std::pair<const char*, const char*> cases[] = {
      {"2x", "1: an operator is missing; for a product write 2*x"},
      {"a (x + 1)", "2: an operator is missing; for a product write a*("},
      {"(x)(x)", "3: an operator is missing"},
      {"1 + ax", "4: unknown name 'ax'; for a product write a*x"},
      {"thetta", "0: unknown name 'thetta'; did you mean 'theta'?"},
      {"e^2*x", "0: unknown name 'e'; define it, or for Euler's number write exp(2)"},
      {"x - E^2", "4: unknown name 'E'"},
      {"I*x", "formulas are real"},
      {"a[x]", "for a definition its name alone"},
      {"omega", "add it to [parameters] or [define]"},
      {"sqtr(x)", "unknown function 'sqtr'"},
      {"arctan(x, a)", "the angle of a point is atan2(y, x)"},
      {"log(x, a)", "takes one argument, not 2"},
      {"LegendreP[x, a]", "a whole number from 0 to 100"},
      {"besselj(x)", "the functions are sqrt, cbrt"},
      {"Sin[x)", "5: ']' is needed here, to close '['"},
      {"|x", "0: this '|' is never closed"},
      {"sin^-1(x)", "name the inverse function"},
      {"sin⁻¹(x)", "name the inverse function"},
      {"sin x", "write sin(x)"},
      {"pow(x)", "takes two arguments, not 1"},
      {"0,5*x", "1: unexpected ','; a decimal number takes a point"},
      {"1.2.3", "only one decimal point"},
      {"a*(x + 1", "2: this '(' is never closed"},
      {"x)", "1: this ')' closes nothing"},
      {"x + ", "3: the formula ends"},
      {"x * / a", "4: a number, a name or '(' is needed before '/'"},
      {" ", "the formula is empty"},
      {"x; rm", "1: ';' cannot stand"},
      {"1/(x - x)", "1: this divides by zero"},
      {"x + sqrt(-1)", "4: this gives a constant that is not a finite"},
      {"atan(log(0))", "5: this gives a constant"},
      {"(-2)^.5", "4: this gives a constant"},
      {"10^400 * 0", "2: this gives a constant"},
      {"1e200*x + 1e-200*sin(x)", "8: this gives a constant"},
      {"x*1e999", "2: '1e999'"},
      {"nan", "unknown name"}};
  for (const auto& [formula, message] : cases) EXPECT_THAT(refusal_of_formula(formula), HasSubstr(message));
}

TEST(Parser, LimitsNesting) {
  const auto bracketed = [](int depth) { return std::string(depth, '(') + "x" + std::string(depth, ')'); };
  EXPECT_EQ(refusal_of_formula(bracketed(limits::formula_nesting)), "accepted");
  std::string tower;
  for (int i = 0; i < 1000; ++i) tower += "x^";
  for (const auto& deep :
       {bracketed(limits::formula_nesting + 1), std::string(100000, '-') + "x", tower + "x"}) {
    EXPECT_THAT(refusal_of_formula(deep), HasSubstr("nested more than 100 deep"));
  }
}

TEST(Parser, CountsPowersAsTheyAreWrittenOut) {
  std::string sum = "0";
  for (int i = 1; i <= 1100; ++i) sum += "+(x+" + std::to_string(i) + ")^1023";
  EXPECT_THAT(refusal_of_formula(sum), HasSubstr("more than 20000 operations"));
}

}  // namespace
}  // namespace kamscan::formula
