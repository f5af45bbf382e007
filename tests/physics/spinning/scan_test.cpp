#include <gmock/gmock.h>

#include <cmath>
#include <numeric>
#include <span>

#include "physics/spinning/spinning.hpp"
#include "support/deviation_check.hpp"

namespace kamscan::testing {
namespace {

using ::testing::AllOf;
using ::testing::Each;
using ::testing::ElementsAre;
using ::testing::Gt;
using ::testing::HasSubstr;
using ::testing::Lt;

class SpinScan : public Spinning {};
KAMSCAN_ON_DEVICES(SpinScan);

constexpr const char* disc = "scan spinning-schwarzschild E=0.976037 Jz=3.8 S=1.4 ";
constexpr const char* tilted = "scan spinning-kerr a=0.9 E=0.95 Jz=2.6 S=1 ";

TEST_P(SpinScan, CrossingsMatchTheReference) {
  int checked = 0;
  for (const ReferenceRow& start : reference("spin_initial_states.csv")) {
    const Result result =
        run(fmt::format("scan {} r={} P_r={} --crossings=3 --sections --frequencies --no-chaos "
                        "--tolerance=1e-13",
                        system_of(start), start["r"], start["P_r"]));
    for (const ReferenceRow& row : reference("spin_crossings.csv")) {
      if (row.text("id") != start.text("id")) continue;
      for (const std::string name : {"r", "P_r", "phi", "tau", "t"}) {
        EXPECT_NEAR(result.column(name, "sections").at(std::stoul(row.text("crossing")) - 1), row[name],
                    name[0] == 't' ? 1e-7 : 1e-9)
            << row.text("id") << ' ' << name;
      }
      ++checked;
    }
    EXPECT_LT(result.column("drift")[0], 1e-11);
  }
  EXPECT_EQ(checked, 21);
}

TEST_P(SpinScan, RotationNumbersMatchTheReferenceSlow) {
  for (const ReferenceRow& row : reference("spin_rotation_numbers.csv")) {
    const Result result =
        run(fmt::format("scan {} r={} --no-chaos --tolerance=1e-13 --threads=1", system_of(row), row["r"]));
    EXPECT_NEAR(result.column("frequency_ratio")[0], row["nu"], 1e-9) << row["r"];
    EXPECT_NEAR(result.column("rotation_number")[0], 1 - row["nu"], 1e-9) << row["r"];
  }
}

TEST_P(SpinScan, FixedPointsMatchTheReference) {
  for (const ReferenceRow& row : reference("spin_fixed_points.csv")) {
    const Result result = run(fmt::format("scan {} r={} --crossings=1 --sections --tolerance=1e-13",
                                          system_of(row), row["r_centre"]));
    EXPECT_NEAR(result.column("r", "sections")[0], row["r_centre"], 1e-9);
    EXPECT_NEAR(result.column("tau")[0], row["return_tau"], 1e-7);
    EXPECT_NEAR(result.column("frequency_ratio")[0], row["nu_centre"], 1e-7);
  }
}

TEST_P(SpinScan, LyapunovExponentsMatchTheReferenceSlow) {
  const std::vector<ReferenceRow> rows = reference("spin_mlce.csv");
  const std::vector<std::pair<double, double>> accepted{{4.5e-3, 5.5e-3}, {0, 3e-5}, {2e-3, 4e-3}};
  for (std::size_t i = 0; i < accepted.size(); ++i) {
    const ReferenceRow& row = rows.at(i);
    // In Kerr single orbits scatter by a third, so a mean of eight would now and then leave the range.
    const int orbits = is_kerr(row) ? 24 : 8;
    const Result result =
        run(fmt::format("scan {} r={}:{}:{} --max-tau=1e6 --crossings=1e5 --tolerance=1e-10 --threads=1",
                        system_of(row), row["r"], row["r"] + (orbits - 1) * 1e-6, orbits));
    const std::vector<double> mlce = result.column("mlce");
    EXPECT_THAT(std::reduce(mlce.begin(), mlce.end()) / orbits,
                AllOf(Gt(accepted[i].first), Lt(accepted[i].second)));
    EXPECT_THAT(result.labels("verdict"), Each(row.text("kind")));
    if (is_kerr(row)) {
      EXPECT_THAT(result.column("sali"), Each(Lt(1e-10)));
    }
  }
}

// The limit is 2 pi over the integral of E J/(r^2 + J^2) along one radial period of the geodesic.
TEST_P(SpinScan, AThinRingHasACentreAndTheLimitOfSmallSpinSlow) {
  const Result result =
      run("scan spinning-schwarzschild E=0.976037 Jz=4.2 S=1e-7 r=auto:3 --no-chaos --crossings=500");
  for (const double ratio : result.column("frequency_ratio")) EXPECT_NEAR(ratio, 0.840558682, 1e-7);
  EXPECT_THAT(result.column("drift"), Each(Lt(1e-8)));
}

TEST_P(SpinScan, StartsAllRoundARingHaveRotationNumbersSlow) {
  const Result result = run(
      "scan spinning-schwarzschild E=0.976037 Jz=4.2 S=0.2 r=auto:7 P_r=auto:15 --crossings=20 --no-chaos");
  const std::vector<std::string> statuses = result.labels("status");
  EXPECT_GT(std::count(statuses.begin(), statuses.end(), "ok"), 8);
  EXPECT_EQ(statuses[statuses.size() / 2], "forbidden");
  for (std::size_t i = 0; i < statuses.size(); ++i) {
    if (statuses[i] != "ok") continue;
    EXPECT_NEAR(result.column("frequency_ratio")[i], 0.84, 0.06);
  }
}

TEST_P(SpinScan, WithoutSpinItIsAKerrGeodesicSlow) {
  // Also over the pole, where Carter's frame is singular.
  for (const double momentum : {3.0, 1e-4, 1e-11, 1e-13, 0.0}) {
    const std::string rest = " r=9 --crossings=5 --sections --no-chaos --tolerance=1e-13";
    const Result geodesic = run(fmt::format("scan kerr a=0.9 E=0.96 Lz={}{}", momentum, rest));
    const Result body =
        run(fmt::format("scan spinning-kerr a=0.9 E=0.96 Jz={} S=0 alpha_deg=40{}", momentum, rest));
    for (const char* name : {"r", "tau"})
      EXPECT_NEAR(body.column(name, "sections").back() / geodesic.column(name, "sections").back(), 1, 1e-9)
          << name << momentum;
  }
}

TEST_P(SpinScan, OverThePoleItIsTheLimitOfItsNeighbours) {
  const Result result =
      run("orbit spinning-kerr a=0.9 E=0.96 Jz=0,1e-9 S=0 r=9 alpha_deg=40 --max-tau=600 --samples=13 "
          "--tolerance=1e-13");
  for (std::size_t i = 0; i < 13; ++i) {
    for (const char* name : {"r", "theta", "P_theta"})
      EXPECT_NEAR(result.column(name)[i], result.column(name)[13 + i], 1e-6) << name << i;
    EXPECT_NEAR(std::cos(result.column("phi")[i] - result.column("phi")[13 + i]), 1, 1e-6) << i;
  }
}

TEST_P(SpinScan, RuedigersQuantitiesVaryAsTheSquareOfTheSpin) {
  const Result result =
      run("orbit spinning-kerr a=0.9 E=0.95 Jz=2.6 S=1e-3,1e-4 r=8 alpha_deg=60 beta_deg=120 --max-tau=400 "
          "--samples=40 --tolerance=1e-13");
  for (const char* name : {"C_Y", "K_R"}) {
    const std::vector<double> values = result.column(name);
    const auto variation = [&](std::size_t orbit) {
      const auto [low, high] = std::ranges::minmax(std::span(values).subspan(40 * orbit, 40));
      return high - low;
    };
    EXPECT_NEAR(std::log10(variation(0) / variation(1)), 2, 0.01) << name;
  }
}

TEST_P(SpinScan, AMirrorGivesTheSameSection) {
  const auto last = [](const std::string& job) {
    return run(job + " r=8 P_r=0.05 --crossings=3 --sections --no-chaos --frequencies")
        .column("r", "sections")
        .back();
  };
  EXPECT_NEAR(last("scan spinning-schwarzschild E=0.976037 Jz=-3.8 S=1.4"), last(disc), 1e-9);
  EXPECT_NEAR(last("scan spinning-kerr a=-0.9 E=0.95 Jz=-2.6 S=1 alpha_deg=120 beta_deg=60"),
              last(std::string(tilted) + "alpha_deg=60 beta_deg=120"), 1e-9);
}

TEST_P(SpinScan, APointOfTheFourDimensionalSectionIsAStart) {
  const std::string rest = " --sections --no-chaos --frequencies --tolerance=1e-13 --crossings=";
  const Result whole = run(tilted + ("r=8 P_r=0.05 alpha_deg=60 beta_deg=120" + rest) + "8");
  const std::vector<std::string> names{"r", "P_r", "alpha_deg", "beta_deg"};
  for (std::size_t n = 0; n < 7; ++n) {
    std::string start;
    for (const std::string& name : names)
      start += fmt::format(" {}={}", name, whole.column(name, "sections")[n]);
    const Result next = run(tilted + start + rest + "1");
    for (const std::string& name : names)
      EXPECT_NEAR(next.column(name, "sections")[0], whole.column(name, "sections")[n + 1], 1e-8) << name;
  }
}

TEST_P(SpinScan, DeviationVectorsAgreeWithFiniteDifferencesSlow) {
  EXPECT_NEAR(deviation_mismatch(std::string(disc) + "--device=" + GetParam(), "r", 8, "P_r", 0.05), 0, 1e-5);

  // In Kerr the norm is that of r, p and b, which the derived columns of a start give.
  const auto state = [](const Result& at, const char* table) {
    const auto value = [&](const char* name) { return at.column(name, table).back(); };
    const Result start = run(fmt::format(
        "orbit spinning-kerr a=0.9 E=0.95 Jz=2.6 S=1 r={} P_r={} alpha_deg={} beta_deg={} --max-tau=1",
        value("r"), value("P_r"), value("alpha_deg"), value("beta_deg")));
    std::vector<double> all;
    for (const char* name : {"r", "p1", "p2", "p3", "b1", "b2", "b3"}) all.push_back(start.column(name)[0]);
    return all;
  };
  const auto orbit = [](double offset) {
    return run(
        fmt::format("{} r={} P_r={} alpha_deg=60 beta_deg=120 --crossings=4 --sections --tolerance=1e-13",
                    tilted, 8 + offset, 0.05 + offset));
  };
  const auto distance = [&](const char* table) {
    const std::vector<double> ahead = state(orbit(1e-6), table);
    const std::vector<double> behind = state(orbit(-1e-6), table);
    return std::sqrt(std::inner_product(ahead.begin(), ahead.end(), behind.begin(), 0.0, std::plus{},
                                        [](double x, double y) { return (x - y) * (x - y); }));
  };
  EXPECT_NEAR(orbit(0).column("log_growth", "sections").back(),
              std::log(distance("sections") / distance("orbits")), 1e-5);
}

TEST_P(SpinScan, FailuresHaveTheirStatusesSlow) {
  EXPECT_THAT(run(disc + std::string("r=1.9,4,3.5,60 --crossings=5")).labels("status"),
              ElementsAre("plunged", "plunged", "spacelike", "forbidden"));
  EXPECT_THAT(run("scan spinning-kerr a=0.5 E=1.1 Jz=8 S=0.1 r=20 P_r=0.1 alpha_deg=30").labels("status"),
              ElementsAre("escaped"));
  const Result large = run("scan spinning-schwarzschild E=0.97 Jz=4 S=3 r=12 P_r=-0.2");
  EXPECT_THAT(large.labels("status"), ElementsAre("spacelike"));
  EXPECT_GT(large.column("tau")[0], 1);
}

TEST_P(SpinScan, WhatHasNoMeaningIsRefused) {
  EXPECT_THAT(refusal("scan spinning-schwarzschild E=0.97 Jz=4 S=0 r=8"), HasSubstr("use kerr a=0"));
  EXPECT_THAT(refusal("scan spinning-schwarzschild E=0.97 Jz=0 S=1 r=8"), HasSubstr("no axis"));
  EXPECT_THAT(refusal("scan spinning-kerr a=0.9 E=0.97 Jz=3 S=-1 r=8"), HasSubstr("size of the spin"));
  EXPECT_THAT(refusal("scan spinning-kerr a=1.1 E=0.97 Jz=3 S=1 r=8"), HasSubstr("naked singularity"));
  EXPECT_THAT(refusal(tilted + std::string("r=8 --centre=8")), HasSubstr("no rotation number"));
  EXPECT_THROW(
      (void)run(tilted + std::string("r=8 --crossings=1 --no-chaos --frequencies")).column("rotation_number"),
      InputError);
}

}  // namespace
}  // namespace kamscan::testing
