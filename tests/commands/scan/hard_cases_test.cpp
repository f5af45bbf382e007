#include <fmt/format.h>
#include <gmock/gmock.h>

#include <cmath>

#include "support/jobs.hpp"

namespace kamscan::testing {
namespace {

using ::testing::AnyOf;
using ::testing::Each;
using ::testing::HasSubstr;
using Words = std::vector<std::string>;

const std::string scan_k = "scan kerr a=0.9 E=0.95 Lz=3 ";
const std::string scan_bumpy = "scan msm a=0.999 b=2.1 E=0.97 Lz=3 ";

class HardCases : public OnDevice {};
KAMSCAN_ON_DEVICES(HardCases);

TEST_P(HardCases, LooseToleranceLosesNoCrossing) {
  // The second start is nearly circular and nearly equatorial, where nothing else would bound the step.
  for (const std::string& orbit : {scan_k + "r=8", std::string("scan kerr a=0.9 p=9 e=1e-6 x=0.9999999")}) {
    const Result loose = run(orbit + " --max-tau=20000 --tolerance=1e-4");
    const Result tight = run(orbit + " --max-tau=20000 --tolerance=1e-12");
    EXPECT_EQ(loose.labels("status")[0], "ok");
    EXPECT_GT(tight.column("crossings")[0], 100);
    EXPECT_EQ(loose.column("crossings"), tight.column("crossings"));
    EXPECT_EQ(tight.column("tau")[0], 20000);
  }
}

TEST_P(HardCases, MaxTauKeepsTheRotationNumberExact) {
  const Result result = run(scan_k + "r=8 --max-tau=500000 --crossings=1e9 --no-chaos");
  EXPECT_NEAR(result.column("frequency_ratio")[0], 0.785350220647, 1e-9);
}

TEST_P(HardCases, SwitchesDoNotChangeTheOrbit) {
  const Result plain = run(scan_k + "r=8 --crossings=200");
  for (const char* option : {"--sections", "--frequencies", "--no-chaos", "--deviation-vectors=2"}) {
    const Result other = run(scan_k + "r=8 --crossings=200 " + option);
    EXPECT_NEAR(other.column("rotation_number")[0], plain.column("rotation_number")[0], 1e-10) << option;
    EXPECT_NEAR(other.column("tau")[0] / plain.column("tau")[0], 1, 1e-9) << option;
  }
}

TEST_P(HardCases, AnOrbitThatTakesTooManyStepsEnds) {
  EXPECT_EQ(run(scan_k + "r=8 --max-steps=5 --centre=9").labels("status")[0], "no_crossing");
}

TEST_P(HardCases, ForbiddenStartsHaveNoResultsAndAHint) {
  const Result result = run(scan_k + "r=3,20");
  EXPECT_THAT(result.labels("status"), Each("forbidden"));
  for (const char* name :
       {"tau", "rotation_number", "rotation_error", "mlce", "fli", "megno", "drift", "Q"}) {
    EXPECT_THAT(result.column(name), Each(::testing::IsNan())) << name;
  }
  EXPECT_THAT(result.attributes.at("summary"), ::testing::ContainsRegex("4.512647[45].* < r < 14.5641426"));
}

TEST_P(HardCases, LostOrbitsSayHowFarTheyGot) {
  const Result plunge = run("scan kerr a=0.9 E=0.95 Lz=0.5 r=14 --sections --crossings=10");
  EXPECT_EQ(plunge.labels("status")[0], "plunged");
  EXPECT_LT(plunge.column("crossings")[0], 10);
  EXPECT_GT(plunge.column("tau")[0], 50);
  EXPECT_TRUE(std::isnan(plunge.column("rotation_number")[0]));
  EXPECT_TRUE(std::isnan(plunge.column("r", "sections").back()));
}

TEST_P(HardCases, UnboundOrbitsEnd) {
  for (const char* model : {"kerr a=0.9", "msm a=0.6 b=0.5"}) {
    const Result result = run(fmt::format("scan {} E=1,1.1 Lz=0,3 rho=3,30 rhodot=-0.1,0.1", model));
    EXPECT_THAT(result.labels("status"), Each(AnyOf("escaped", "plunged", "forbidden"))) << model;
    EXPECT_THAT(result.labels("status"), ::testing::Contains("escaped"));
  }
}

TEST_P(HardCases, MirrorImagesHaveTheSameSection) {
  for (const auto& [one, other] : {std::pair("kerr a=0.9 Lz=3", "kerr a=-0.9 Lz=-3"),
                                   std::pair("msm a=0.6 b=0.5 Lz=2.8", "msm a=-0.6 b=-0.5 Lz=-2.8")}) {
    const char* rest = "E=0.96 rho=7 --sections --crossings=20";
    EXPECT_TRUE(
        same_bits(run(fmt::format("scan {} {}", one, rest)), run(fmt::format("scan {} {}", other, rest))));
  }
}

TEST_P(HardCases, ALobeOfTheFigureOfEightHasRotationNumberZero) {
  EXPECT_EQ(run(scan_bumpy + "rho=15.17 rhodot=0.01 --no-chaos").column("rotation_number")[0], 0);
}

TEST_P(HardCases, SingularParametersFailAlone) {
  EXPECT_THAT(refusal("scan msm a=0.999 b=1.999 E=0.97 Lz=3 rho=9"), HasSubstr("|a - b| = 1"));
  const Result sweep = run("scan msm a=0.999 b=0,1.999,2.1 E=0.97 Lz=3 rho=10 --crossings=5");
  EXPECT_EQ(sweep.labels("status"), (Words{"ok", "invalid", "ok"}));
  EXPECT_THAT(run("scan kerr a=0,9 E=0.97 Lz=3 r=10 --crossings=5").attributes.at("summary"),
              ::testing::ContainsRegex("a = 9.*decimal"));
}

TEST_P(HardCases, ImaginaryKappaIsOrdinary) {
  const Result result = run("scan msm a=0.999 b=-6e-4 E=0.97 Lz=2 rho=2.9,0.001 --crossings=50");
  EXPECT_EQ(result.labels("status"), (Words{"ok", "plunged"}));
  EXPECT_LT(result.column("drift")[0], 1e-10);
}

TEST_P(HardCases, WithoutACentreTheSummarySaysWhy) {
  // These orbits circle for a while before they plunge, outside every well.
  const std::string lost = "scan kerr a=0 E=1 Lz=2 r=4.000001 --crossings=1";
  const Result result = run(lost);
  EXPECT_EQ(result.labels("status")[0], "ok");
  EXPECT_TRUE(std::isnan(result.column("rotation_number")[0]));
  EXPECT_THAT(result.attributes.at("summary"), HasSubstr("no rotation number"));
  EXPECT_EQ(run(scan_k + "r=8 --crossings=200 --centre=13").column("rotation_number")[0], 0);
}

TEST_P(HardCases, TooMuchDriftIsAStatus) {
  const Result result = run(scan_bumpy + "rho=10 --tolerance=1e-5 --max-drift=1e-10");
  EXPECT_EQ(result.labels("status")[0], "inaccurate");
  EXPECT_GT(result.column("drift")[0], 1e-10);
}

TEST_P(HardCases, AutomaticRangesSpanTheWell) {
  const std::vector<double> r = run(scan_k + "r=auto:10 --crossings=1").column("r");
  EXPECT_NEAR(r.front(), 4.5126475 + 0.05 * (14.5641426 - 4.5126475), 1e-6);
  EXPECT_NEAR(r.back(), 14.5641426 - 0.05 * (14.5641426 - 4.5126475), 1e-6);
  // On the equator Sigma^2 rdot^2 = Delta (Q_0 - Q), and Q >= 0.
  const Result speeds = run(scan_k + "r=8 rdot=auto:2 --crossings=1");
  EXPECT_NEAR(speeds.column("rdot")[1], std::sqrt(48.81 * 2.4011882810899) / 128, 1e-10);
  const Result swept = run("scan kerr a=0.9 E=0.5,0.95 Lz=3 r=auto:10 --crossings=1");
  EXPECT_EQ(swept.labels("status")[0], "forbidden");
  EXPECT_NEAR(swept.column("r")[19], r.back(), 1e-12);
}

}  // namespace
}  // namespace kamscan::testing
