#include <fmt/format.h>
#include <gmock/gmock.h>
#include <rapidcheck.h>

#include <cmath>

#include "support/jobs.hpp"
#include "support/kerr_quadrature.hpp"

namespace kamscan::testing {
namespace {

using ::testing::Contains;
using ::testing::Not;

class Kerr : public OnDevice {};
KAMSCAN_ON_DEVICES(Kerr);

double uniform(double low, double high) {
  return low + (high - low) * *rc::gen::resize(rc::kNominalSize, rc::gen::inRange(0, 1'000'000)) * 1e-6;
}

KerrQuadrature quadrature_of(const Result& result, std::size_t row = 0) {
  return {result.column("a")[row], result.column("E")[row], result.column("Lz")[row], result.column("Q")[row],
          result.column("p")[row]};
}

bool near_a_resonance(double ratio) {
  for (int q = 1; q <= 16; ++q) {
    if (std::abs(q * ratio - std::round(q * ratio)) < 0.02) return true;
  }
  return false;
}

TEST_P(Kerr, RandomBoundOrbitsAgreeWithQuadratureSlow) {
  EXPECT_TRUE(rc::check([] {
    const double a = uniform(-0.999, 0.999);
    const double p = uniform(3, 25);
    const double e = uniform(0.02, 0.85);
    const std::string orbit = fmt::format("scan kerr a={} p={} e={} x={} ", a, p, e, uniform(-0.99, 0.99));
    const Result start = run(orbit + "--crossings=1");
    RC_PRE(start.labels("status")[0] == "ok");
    const KerrQuadrature exact = quadrature_of(start);
    RC_ASSERT(std::abs(exact.turning_point(p, 1.001L) * (1 - e) / p - 1) < 1e-11);
    RC_ASSERT(std::abs(exact.turning_point(p, 0.999L) * (1 + e) / p - 1) < 1e-11);
    RC_PRE(!near_a_resonance(exact.ratio()));

    const Result result = run(orbit + "--crossings=6000 --frequencies --sections --tolerance=1e-12");
    RC_ASSERT(std::abs(result.column("frequency_ratio")[0] - exact.ratio()) < 1e-9);
    RC_ASSERT(std::abs(result.column("rotation_number")[0] - (1 - exact.ratio())) < 1e-9);
    RC_ASSERT(std::abs(result.column("omega_r")[0] / exact.omega_r - 1) < 1e-8);
    RC_ASSERT(std::abs(result.column("omega_theta")[0] / exact.omega_theta - 1) < 1e-8);
    RC_ASSERT(std::abs(result.column("omega_phi")[0] / exact.omega_phi - 1) < 1e-8);
    RC_ASSERT(result.labels("verdict")[0] == "regular");
    const double r = result.column("r", "sections").back();
    const double rdot = result.column("rdot", "sections").back();
    RC_ASSERT(std::abs(KerrQuadrature::carter_at(a, exact.energy, exact.momentum, r, rdot) - exact.carter) <
              1e-7);
  }));
}

TEST_P(Kerr, KnownOrbitInBothCoordinates) {
  for (const std::string& start : {std::string("r=8"), fmt::format("rho={}", std::sqrt(48.81))}) {
    const Result result = run("scan kerr a=0.9 E=0.95 Lz=3 --no-chaos --crossings=3000 " + start);
    EXPECT_NEAR(result.column("Q")[0], 2.4011882810899, 1e-12);
    EXPECT_NEAR(result.column("frequency_ratio")[0], 0.785350220647, 1e-9);
  }
}

TEST_P(Kerr, PolarOrbitsAreContinuous) {
  const Result result = run("scan kerr a=0.9 p=10 e=0.5 x=0,1e-8,-1e-8,1e-3,-1e-3 --frequencies --no-chaos");
  EXPECT_NEAR(result.column("E")[0], 0.965920620314, 1e-12);
  for (const int row : {0, 1, 2}) EXPECT_NEAR(result.column("frequency_ratio")[row], 0.646626508, 3e-9);
  for (std::size_t row = 0; row < 5; ++row) {
    const KerrQuadrature exact = quadrature_of(result, row);
    EXPECT_NEAR(result.column("frequency_ratio")[row], exact.ratio(), 1e-9);
    EXPECT_NEAR(result.column("omega_phi")[row] / exact.omega_phi, 1, 1e-8);
  }
}

TEST_P(Kerr, CircularOrbitsHaveTheEpicyclicRatio) {
  const Result result = run("scan kerr a=0 p=6.01,8,20 e=0 x=0.5 --crossings=100");
  for (std::size_t row = 0; row < 3; ++row) {
    EXPECT_NEAR(result.column("frequency_ratio")[row], std::sqrt(1 - 6 / result.column("p")[row]), 1e-9);
    EXPECT_NEAR(result.column("rotation_number")[row], 1 - std::sqrt(1 - 6 / result.column("p")[row]), 1e-9);
  }
}

TEST_P(Kerr, InsideTheSeparatrixIsAStatus) {
  // In Schwarzschild the separatrix is p = 6 + 2e.
  const Result result = run("scan kerr a=0 p=1,3,5,6.999,7.001 e=0.5 x=-0.3 --crossings=10");
  EXPECT_EQ(result.labels("status"),
            (std::vector<std::string>{"plunged", "plunged", "plunged", "plunged", "ok"}));
  EXPECT_TRUE(std::isnan(result.column("E")[3]));
  EXPECT_LT(result.column("Lz")[4], 0);
}

TEST_P(Kerr, ErgoregionAndExtremeSpins) {
  for (const char* orbit : {"a=0.99 p=2.4", "a=0.9999 p=1.9", "a=1 p=1.9"}) {
    const Result result = run(fmt::format("scan kerr {} e=0.3 x=0.9 --no-chaos --tolerance=1e-12", orbit));
    ASSERT_EQ(result.labels("status")[0], "ok") << orbit;
    EXPECT_LT(result.column("r")[0], 2);
    EXPECT_NEAR(result.column("frequency_ratio")[0], quadrature_of(result).ratio(), 1e-8) << orbit;
  }
  EXPECT_THAT(refusal("scan kerr a=1.0001 E=0.95 Lz=3 r=8"), ::testing::HasSubstr("a = 1.0001"));
}

TEST_P(Kerr, NoOrbitIsChaoticEvenAtTheSeparatrixSlow) {
  for (const char* crossings : {"5", "30", "300", "3000"}) {
    for (const char* orbits : {"a=0 e=0.5 x=0.5 p=7.00000000000001,7.000000000001,7.00000001,7.0001",
                               "a=0 E=1 Lz=2 r=4", "a=0 E=0.9622504486493763 Lz=2 r=4.5",
                               "a=0.99 E=0.97 Lz=1.5 r=auto:32", "a=0.9 p=12 e=0.999 x=0.2"}) {
      const Result result = run(fmt::format("scan kerr {} --crossings={}", orbits, crossings));
      EXPECT_THAT(result.labels("verdict"), Not(Contains("chaotic"))) << orbits;
    }
  }
}

TEST_P(Kerr, AMillionCrossingsStayRegularSlow) {
  const Result shorter = run("scan kerr a=0.9 E=0.95 Lz=3 r=8 --crossings=1e5");
  const Result longer = run("scan kerr a=0.9 E=0.95 Lz=3 r=8 --crossings=1e6");
  EXPECT_NEAR(longer.column("megno")[0], 2, 0.1);
  // The vector grows linearly. Its length also oscillates round the torus, which mlce sees and fli does not.
  EXPECT_NEAR(longer.column("fli")[0] - shorter.column("fli")[0], std::log(10), 0.05);
  EXPECT_LT(longer.column("mlce")[0], 0.2 * shorter.column("mlce")[0]);
}

}  // namespace
}  // namespace kamscan::testing
