#include <gmock/gmock.h>

#include <cmath>

#include "support/jobs.hpp"

namespace kamscan::testing {
namespace {

using ::testing::DoubleNear;
using ::testing::ElementsAre;
using ::testing::HasSubstr;

Result potential_of(const std::string& line) { return run(job_of("potential " + line)); }

std::string refusal_of_potential(const std::string& line) {
  return complaint([&] { potential_of(line); });
}

double schwarzschild_least_energy(double r, double momentum) {
  return std::sqrt((1 - 2 / r) * (1 + momentum * momentum / (r * r)));
}

TEST(Potential, BothFormsOfSchwarzschild) {
  const Result result = potential_of("kerr a=0 E=0.96 Lz=3.7 r=1.5,2.5,4,30");
  for (const int i : {1, 2, 3}) {
    const double r = result.column("r")[i];
    EXPECT_NEAR(result.column("E_min")[i], schwarzschild_least_energy(r, 3.7), 1e-14);
    EXPECT_NEAR(result.column("V")[i], 1 - 0.96 * 0.96 / (1 - 2 / r) + 3.7 * 3.7 / (r * r), 1e-14);
  }
  EXPECT_TRUE(std::isnan(result.column("V")[0])) << "inside the horizon";
}

TEST(Potential, CircularOrbitsOfSchwarzschild) {
  const Result result = potential_of("kerr a=0 Lz=3.7");
  EXPECT_THAT(result.column("r", "circular"), ElementsAre(DoubleNear(4.44, 1e-13), DoubleNear(9.25, 1e-13)));
  EXPECT_THAT(result.labels("radial", "circular"), ElementsAre("unstable", "stable"));
  EXPECT_THAT(result.labels("vertical", "circular"), ElementsAre("stable", "stable"));
  EXPECT_NEAR(result.column("energy", "circular")[1], schwarzschild_least_energy(9.25, 3.7), 1e-15);
}

TEST(Potential, CircularOrbitsAreFoundHoweverCloseToTheIsco) {
  const double momentum = 3.46410162;  // sqrt(12) + 5e-9
  const double half_gap = momentum * std::sqrt(momentum * momentum - 12) / 2;
  EXPECT_THAT(potential_of("kerr a=0 Lz=3.46410162").column("r", "circular"),
              ElementsAre(DoubleNear(momentum * momentum / 2 - half_gap, 1e-9),
                          DoubleNear(momentum * momentum / 2 + half_gap, 1e-9)));
  EXPECT_TRUE(potential_of("kerr a=0 Lz=3.46410161").column("r", "circular").empty());
}

TEST(Potential, EpicyclicFrequenciesOfKerr) {
  const Result result = potential_of("kerr a=0.9 Lz=3,-4.5");
  ASSERT_EQ(result.column("r", "circular").size(), 4);
  for (std::size_t i = 0; i < 4; ++i) {
    const auto value = [&](const char* name) { return result.column(name, "circular")[i]; };
    const double r = value("r");
    const double a = std::copysign(0.9, value("Lz")) / std::pow(r, 1.5);
    const double omega = 1 / (std::pow(r, 1.5) * (1 + a));
    EXPECT_NEAR(value("omega_phi"), std::copysign(omega, a), 1e-13);
    EXPECT_NEAR(value("omega_r2") / (omega * omega), 1 - 6 / r + 8 * a - 3 * a * a * r, 1e-12);
    EXPECT_NEAR(value("omega_theta2") / (omega * omega), 1 - 4 * a + 3 * a * a * r, 1e-12);
  }
}

TEST(Potential, AnIscoWithinTheMarginIsNotMeasured) {
  const Result result = potential_of("kerr a=1,-1,0.99999999999,0.999999");
  EXPECT_THAT(result.labels("status"), ElementsAre("cut_by_margin", "cut_by_margin", "cut_by_margin", "ok"));
  for (const int i : {0, 1, 2}) EXPECT_TRUE(std::isnan(result.column("r_prograde")[i]));
  EXPECT_NEAR(result.column("r_retrograde")[0], 9, 1e-11);
  EXPECT_THAT(potential_of("kerr a=1 --inner-margin=1e-7").labels("status"), ElementsAre("cut_by_margin"));
  // Bardeen, Press and Teukolsky's formula, in 50 digits.
  EXPECT_NEAR(potential_of("kerr a=0.9999999999 --inner-margin=1e-7").column("r_prograde")[0], 1.000737281437,
              1e-8);
  EXPECT_THAT(potential_of("kerr a=0.999999 Lz=5,-5").labels("status", "isco"),
              ElementsAre("cut_by_margin", "ok"));
}

TEST(Potential, IscoOfKerrIsThatOfBardeenPressAndTeukolsky) {
  const Result result = potential_of("kerr a=0,0.5,-0.9,0.9999");
  for (std::size_t i = 0; i < 4; ++i) {
    const double a = result.column("a")[i];
    const double z1 = 1 + std::cbrt(1 - a * a) * (std::cbrt(1 + a) + std::cbrt(1 - a));
    const double z2 = std::sqrt(3 * a * a + z1 * z1);
    const double root = std::sqrt((3 - z1) * (3 + z1 + 2 * z2));
    EXPECT_NEAR(result.column("r_prograde")[i], 3 + z2 - root, 1e-11);
    EXPECT_NEAR(result.column("r_retrograde")[i], 3 + z2 + root, 1e-11);
    EXPECT_NEAR(result.column("E_prograde")[i], std::sqrt(1 - 2 / (3 * (3 + z2 - root))), 1e-11);
  }
  EXPECT_NEAR(result.column("Lz_retrograde")[0], -std::sqrt(12.0), 1e-13);
  EXPECT_THAT(potential_of("kerr a=1").labels("inner_end", "stable"), ElementsAre("horizon", "radial"));
}

TEST(Potential, AllowedIntervalsOfKerr) {
  const Result result = potential_of("kerr a=0.9 E=0.95 Lz=3");
  EXPECT_NEAR(result.column("r_lo", "intervals").at(0), 4.5126475, 1e-7);
  EXPECT_NEAR(result.column("r_hi", "intervals").at(0), 14.5641426, 1e-7);
  EXPECT_THAT(potential_of("kerr a=0 E=0.96 Lz=3.7").labels("inner_end", "intervals"),
              ElementsAre("horizon", "turning_point"));
  EXPECT_THAT(potential_of("kerr a=0 E=1.1 Lz=3").labels("outer_end", "intervals"), ElementsAre("open"));

  const Result thin = potential_of("kerr a=0.9 p=10 e=1e-4 x=1");
  EXPECT_NEAR(thin.column("r_lo", "intervals").back(), 10 / 1.0001, 1e-9);
  EXPECT_NEAR(thin.column("r_hi", "intervals").back(), 10 / 0.9999, 1e-9);
}

TEST(Potential, IntervalsEndAtPolesOfVSlow) {
  const Result bumpy = potential_of("manko-novikov a=0.9 q=0.95 E=0.95 Lz=3");
  EXPECT_THAT(
      bumpy.column("rho_hi", "intervals"),
      ElementsAre(DoubleNear(0.5671, 1e-4), DoubleNear(2.1246199, 1e-7), DoubleNear(13.6385815, 1e-7)));
  EXPECT_NEAR(bumpy.column("rho_lo", "intervals")[1], 0.7194477, 1e-7);
  EXPECT_THAT(bumpy.labels("inner_end", "intervals"),
              ElementsAre("overflow", "singularity", "turning_point"));

  EXPECT_NEAR(potential_of("msm a=0.999 b=0 E=0.97 Lz=3").column("rho_lo", "intervals")[0], 0.04735, 1e-5);
  EXPECT_THAT(
      potential_of("ring ring_mass=0.5 ring_radius=20 E=0.96 Lz=3.75").labels("outer_end", "intervals"),
      ElementsAre("singularity", "turning_point"));
}

TEST(Potential, CurveOfZeroVelocityOfSchwarzschild) {
  const Result result = potential_of("kerr a=0 E=0.96 Lz=3.7");
  const std::vector<double> curve = result.column("curve", "zero_velocity");
  const std::vector<double> r = result.column("r", "zero_velocity");
  const std::vector<double> theta = result.column("theta", "zero_velocity");
  std::vector<std::size_t> bound;
  for (std::size_t i = 0; i < r.size(); ++i) {
    EXPECT_NEAR(schwarzschild_least_energy(r[i], 3.7 / std::sin(theta[i])), 0.96, 1e-12);
    if (r[i] > 4.44) bound.push_back(i);
  }
  // The bound region has one closed curve, without jumps.
  ASSERT_GT(bound.size(), 100);
  EXPECT_EQ(curve[bound.front()], curve[bound.back()]);
  EXPECT_EQ(r[bound.front()], r[bound.back()]);
  for (std::size_t i = bound.front(); i < bound.back(); ++i)
    EXPECT_LT(std::hypot(r[i + 1] - r[i], 10 * (theta[i + 1] - theta[i])), 0.4);
}

TEST(Potential, CurveOfZeroVelocityInWeylCoordinates) {
  const Result result = potential_of("ring ring_mass=0 ring_radius=9 E=0.96 Lz=3.7 rho=4:20:2");
  const std::vector<double> rho = result.column("rho", "zero_velocity");
  const std::vector<double> z = result.column("z", "zero_velocity");
  ASSERT_GT(rho.size(), 100);
  for (std::size_t i = 0; i < rho.size(); ++i) {
    const double f = 1 - 2 / (1 + (std::hypot(rho[i], z[i] - 1) + std::hypot(rho[i], z[i] + 1)) / 2);
    EXPECT_NEAR(1 - 0.96 * 0.96 / f + f * 3.7 * 3.7 / (rho[i] * rho[i]), 0, 1e-13);
  }
}

TEST(Potential, PortraitOfSchwarzschildWithItsSeparatrix) {
  const Result result = potential_of("kerr a=0 Lz=3.7");
  const std::vector<std::string> level = result.labels("level", "portrait");
  const std::vector<double> r = result.column("r", "portrait");
  const std::vector<double> energy = result.column("energy", "portrait");
  const std::vector<double> rdot = result.column("rdot", "portrait");
  const std::vector<double> p_r = result.column("p_r", "portrait");
  double apoapsis = 0;
  double gap_at_saddle = 1;
  for (std::size_t i = 0; i < r.size(); ++i) {
    EXPECT_NEAR(std::hypot(rdot[i], schwarzschild_least_energy(r[i], 3.7)), energy[i], 1e-12);
    EXPECT_NEAR(p_r[i] * (1 - 2 / r[i]), rdot[i], 1e-12);
    if (level[i] != "separatrix") continue;
    apoapsis = std::max(apoapsis, r[i]);
    gap_at_saddle = std::min(gap_at_saddle, std::hypot(r[i] - 4.44, rdot[i]));
  }
  EXPECT_NEAR(apoapsis, 2 * 4.44 / (4.44 - 4), 1e-11);
  EXPECT_LT(gap_at_saddle, 1e-6);
}

TEST(Potential, SweepsCarryTheirInputsAndMarkInvalidPoints) {
  const Result result = potential_of("msm a=0.5 b=-0.5,0,2.1 E=0.97 Lz=3 rho=10,12");
  EXPECT_THAT(result.labels("status", "isco"), ElementsAre("invalid", "ok", "ok"));
  EXPECT_THAT(result.column("b"), ElementsAre(0, 0, 2.1, 2.1));
  EXPECT_EQ(result.column("V")[3], potential_of("msm a=0.5 b=2.1 E=0.97 Lz=3 rho=12").column("V")[0]);
  EXPECT_THAT(result.attributes.at("summary"), HasSubstr("|a - b| = 1"));
}

TEST(Potential, BadInputIsRefusedByName) {
  EXPECT_THAT(refusal_of_potential("kerr a=0.9 E=0.95"), HasSubstr("missing Lz"));
  EXPECT_THAT(refusal_of_potential("kerr a=1.5 Lz=3"), HasSubstr("a = 1.5"));
  EXPECT_THAT(refusal_of_potential("kerr a=0 E=-1 Lz=3"), HasSubstr("E = -1"));
  EXPECT_THAT(refusal_of_potential("kerr a=0 Lz=3 r=3:9:5 rho=4"), HasSubstr("twice"));
  EXPECT_THAT(refusal_of_potential("kerr a=0 Lz=3 r=3:9:100000000"), HasSubstr("at most"));
}

}  // namespace
}  // namespace kamscan::testing
