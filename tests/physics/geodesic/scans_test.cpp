#include <gmock/gmock.h>

#include <cmath>
#include <numbers>

#include "physics/model/wells.hpp"
#include "physics/open_model.hpp"
#include "support/deviation_check.hpp"
#include "support/reference_checks.hpp"

namespace kamscan::testing {
namespace {

using ::testing::Each;
using ::testing::HasSubstr;

constexpr const char* far_ring = "ring ring_mass=0.1 ring_radius=30";
constexpr const char* bumpy_hole = "manko-novikov a=0.9 q=0.95";

class ModelScans : public ReferenceChecks {
 protected:
  static double mismatch(const std::string& model, const std::string& position, double at) {
    return deviation_mismatch("scan " + model + " --device=" + GetParam(), position, at, position + "dot",
                              0.02);
  }

  /// The section and phi must be continuous as Lz goes to 0 from above, at no loss of accuracy.
  static void check_polar_orbits(const std::string& start) {
    const Result result =
        run("scan " + start +
            " Lz=0,1e-8,1e-5,-1e-8 --crossings=5 --centre=10 --sections --frequencies --tolerance=1e-13");
    ASSERT_THAT(result.labels("status"), Each("ok"));
    EXPECT_THAT(result.column("drift"), Each(::testing::Lt(1e-11)));
    for (const char* name : {"rho", "t", "phi"}) {
      const std::vector<double> values = result.column(name, "sections");
      // Smooth in Lz: a thousandth of the change at 1e-5.
      EXPECT_NEAR(values[9], values[4] + 1e-3 * (values[14] - values[4]), 1e-10 * values[4]) << name;
    }
    const std::vector<double> phi = result.column("phi", "sections");
    EXPECT_NEAR(phi[9] - phi[19], 20 * std::numbers::pi, 1e-5);
  }
};
KAMSCAN_ON_DEVICES(ModelScans);

TEST_P(ModelScans, TidalMatchesTheReference) {
  KAMSCAN_NEEDS_MODEL("tidal");
  check_crossings("tidal");
  EXPECT_NEAR(mismatch("tidal Q=1e-5 E=0.96 Lz=3", "r", 8), 0, 1e-5);
}

TEST_P(ModelScans, MankoNovikovMatchesTheReference) {
  KAMSCAN_NEEDS_MODEL("manko-novikov");
  check_crossings("manko-novikov");
  EXPECT_NEAR(mismatch(fmt::format("{} E=0.95 Lz=3", bumpy_hole), "rho", 4), 0, 1e-5);
}

TEST_P(ModelScans, RingMatchesTheReference) {
  KAMSCAN_NEEDS_MODEL("ring");
  const std::vector<ReferenceRow> rows = reference("ring.csv");
  ASSERT_EQ(rows.size(), 3);
  for (const ReferenceRow& row : rows) {
    const Result result =
        run(fmt::format("scan ring {} rho={} --crossings={} --sections --centre=10 --tolerance=1e-13",
                        row.text("parameters"), row.text("rho0"), row.text("n")));
    EXPECT_NEAR(result.column("tau", "sections").back() / row["tau"], 1, 1e-8);
    for (const char* name : {"rho", "rhodot"})
      EXPECT_NEAR(result.column(name, "sections").back(), row[name], 1e-8);
  }
  EXPECT_NEAR(mismatch("ring ring_mass=0.5 ring_radius=20 E=0.94 Lz=3.75", "rho", 15), 0, 1e-5);
}

TEST_P(ModelScans, TidalRotationNumberSlow) {
  KAMSCAN_NEEDS_MODEL("tidal");
  check_rotation("tidal");
}

TEST_P(ModelScans, MankoNovikovRotationNumberSlow) {
  KAMSCAN_NEEDS_MODEL("manko-novikov");
  check_rotation("manko-novikov");
}

TEST_P(ModelScans, PolarOrbitsOfTidal) {
  KAMSCAN_NEEDS_MODEL("tidal");
  check_polar_orbits("tidal Q=1e-5 E=0.96 rho=10");
}

TEST_P(ModelScans, PolarOrbitsOfRingSlow) {
  KAMSCAN_NEEDS_MODEL("ring");
  check_polar_orbits(fmt::format("{} E=0.957 rho=10", far_ring));
}

TEST_P(ModelScans, PolarOrbitsOfMankoNovikov) {
  KAMSCAN_NEEDS_MODEL("manko-novikov");
  check_polar_orbits(fmt::format("{} E=0.96 rho=10", bumpy_hole));
}

TEST_P(ModelScans, WithoutTheirSourcesTheModelsMoveAsKerrSlow) {
  const std::string rest = " E=0.97 Lz=3 rho=9 rhodot=-0.02 --crossings=20 --frequencies";
  for (const auto& [model, parameters, a] : {std::tuple("tidal", "Q=0", 0.0),
                                             {"ring", "ring_mass=0 ring_radius=12", 0.0},
                                             {"manko-novikov", "a=0.7 q=0", 0.7}}) {
    KAMSCAN_NEEDS_MODEL(model);
    const Result found = run(fmt::format("scan {} {}{}", model, parameters, rest));
    const Result kerr = run(fmt::format("scan kerr a={}{}", a, rest));
    for (const char* name : {"tau", "rotation_number", "fli", "omega_r", "omega_theta", "omega_phi"})
      EXPECT_NEAR(found.column(name)[0] / kerr.column(name)[0], 1, 1e-7) << model << " " << name;
  }
}

TEST_P(ModelScans, StartsInRAreThoseInRho) {
  KAMSCAN_NEEDS_MODEL("ring");
  const std::string scan = fmt::format("scan {} E=0.96 Lz=3.3 --crossings=3 --centre=10 ", far_ring);
  const double x = std::sqrt(65.0);
  const Result in_rho = run(scan + "rho=8 rhodot=0.02");
  const Result in_r = run(scan + fmt::format("r={} rdot={}", x + 1, 0.02 * 8 / x));
  EXPECT_NEAR(in_r.column("tau")[0] / in_rho.column("tau")[0], 1, 1e-11);
}

TEST_P(ModelScans, OrbitsEscapeTheTidalFieldWithEBelowOne) {
  KAMSCAN_NEEDS_MODEL("tidal");
  EXPECT_THAT(run("scan tidal Q=1e-5 E=0.96 Lz=3.6 r=120,700").labels("status"), Each("escaped"));
}

TEST_P(ModelScans, AnOrbitThatFallsOnTheRingIsSingular) {
  KAMSCAN_NEEDS_MODEL("ring");
  const Result result =
      run("scan ring ring_mass=0.5 ring_radius=20 E=0.94 Lz=3.75 rho=20,20.0005,20.6 --inner-margin=0.5 "
          "--centre=10 --crossings=50");
  EXPECT_THAT(result.labels("status"), Each("singular"));
  EXPECT_GT(result.column("tau")[2], 0);
}

TEST_P(ModelScans, EachWellOfMankoNovikovHasItsOwnCentreSlow) {
  KAMSCAN_NEEDS_MODEL("manko-novikov");
  const std::string scan = fmt::format("scan {} E=0.95 Lz=3 --crossings=300 --tolerance=1e-13 ", bumpy_hole);
  const Result both = run(scan + "rho=1,4 --sections");
  for (const std::size_t orbit : {0, 1}) {
    // Any point inside an invariant curve gives its rotation number.
    const auto section = both.column("rho", "sections");
    const auto [low, high] = std::ranges::minmax(std::span(section).subspan(300 * orbit, 300));
    const Result alone =
        run(fmt::format("{}rho={} --centre={}", scan, both.column("rho")[orbit], (low + high) / 2));
    EXPECT_NEAR(both.column("rotation_number")[orbit], alone.column("rotation_number")[0], 1e-3);
  }
  EXPECT_THAT(both.column("delta_Q"), Each(-0.95));
}

TEST_P(ModelScans, AutoSpansTheOutermostWell) {
  KAMSCAN_NEEDS_MODEL("manko-novikov");
  const Result result =
      run(fmt::format("scan {} E=0.95 Lz=3 rho=auto:2 --crossings=1 --centre=7", bumpy_hole));
  EXPECT_NEAR(result.column("rho")[0], std::lerp(2.3864110, 13.6385815, 0.25), 1e-7);
  EXPECT_NEAR(result.column("rho")[1], std::lerp(2.3864110, 13.6385815, 0.75), 1e-7);
}

TEST_P(ModelScans, ParametersOutsideTheDomainAreRefusedByName) {
  const std::string start = " E=0.96 Lz=3 rho=8";
  EXPECT_THAT(refusal("scan tidal Q=3" + start), HasSubstr("Q = 3"));
  EXPECT_THAT(refusal("scan ring ring_mass=-1 ring_radius=9" + start), HasSubstr("ring_mass = -1"));
  EXPECT_THAT(refusal("scan ring ring_mass=1 ring_radius=0" + start), HasSubstr("ring_radius = 0"));
  EXPECT_THAT(refusal("scan manko-novikov a=1 q=0" + start), HasSubstr("a = 1"));
}

TEST(ModelWells, OfMankoNovikovEndAtThePoleOfV) {
  const std::vector<Well> wells =
      find_wells(*open_model("manko-novikov"), std::array{0.9, 0.95, 0.95, 3.0, 0.0}, {.inner_margin = 1e-8});
  ASSERT_GE(wells.size(), 2);
  const Well& inner = wells[wells.size() - 2];
  EXPECT_NEAR(inner.low, 0.7194477, 1e-7);
  EXPECT_NEAR(inner.high, 2.1246199, 1e-7);
  EXPECT_NEAR(wells.back().low, 2.3864110, 1e-7);
  EXPECT_NEAR(wells.back().high, 13.6385815, 1e-7);
}

TEST(ModelWells, NeverSpanTheRingSlow) {
  const std::unique_ptr<Model> ring = open_model("ring");
  for (const double mass : {1e-4, 0.1, 1.0}) {
    const std::array parameters{mass, 14.0, 0.97, 3.5, 0.0};
    const std::vector<Well> wells = find_wells(*ring, parameters, {});
    ASSERT_FALSE(wells.empty());
    for (const Well& well : wells) EXPECT_FALSE(well.contains(14)) << mass;
    const std::vector<Interval> intervals = allowed_intervals(*ring, parameters, {});
    ASSERT_GE(intervals.size(), 2);
    EXPECT_NEAR(intervals[intervals.size() - 2].high, 13.999, 1e-5);
  }
}

}  // namespace
}  // namespace kamscan::testing
