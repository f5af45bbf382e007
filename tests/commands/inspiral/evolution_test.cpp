#include <fmt/format.h>
#include <gmock/gmock.h>

#include <cmath>

#include "support/jobs.hpp"

namespace kamscan::testing {
namespace {

class Evolution : public OnDevice {};
KAMSCAN_ON_DEVICES(Evolution);

TEST_P(Evolution, MatchesTheReferenceCrossings) {
  const std::vector<ReferenceRow> rows = reference("inspiral.csv");
  ASSERT_EQ(rows.size(), 6U);
  for (const ReferenceRow& row : rows) {
    const Result result =
        run(fmt::format("inspiral msm {} rho={} --crossings={} --sections --tolerance=1e-13",
                        row.text("parameters"), row.text("rho0"), row.text("n")));
    for (const char* name : {"tau", "t", "rho", "rhodot"})
      EXPECT_NEAR(result.column(name, "sections").back() / row[name], 1, 1e-7) << name << row.text("n");
    EXPECT_NEAR(result.column("mu2", "sections").back(), row["mu2"], 1e-11);
    EXPECT_EQ(result.column("t")[0], result.column("t", "sections").back());
    EXPECT_LT(result.column("drift")[0], 1e-10);
  }
}

TEST_P(Evolution, ZeroMassRatioIsAScan) {
  for (const std::string starts :
       {"msm a=0.999 b=2.1 E=0.97 Lz=3 rho=4,8,12", "kerr a=0.9 E=0.95 Lz=0.5,3 r=14"}) {
    const std::string job = starts + " --crossings=100 --sections --tolerance=1e-13";
    const Result scan = run("scan " + job + " --frequencies");
    const Result inspiral = run("inspiral " + job + " mass_ratio=0");
    EXPECT_EQ(inspiral.labels("status"), scan.labels("status"));
    EXPECT_EQ(inspiral.column("crossings"), scan.column("crossings"));
    const auto compare = [&](const std::string& name, const char* table, double tolerance) {
      EXPECT_THAT(
          inspiral.column(name, table),
          ::testing::Pointwise(::testing::NanSensitiveDoubleNear(tolerance), scan.column(name, table)))
          << name;
    };
    compare("rotation_number", "orbits", 1e-10);
    compare(starts.starts_with("msm") ? "rho" : "r", "sections", 1e-7);
    compare("t", "sections", 1e-6);
  }
}

// `drift` compares the integrated mu^2 with the Hamiltonian, so it tests every term that radiation adds.
TEST_P(Evolution, EverySpacetimeKeepsTheConstraintSlow) {
  for (const std::string start :
       {"tidal Q=1e-5 E=0.96 Lz=3 r=8", "ring ring_mass=0.1 ring_radius=30 E=0.96 Lz=3.3 rho=8",
        "manko-novikov a=0.9 q=0.95 E=0.95 Lz=3 rho=7"}) {
    KAMSCAN_NEEDS_MODEL(start.substr(0, start.find(' ')));
    const Result result = run("inspiral " + start + " mass_ratio=1e-3 --crossings=20");
    EXPECT_EQ(result.labels("status")[0], "ok") << start;
    EXPECT_LT(result.column("mu2")[0], 1 - 1e-5) << start;
    EXPECT_LT(result.column("drift")[0], 1e-9) << start;
  }
}

TEST_P(Evolution, OtherModelsAreRefused) {
  EXPECT_THAT(refusal("inspiral spinning-schwarzschild E=0.976 Jz=3.8 S=1.4 r=12 mass_ratio=1e-5"),
              ::testing::HasSubstr("does not describe geodesics"));
}

TEST_P(Evolution, APlungeEndsWithTheTimeReached) {
  const Result result =
      run("inspiral kerr a=0.9 p=5 e=0.4 x=0.6 mass_ratio=1e-3 --sections --rotation-number=1/2");
  ASSERT_EQ(result.labels("status")[0], "plunged");
  const auto crossings = static_cast<std::size_t>(result.column("crossings")[0]);
  ASSERT_GT(crossings, 10U);
  const double t = result.column("t")[0];
  const double last = result.column("t", "sections")[crossings - 1];
  EXPECT_GT(t, last);
  EXPECT_LT(t, last + 200);
  EXPECT_NEAR(result.column("Lz_end")[0], result.column("Lz")[0] + 1e-3 * result.column("Ldot")[0] * t,
              1e-14);
}

TEST_P(Evolution, TheConstraintHoldsWhileLzPassesThroughZero) {
  const Result result =
      run("inspiral kerr a=0.9 p=12 e=0.3 x=0,0.002 mass_ratio=1e-4 Edot=-1e-5 Ldot=-1e-2 --crossings=60");
  for (std::size_t i = 0; i < 2; ++i) {
    EXPECT_EQ(result.labels("status")[i], "ok");
    EXPECT_LT(result.column("Lz_end")[i], 0);
    EXPECT_LT(result.column("drift")[i], 1e-8);
  }
}

TEST_P(Evolution, TheCurveIsThatOfScansFromTheFrozenPoints) {
  const Result result =
      run("inspiral kerr a=0.9 E=0.95 Lz=3 r=8 mass_ratio=1e-3 --crossings=40 --sections --curve=3 "
          "--curve-crossings=300");
  EXPECT_THAT(result.column("crossing", "curve"), ::testing::ElementsAre(0, 20, 40));
  EXPECT_NEAR(result.column("frequency_ratio", "curve")[0], 0.785350220647, 1e-7);
  const auto last = [&](const char* name) { return result.column(name, "sections").back(); };
  const double mass = std::sqrt(last("mu2"));
  const Result scan = run(fmt::format("scan kerr a=0.9 E={} Lz={} r={} rdot={} --crossings=300",
                                      result.column("E_end")[0] / mass, result.column("Lz_end")[0] / mass,
                                      last("r"), last("rdot") / mass));
  EXPECT_NEAR(result.column("rotation_number", "curve")[2], scan.column("rotation_number")[0], 1e-10);
}

TEST_P(Evolution, ResultsDoNotDependOnTheBatchSlow) {
  const std::string job =
      "inspiral msm a=0.999 b=2.1 E=0.97 Lz=3 rho=4,9.07,9.075 mass_ratio=2e-4,4e-4 --crossings=300 "
      "--rotation-number=6/7 --curve=3 --curve-crossings=100 --sections";
  EXPECT_TRUE(same_bits(run(job + " --threads=1"), run(job + " --threads=2 --batch-size=1")));
}

}  // namespace
}  // namespace kamscan::testing
