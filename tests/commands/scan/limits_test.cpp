#include <fmt/format.h>
#include <gmock/gmock.h>

#include <cmath>

#include "support/jobs.hpp"

namespace kamscan::testing {
namespace {

using ::testing::Each;
using ::testing::ElementsAre;
using ::testing::HasSubstr;

class ScaledLimits : public OnDevice {};
KAMSCAN_ON_DEVICES(ScaledLimits);

/// The radius of Schwarzschild's stable circular orbit with E^2 = (r - 2)^2/(r (r - 3)).
double circular_radius(double energy) {
  const double binding = (1 - energy) * (1 + energy);
  return (1 + 3 * binding + std::sqrt((1 - binding) * (1 - 9 * binding))) / (2 * binding);
}

TEST_P(ScaledLimits, HoldWideKerrOrbitsAndTheirCentres) {
  const Result result = run("scan kerr a=0 p=20,3e4,1e6,1e8 e=0.1,0.99 x=0.5,1 --crossings=4");
  EXPECT_THAT(result.labels("status"), Each("ok"));
  for (std::size_t i = 0; i < 16; ++i) {
    const double energy = result.column("E")[i];
    EXPECT_NEAR(result.column("centre_r")[i] / circular_radius(energy), 1, 1e-3) << i;
    EXPECT_EQ(result.column("centre_rdot")[i], 0);
    const Result again =
        run(fmt::format("scan kerr a=0 E={} Lz={} r=auto:2 --crossings=4", energy, result.column("Lz")[i]));
    EXPECT_THAT(again.labels("status"), Each("ok")) << i;
  }
}

TEST_P(ScaledLimits, AGivenRadiusHoldsAndIsNamed) {
  const Result result = run("scan kerr a=0 p=1e5 e=0.5 x=0.5 --crossings=4 --escape-radius=1e5");
  EXPECT_THAT(result.labels("status"), ElementsAre("escaped"));
  EXPECT_THAT(result.attributes.at("summary"), HasSubstr("--escape-radius 100000"));
}

TEST_P(ScaledLimits, AFarUnboundStartPassesAndEscapes) {
  const Result result = run("scan kerr a=0 E=1.25 Lz=1000 r=1e6 rdot=-0.7499");
  EXPECT_THAT(result.labels("status"), ElementsAre("escaped"));
  EXPECT_GT(result.column("tau")[0], 2e6 / 0.75);
  EXPECT_TRUE(std::isnan(result.column("centre_r")[0]));
}

TEST_P(ScaledLimits, TheResultShowsAGivenCentre) {
  const Result result = run("scan kerr a=0.9 E=0.95 Lz=3 r=8 --crossings=4 --centre=9,0.01");
  EXPECT_THAT(result.column("centre_r"), ElementsAre(9));
  EXPECT_THAT(result.column("centre_rdot"), ElementsAre(0.01));
}

}  // namespace
}  // namespace kamscan::testing
