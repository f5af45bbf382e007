#include <fmt/format.h>
#include <gmock/gmock.h>

#include <cmath>
#include <numbers>

#include "support/jobs.hpp"

namespace kamscan::testing {
namespace {

using ::testing::HasSubstr;

class Quadrupole : public OnDevice {
 protected:
  static Result inspiral(const std::string& start) { return run("inspiral " + start + " --flux=quadrupole"); }
};
KAMSCAN_ON_DEVICES(Quadrupole);

TEST_P(Quadrupole, MatchesTheReferenceCrossings) {
  const std::vector<ReferenceRow> rows = reference("inspiral_quadrupole.csv");
  ASSERT_EQ(rows.size(), 12U);
  for (const ReferenceRow& row : rows) {
    if (row["n"] != 15 && GetParam() != "cpu") continue;
    const Result result = inspiral(fmt::format("{} {} --crossings={} --sections --elements=2",
                                               row.text("model"), row.text("quantities"), row.text("n")));
    const auto last = [&](const char* name) { return result.column(name, "sections").back(); };
    for (const char* name : {"t", "phi", "E", "Lz"})
      EXPECT_NEAR(last(name) / row[name], 1, 1e-8) << name << row.text("n");
    EXPECT_NEAR(last(row.text("model") == "kerr" ? "r" : "rho") / row["radius"], 1, 1e-8);
    EXPECT_EQ(result.column("t")[0], last("t"));
  }
}

TEST_P(Quadrupole, HasPetersAndMathewsRatesInTheWeakField) {
  const double p = 1e4;
  const double e2 = 0.25;
  // It ends at an apoapsis, so that no part of a burst is left out of the mean.
  const double period = 2 * std::numbers::pi * std::pow(p / (1 - e2), 1.5);
  const Result result =
      inspiral(fmt::format("kerr a=0 p=1e4 e=0.5 x=0.6 mass_ratio=1 --max-t={}", 10.5 * period));
  const double newtonian = -6.4 * std::pow(1 - e2, 1.5) * std::pow(p, -3.5);
  EXPECT_NEAR(
      result.column("Edot")[0] / (newtonian * std::pow(p, -1.5) * (1 + e2 * 73 / 24 + e2 * e2 * 37 / 96)), 1,
      5e-4);
  EXPECT_NEAR(result.column("Ldot")[0] / (0.6 * newtonian * (1 + e2 * 7 / 8)), 1, 5e-4);
}

TEST_P(Quadrupole, ACircularOrbitLosesWhatTheFormulaSays) {
  const Result result = inspiral("kerr a=0.9 p=8 e=0 x=1 mass_ratio=1e-7 --crossings=3");
  const double omega = 1 / (std::pow(8, 1.5) + 0.9);
  const double torque = -6.4 * std::pow(8, 4) * std::pow(omega, 5);
  EXPECT_NEAR(result.column("Ldot")[0] / torque, 1, 1e-5);
  EXPECT_NEAR(result.column("Edot")[0] / (omega * torque), 1, 1e-5);
}

TEST_P(Quadrupole, EndsAtATimeOrAtThePlunge) {
  const std::string start = "kerr a=0.9 p=8 e=0.3 x=0.5 mass_ratio=0.03 ";
  const Result stopped = inspiral(start + "--max-t=1000");
  EXPECT_EQ(stopped.labels("status")[0], "ok");
  EXPECT_NEAR(stopped.column("t")[0], 1000, 1e-10);
  EXPECT_LT(stopped.column("tau")[0], 900);
  EXPECT_EQ(inspiral(start + "--max-t=1000 --crossings=2").column("crossings")[0], 2);
  EXPECT_EQ(inspiral(start + "--to-plunge").labels("status")[0], "plunged");
  EXPECT_EQ(run("inspiral " + start).labels("status")[0], "plunged") << "under constant fluxes";
}

// The independent code has p = 9.34 and e = 0.205 at t = 2.5e5, and passes r = 1.6 at t = 3.74e5.
TEST_P(Quadrupole, KeepsEveryCrossingToThePlungeSlow) {
  const Result result = inspiral("kerr a=0.9 p=12 e=0.3 x=0.5 mass_ratio=5e-4 --to-plunge --sections");
  EXPECT_NEAR(result.column("t")[0] / 2, 3.74e5, 1e3);
  const auto crossings = static_cast<std::size_t>(result.column("crossings")[0]);
  ASSERT_GT(crossings, 2000U);
  EXPECT_GT(result.column("t", "sections").at(crossings - 1), 7.4e5);
  const std::vector<double> t = result.column("t", "elements");
  const auto after =
      static_cast<std::size_t>(std::ranges::find_if(t, [](double time) { return time > 5e5; }) - t.begin());
  const auto there = [&](const char* name) {
    const std::vector<double> values = result.column(name, "elements");
    return std::lerp(values[after - 1], values[after], (5e5 - t[after - 1]) / (t[after] - t[after - 1]));
  };
  EXPECT_NEAR(there("p"), 9.34, 0.01);
  EXPECT_NEAR(there("e"), 0.205, 0.001);
}

// Schwarzschild's hole has no preferred plane, so polar and equatorial inspirals are like any other.
TEST_P(Quadrupole, TheInclinationMakesNoDifferenceWithoutSpin) {
  const Result result =
      inspiral("kerr a=0 p=10 e=0.4 x=1,0.5,1e-6,0,-1 mass_ratio=0.01 --crossings=8 --sections --elements=2");
  const std::vector<double> x = result.column("x");
  for (std::size_t i = 1; i < x.size(); ++i) {
    EXPECT_NEAR(result.column("t")[i] / result.column("t")[0], 1, 1e-9) << x[i];
    EXPECT_NEAR(result.column("E_end")[i], result.column("E_end")[0], 1e-11) << x[i];
    EXPECT_NEAR(result.column("Lz_end")[i], x[i] * result.column("Lz_end")[0], 1e-9) << x[i];
    EXPECT_NEAR(result.column("p", "elements")[2 * i + 1], result.column("p", "elements")[1], 1e-5) << x[i];
    EXPECT_NEAR(std::remainder(result.column("phi", "sections")[8 * i + 7], 2 * std::numbers::pi), 0, 1e-8)
        << x[i];
  }
}

TEST_P(Quadrupole, RefusesWhatCannotEnd) {
  const std::string start = "inspiral kerr a=0.9 p=8 e=0.3 x=0.5 ";
  EXPECT_THAT(refusal(start + "mass_ratio=1e-3 --to-plunge"), HasSubstr("needs --flux quadrupole"));
  EXPECT_THAT(refusal(start + "mass_ratio=0 --flux=quadrupole --to-plunge"), HasSubstr("would not end"));
  EXPECT_THAT(refusal(start + "mass_ratio=0 --flux=quadrupole --max-t=1 --max-tau=1"), HasSubstr("only one"));
}

}  // namespace
}  // namespace kamscan::testing
