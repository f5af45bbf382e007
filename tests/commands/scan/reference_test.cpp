#include <algorithm>
#include <cmath>

#include "support/reference_checks.hpp"

namespace kamscan::testing {
namespace {

class Reference : public ReferenceChecks {};
KAMSCAN_ON_DEVICES(Reference);

TEST_P(Reference, KerrCrossings) { check_crossings("kerr"); }
TEST_P(Reference, MsmCrossings) { check_crossings("msm"); }
TEST_P(Reference, KerrRotationNumbers) { check_rotation("kerr"); }
TEST_P(Reference, MsmRotationNumbers) { check_rotation("msm"); }

TEST_P(Reference, SixSeventhsPlateauSlow) {
  const Result result = run(
      "scan msm a=0.999 b=2.1 E=0.97 Lz=3 rho=8.9924,8.9925,9.01,9.0613,9.0614 --crossings=8000 --no-chaos");
  const std::vector<double> nu = result.column("rotation_number");
  for (const int inside : {1, 2, 3}) EXPECT_NEAR(nu[inside], 6.0 / 7, 1e-7);
  EXPECT_LT(nu[0], 6.0 / 7 - 1e-4);
  EXPECT_GT(nu[4], 6.0 / 7 + 1e-4);
  EXPECT_NEAR(result.column("frequency_ratio")[2], 8.0 / 7, 1e-7);
}

TEST_P(Reference, MlceOfAHyperbolicPeriodicOrbit) {
  // Period 7, with its trace and proper period from an extended-precision integration. The start is good to
  // 1e-9, so it is followed for 25 periods; L is linear in tau once the vector lies along the unstable
  // direction.
  const double exponent = std::acosh(2.1570459 / 2) / 3455.7633606;
  const std::string orbit =
      "scan msm a=0.999 b=2.1 E=0.97 Lz=3 rho=22.023903589 --tolerance=1e-13 --crossings=";
  const Result shorter = run(orbit + "105");
  const Result longer = run(orbit + "175");
  const auto growth = [](const Result& result) { return result.column("mlce")[0] * result.column("tau")[0]; };
  EXPECT_NEAR((growth(longer) - growth(shorter)) / (10 * 3455.7633606), exponent, 1e-3 * exponent);
}

TEST_P(Reference, ChaoticSeaSlow) {
  const Result sea = run("scan msm a=0.999 b=2.1 E=0.97 Lz=2.5 rho=5.6:8.4:24 --crossings=10000");
  std::vector<double> mlce = sea.column("mlce");
  std::sort(mlce.begin(), mlce.end());
  EXPECT_NEAR(mlce[12], 1.3e-3, 0.1e-3);
  EXPECT_EQ(sea.labels("verdict"), std::vector<std::string>(24, "chaotic"));

  const Result core = run("scan msm a=0.999 b=2.1 E=0.97 Lz=2.5 rho=8.75:15:26 --crossings=10000");
  EXPECT_EQ(core.labels("verdict"), std::vector<std::string>(26, "regular"));
}

TEST_P(Reference, TwoVectorsAlignOnAChaoticOrbitOnly) {
  const Result result =
      run("scan msm a=0.999 b=2.1 E=0.97 Lz=2.5 rho=6,12 --crossings=300 --deviation-vectors=2");
  EXPECT_LT(result.column("sali")[0], 1e-12);
  EXPECT_GT(result.column("sali")[1], 1e-8);
  EXPECT_EQ(result.labels("verdict"), (std::vector<std::string>{"chaotic", "regular"}));
}

}  // namespace
}  // namespace kamscan::testing
