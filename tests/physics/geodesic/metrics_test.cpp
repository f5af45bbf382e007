#include <gtest/gtest.h>

#include <cmath>
#include <utility>

#include "base/lists.hpp"
#include "metric.hpp"
#include "physics/builtin/kerr.hpp"
#include "physics/spacetime/geodesic_equations.hpp"
#include "physics/spacetime/static_weyl.hpp"

namespace kamscan::testing {
namespace {

Bindings placed(Bindings parameters, long double x, long double v) {
  parameters.insert({{"@u", 1 / x}, {"@v", v}, {"@carried", 0}, {"@E", 0.9L}, {"@Lz", 2.5L}, {"@mu2", 1}});
  return parameters;
}

double real_value(const Expr& formula, const Bindings& variables) {
  return static_cast<double>(evaluate({formula}, variables)[0].real());
}

/// The sum of the components' sizes, in units of the curvature 1/x^3.
double ricci_size(const Exprs& ricci, const Bindings& parameters, double x, double v) {
  long double sum = 0;
  for (const Complex component : evaluate(ricci, placed(parameters, x, v))) sum += std::abs(component);
  return static_cast<double>(sum) * x * x * x;
}

struct MetricCase {
  std::string name;
  std::string model;
  Bindings parameters;
};

class BuiltinMetric : public ::testing::TestWithParam<MetricCase> {
 protected:
  Spacetime spacetime_ = spacetime_named(GetParam().model);
  Bindings parameters_ = GetParam().parameters;
};

INSTANTIATE_TEST_SUITE_P(
    , BuiltinMetric,
    ::testing::Values(MetricCase{"kerr", "kerr", {{"a", 0.9}}},
                      MetricCase{"msm", "msm", {{"a", 0.999}, {"b", 2.1}}},
                      MetricCase{"msm_imaginary_kappa", "msm", {{"a", 0.6}, {"b", 0.7}}},
                      MetricCase{"tidal", "tidal", {{"Q", 0.004}}},
                      MetricCase{"ring", "ring", {{"ring_mass", 0.7}, {"ring_radius", 6}}},
                      MetricCase{"wald", "wald", {{"a", 0.7}, {"B", 0.1}, {"charge", 2}}},
                      MetricCase{"morgan_disc", "morgan-disc", {{"disc_mass", 0.7}, {"disc_radius", 6.3}}},
                      MetricCase{"kuzmin_disc", "kuzmin-disc", {{"disc_mass", 0.7}, {"disc_radius", 6}}},
                      MetricCase{
                          "kuzmin_disc_of_radius_1", "kuzmin-disc", {{"disc_mass", 0.7}, {"disc_radius", 1}}},
                      MetricCase{"manko_novikov", "manko-novikov", {{"a", 0.9}, {"q", 0.95}}},
                      MetricCase{"manko_novikov_prolate", "manko-novikov", {{"a", -0.3}, {"q", -2}}}),
    [](const auto& each) { return each.param.name; });

TEST_P(BuiltinMetric, SolvesTheVacuumEquations) {
  const Exprs ricci = ricci_tensor(spacetime_);
  for (const auto& [x, v] : {std::pair(7.0, 0.3), {5.9, -0.05}, {13.0, 0.9}, {2.5, -0.6}})
    EXPECT_LT(ricci_size(ricci, parameters_, x, v), 1e-10) << "at x = " << x;
}

TEST_P(BuiltinMetric, HasTheMassTermThatBelongsToItsTime) {
  const Expr w = spacetime_.metric.alpha_w / spacetime_.metric.alpha + spacetime_.metric.plain_w;
  EXPECT_NEAR(
      real_value(2 * derivative(w, Symbols().mass2) / spacetime_.metric.g, placed(parameters_, 7, 0.3)), 1,
      1e-14);
}

TEST_P(BuiltinMetric, IsRegularOnTheAxis) {
  // A small circle has 2 pi times its radius, and no dragging is left on the axis.
  const Tensor metric = lowered(inverse_metric(spacetime_));
  const Expr circle = metric[1][1] / (square(Symbols().s) * metric[3][3]);
  for (const double x : {6.0, 20.0}) {
    for (const double pole : {1, -1}) {
      const Bindings place = placed(parameters_, x, pole * (1 - 1e-8L));
      EXPECT_NEAR(real_value(circle, place), 1, 1e-6);
      EXPECT_NEAR(real_value(metric[0][1], place), 0, 1e-6);
      if (spacetime_.metric.integrated_function) {
        EXPECT_NEAR(real_value(spacetime_.metric.integrated_function->by_u, place), 0, 1e-6);
      }
    }
  }
}

TEST_P(BuiltinMetric, HasTheSameEquationsWithoutItsHints) {
  const auto rates = [&](const Spacetime& spacetime) {
    const Dynamics dynamics = geodesic_dynamics(spacetime, true);
    Bindings state = placed(parameters_, 7, 0.4);
    state.insert({{"@du", 0.1}, {"@dv", 2}, {"@C", 6}});
    return evaluate(chained(chained(dynamics.flow(), dynamics.clock_rates), {dynamics.drift}), state);
  };
  const std::vector<Complex> hinted = rates(spacetime_);
  spacetime_.hints = {};
  const std::vector<Complex> plain = rates(spacetime_);
  for (std::size_t i = 0; i < plain.size(); ++i)
    EXPECT_LE(std::abs(hinted[i] - plain[i]), 1e-12 * std::abs(plain[i])) << i;
}

TEST(VacuumCheck, PassesKerrWithoutAHorizon) {
  const Exprs ricci = ricci_tensor(kerr_with_any_spin());
  for (const double r : {0.4, 1.0, 9.0}) EXPECT_LT(ricci_size(ricci, {{"a", 1.3}}, r, 0.3), 1e-10);
}

TEST(VacuumCheck, NoticesAWrongMetric) {
  const WeylPlace at;
  Spacetime spoiled;
  superpose_on_schwarzschild(spoiled, 1e-6 * (at.rho2 - square(at.z)));  // not harmonic
  EXPECT_GT(ricci_size(ricci_tensor(spoiled), {}, 7, 0.3), 1e-4);
}

void expect_kerr(const std::string& model, const Bindings& parameters, double a) {
  const auto components = [](const std::string& name) {
    const Spacetime spacetime = spacetime_named(name);
    const Tensor inverse = inverse_metric(spacetime);
    return Exprs{inverse[0][0], inverse[0][1], inverse[1][1],
                 inverse[2][2], inverse[3][3], *spacetime.section.kappa2};
  };
  for (const auto& [x, v] : {std::pair(7.0, 0.3), {1.2, -0.8}, {300.0, 0.0}}) {
    const std::vector<Complex> found = evaluate(components(model), placed(parameters, x, v));
    const std::vector<Complex> kerr = evaluate(components("kerr"), placed({{"a", a}}, x, v));
    for (std::size_t i = 0; i < kerr.size(); ++i)
      EXPECT_LE(std::abs(found[i] - kerr[i]), 1e-13 * std::abs(kerr[i])) << model << ", component " << i;
  }
}

TEST(KerrLimit, OfMsmHasAnImaginaryB) {
  expect_kerr("msm", {{"a", 0.625}, {"b", std::sqrt(Complex(0.625 * 0.625 - 1))}}, 0.625);
}
TEST(KerrLimit, OfMsmHasNoRealNeighbourWithAnImaginaryB) {
  const Expr g_tt = lowered(inverse_metric(spacetime_named("msm")))[0][0];
  for (const double b : {0.3, 0.77, 0.79, 2.0})
    EXPECT_GT(std::abs(evaluate({g_tt}, placed({{"a", 0.625}, {"b", Complex(0, b)}}, 2, 0.3))[0].imag()),
              1e-7)
        << b;
}
TEST(KerrLimit, OfMankoNovikov) {
  for (const double a : {0.9, 0.0, -0.4}) expect_kerr("manko-novikov", {{"a", a}, {"q", 0}}, a);
}
TEST(KerrLimit, OfTidalIsSchwarzschild) { expect_kerr("tidal", {{"Q", 0}}, 0); }
TEST(KerrLimit, OfRingIsSchwarzschild) { expect_kerr("ring", {{"ring_mass", 0}, {"ring_radius", 9}}, 0); }

TEST(KerrLimit, OfKerrIsSchwarzschild) {
  const Tensor metric = lowered(inverse_metric(spacetime_named("kerr")));
  const Bindings place = placed({{"a", 0}}, 4, 0.6);  // r = 5, and dr = -16 du
  EXPECT_NEAR(real_value(metric[0][0], place), -0.6, 1e-14);
  EXPECT_NEAR(real_value(metric[1][1], place), 25 * 0.64, 1e-13);
  EXPECT_NEAR(real_value(metric[2][2], place), 256 / 0.6, 1e-12);
  EXPECT_NEAR(real_value(metric[3][3], place), 25 / 0.64, 1e-13);
}

TEST(DeltaQ, IsTheExcessQuadrupoleOfTheFarField) {
  // On the equator it adds delta_Q/(2 rho^3) to nu, and -g_tt = exp(2 nu).
  const long double rho = 1e4;
  const auto g_tt = [&](const Spacetime& spacetime, const Bindings& parameters) {
    const long double x = std::sqrt(rho * rho + real_value(*spacetime.section.kappa2, parameters));
    return evaluate({lowered(inverse_metric(spacetime))[0][0]}, placed(parameters, x, 0))[0].real();
  };
  for (const auto& [model, second] : {std::pair("msm", "b"), {"manko-novikov", "q"}}) {
    const Spacetime spacetime = spacetime_named(model);
    const Bindings parameters{{"a", 0.5}, {second, 2.1}};
    const long double excess = g_tt(spacetime_named("kerr"), parameters) - g_tt(spacetime, parameters);
    EXPECT_NEAR(
        static_cast<double>(excess * rho * rho * rho) / real_value(spacetime.derived[0].value, parameters), 1,
        2e-3)
        << model;
  }
}

TEST(StaticWeyl, WithTheTidalPotentialIsTidal) {
  const WeylPlace at;
  const Spacetime tidal = spacetime_named("tidal");
  Spacetime general;
  general.parameters = tidal.parameters;
  superpose_on_schwarzschild(general, -Expr::variable("Q") * (at.rho2 - 2 * square(at.z)) / 4);
  ASSERT_TRUE(general.metric.integrated_function);

  const double q = 0.004;
  const auto psi = [&](double x, double v) {
    return std::log(real_value(tidal.metric.conformal_factor, placed({{"Q", q}}, x, v))) / 2;
  };
  for (const double x : {1.001, 3.0, 25.0})
    EXPECT_NEAR(general.metric.integrated_function->on_equator({&q, 1}, 1 / x), psi(x, 0), 1e-15);

  const auto rates = [&](const Spacetime& spacetime) {
    const Dynamics dynamics = geodesic_dynamics(spacetime);
    return evaluate(
        {dynamics.accelerations[0], dynamics.accelerations[1], dynamics.first_order_rates[0],
         dynamics.clock_rates[0]},
        placed({{"Q", q}, {"@carried", psi(7, 0.4)}, {"@du", 0.1}, {"@dv", 2}, {"@C", 6}}, 7, 0.4));
  };
  const std::vector<Complex> expected = rates(tidal);
  const std::vector<Complex> found = rates(general);
  for (std::size_t i = 0; i < expected.size(); ++i) EXPECT_LT(std::abs(found[i] / expected[i] - 1.0L), 1e-13);
}

TEST(Discs, HaveThePotentialsOfAnotherProgram) {
  // At rho = 10 and z = -7. The values agree with the test data of Gravitacek 2.
  const long double x = (std::hypot(10.0L, 6.0L) + std::hypot(10.0L, 8.0L)) / 2;
  const Bindings place = placed({{"disc_mass", 0.3L}, {"disc_radius", 5}}, x, -7 / x);
  const Bindings empty = placed({{"disc_mass", 0}, {"disc_radius", 5}}, x, -7 / x);
  for (const auto& [model, potential] :
       {std::pair("morgan-disc", -1.747474699849155e-2), {"kuzmin-disc", -1.684419608953263e-2}}) {
    const Expr g_tt = lowered(inverse_metric(spacetime_named(model)))[0][0];
    EXPECT_NEAR(std::log(real_value(g_tt, place) / real_value(g_tt, empty)) / 2, potential, 1e-15) << model;
  }
}

TEST(Wald, HasTheTermsOfItsFourPotential) {
  const Symbols p;
  const Spacetime wald = spacetime_named("wald");
  const FourPotential field = wald.field.value_or(FourPotential{});
  const Expr charged =
      wald.metric.alpha_w / wald.metric.alpha + wald.metric.plain_w + square(p.momentum) / (2 * p.s);
  const Expr coupled = substitute(Exprs{wald.without_charge(charged)},
                                  {{p.energy, p.energy + wald.particle.charge * field.t},
                                   {p.momentum, p.momentum - wald.particle.charge * field.phi}})[0];
  EXPECT_NEAR(real_value(charged / coupled, placed({{"a", 0.7}, {"B", 0.1}, {"charge", -2}}, 3, 0.4)), 1,
              1e-14);
}

TEST(Ring, HasTheEllipticIntegralAsItsPotential) {
  const Expr potential = spacetime_named("ring").hints.known_slopes.at(0).function;
  // The last place is 1e-5 from the ring.
  for (const auto& [x, v] :
       {std::pair(3.0L, 1.0L), {9.0L, 0.5L}, {500.0L, 0.1L}, {std::sqrt(401.0L), 5e-7L}}) {
    const long double rho = std::sqrt((x * x - 1) * (1 - v * v));
    long double arithmetic = std::hypot(rho + 20, x * v);
    long double geometric = std::hypot(rho - 20, x * v);
    for (int step = 0; step < 12; ++step)
      geometric = std::sqrt(std::exchange(arithmetic, (arithmetic + geometric) / 2) * geometric);
    const double found = real_value(potential, placed({{"ring_mass", 1}, {"ring_radius", 20}}, x, v));
    EXPECT_NEAR(found * static_cast<double>(arithmetic), -1, 1e-14) << x;
  }
}

TEST(Ring, PsiByQuadratureFollowsItsGradientOnBothSidesOfTheRing) {
  const Spacetime ring = spacetime_named("ring");
  ASSERT_TRUE(ring.metric.integrated_function);
  const std::array parameters{0.5, 20.0};
  for (const double distance : {-19.0, -1.0, -0.01, 0.01, 1.0, 300.0}) {
    const double x = std::sqrt(401.0) + distance;
    const double step = 3e-5 * std::abs(distance) / (x * x);
    const double slope = (ring.metric.integrated_function->on_equator(parameters, 1 / x + step) -
                          ring.metric.integrated_function->on_equator(parameters, 1 / x - step)) /
                         (2 * step);
    EXPECT_NEAR(slope / real_value(ring.metric.integrated_function->by_u,
                                   placed({{"ring_mass", 0.5}, {"ring_radius", 20}}, x, 0)),
                1, 1e-6)
        << distance;
  }
}

}  // namespace
}  // namespace kamscan::testing
