#include "physics/radiation/fluxes.hpp"

#include <fmt/format.h>
#include <gmock/gmock.h>

#include <cmath>
#include <numbers>

#include "support/jobs.hpp"

namespace kamscan::testing {
namespace {

using inspiral::FluxModel;
using inspiral::kludge_fluxes;
using ::testing::ElementsAre;
using ::testing::HasSubstr;

constexpr double degree = std::numbers::pi / 180;

TEST(Kludge, MatchesTheReferenceTable) {
  const std::vector<ReferenceRow> rows = reference("fluxes.csv");
  ASSERT_EQ(rows.size(), 44U);
  for (const ReferenceRow& row : rows) {
    const auto found =
        kludge_fluxes(row.text("model") == "fit" ? FluxModel::fit : FluxModel::pn2,
                      {row["a"], row["delta_Q"]}, {row["p"], row["e"], row["iota_deg"] * degree});
    for (const auto& [name, value] : {std::pair{"Edot", found.energy}, std::pair{"Lzdot", found.momentum},
                                      std::pair{"Qdot_over_sqrtQ", found.carter}}) {
      EXPECT_NEAR(value, row[name], row[name] == 0 ? 1e-17 : 1e-12 * std::abs(row[name]))
          << name << " of " << row.text("model") << " at a = " << row["a"] << ", p = " << row["p"];
    }
  }
}

TEST(Kludge, AMirrorTurnsOnlyTheTorque) {
  for (const FluxModel model : {FluxModel::pn2, FluxModel::fit}) {
    const auto original = kludge_fluxes(model, {0.9, 0.1}, {8, 0.4, 35 * degree});
    const auto image = kludge_fluxes(model, {-0.9, 0.1}, {8, 0.4, 145 * degree});
    EXPECT_NEAR(image.energy / original.energy, 1, 1e-13);
    EXPECT_NEAR(image.momentum / original.momentum, -1, 1e-13);
  }
}

class InspiralFluxes : public OnDevice {};
KAMSCAN_ON_DEVICES(InspiralFluxes);

TEST_P(InspiralFluxes, TheWorkedKerrExample) {
  const Result result = run("inspiral kerr a=0.999 E=0.97 Lz=2 rho=2.73 mass_ratio=1e-5 --crossings=1");
  EXPECT_NEAR(result.column("p")[0], 6.5880410, 1e-7);
  EXPECT_NEAR(result.column("e")[0], 0.7660575, 1e-7);
  EXPECT_NEAR(result.column("iota_deg")[0], 50.484678, 1e-6);
  EXPECT_NEAR(result.column("Edot")[0], -3.7351228e-4, 1e-11);
  EXPECT_NEAR(result.column("Ldot")[0], -2.9370998e-3, 1e-10);
}

TEST_P(InspiralFluxes, ElementsAreExactInKerrSlow) {
  const Result given = run("scan kerr a=0.9 p=12 e=0,0.3,0.98 x=-0.6,0,1e-3,0.99 --crossings=1");
  for (std::size_t i = 0; i < 12; ++i) {
    const auto input = [&](const char* name) { return given.column(name)[i]; };
    const std::string line = fmt::format("inspiral kerr a=0.9 E={} Lz={} r={} mass_ratio=0 --crossings=1",
                                         input("E"), input("Lz"), input("r"));
    SCOPED_TRACE(line);
    const Result result = run(line);
    EXPECT_NEAR(result.column("p")[0], 12, 1e-7);
    EXPECT_NEAR(result.column("e")[0], input("e"), 1e-8);
    EXPECT_NEAR(result.column("iota_deg")[0] * degree, std::atan2(std::sqrt(input("Q")), input("Lz")), 1e-6);
  }
}

TEST_P(InspiralFluxes, ThoseOfTheChaptersCases) {
  const auto check = [](const std::string& start, double energy, double momentum) {
    const Result result = run("inspiral msm a=0.999 E=0.97 mass_ratio=1e-5 --crossings=1 " + start);
    EXPECT_NEAR(result.column("Edot")[0] / energy, 1, 1e-3);
    EXPECT_NEAR(result.column("Ldot")[0] / momentum, 1, 1e-3);
  };
  check("b=-4e-4 Lz=2 rho=2.73", -3.7366e-4, -2.9378e-3);
  check("b=2.1 Lz=3 rho=9.0790461", -1.0317865e-5, -3.4472083e-4);
}

TEST_P(InspiralFluxes, TheFitIsChosenByName) {
  const Result result = run("inspiral kerr a=0 p=10 e=0.5 x=0.5 mass_ratio=1e-5 --crossings=1 --flux=fit");
  EXPECT_NEAR(result.column("Edot")[0] / -8.106976768910390e-05, 1, 1e-7);
  EXPECT_NEAR(result.column("Ldot")[0] / -8.708373574117956e-04, 1, 1e-7);
  EXPECT_EQ(result.attributes.at("flux"), "fit");
}

TEST_P(InspiralFluxes, AreRefusedOutsideTheirDomain) {
  const std::string job = "inspiral kerr a=0.999 e=0.7 x=0.99 mass_ratio=1e-5 --crossings=1 ";
  EXPECT_THAT(refusal(job + "p=2"), HasSubstr("gain of energy"));
  EXPECT_THAT(refusal(job + "p=40,50 --flux=fit"), HasSubstr("3 <= p <= 30"));
  EXPECT_THAT(run(job + "p=40,10 --flux=fit").labels("status"), ElementsAre("invalid", "ok"));
  EXPECT_THAT(refusal("inspiral msm a=1.2 b=0.5 E=0.97 Lz=3 rho=12 mass_ratio=1e-5 --flux=fit"),
              HasSubstr("|a| <= 1"));
}

TEST_P(InspiralFluxes, AmbiguousInputIsRefused) {
  const std::string job = "inspiral kerr a=0.9 E=0.95 Lz=3 r=8 ";
  EXPECT_THAT(refusal(job), HasSubstr("missing mass_ratio"));
  EXPECT_THAT(refusal(job + "mass_ratio=1e5"), HasSubstr("small mass over the large"));
  EXPECT_THAT(refusal(job + "mass_ratio=1e-5 Edot=-1e-4"), HasSubstr("both Edot and Ldot"));
  EXPECT_THAT(refusal(job + "mass_ratio=1e-5 Edot=0.01 Ldot=0.1"), HasSubstr("Edot=-0.01"));
  EXPECT_THAT(refusal(job + "mass_ratio=1e-5 Edot=0 Ldot=0 --flux=pn2"), HasSubstr("drop one"));
  EXPECT_THAT(refusal(job + "mass_ratio=1e-5 --rotation-number=0.33"), HasSubstr("P/Q"));
}

TEST_P(InspiralFluxes, AnUnboundGeodesicHasNone) {
  const Result result = run("inspiral kerr a=0.9 E=0.95 Lz=0.5 r=14 mass_ratio=1e-5");
  EXPECT_THAT(result.labels("status"), ElementsAre("plunged"));
  EXPECT_TRUE(std::isnan(result.column("Edot")[0]));
  EXPECT_THAT(result.attributes.at("summary"), HasSubstr("not bound"));
}

}  // namespace
}  // namespace kamscan::testing
