#include <fmt/format.h>
#include <gmock/gmock.h>

#include <cmath>

#include "commands/inspiral/statistics.hpp"
#include "support/jobs.hpp"

namespace kamscan::testing {
namespace {

using inspiral::Probe;
using ::testing::AllOf;
using ::testing::ElementsAre;
using ::testing::Ge;
using ::testing::HasSubstr;
using ::testing::Le;

/// Brackets a made-up rotation curve of 10,000 crossings, and counts the probes.
template <class Offset>
std::pair<inspiral::Stay, std::size_t> bracketed(Offset offset_at) {
  std::map<std::int64_t, Probe> probes;
  inspiral::Stay stay{{}, {}, {0, 5000, 10'000}};
  while (!stay.wanted.empty()) {
    for (const std::int64_t n : stay.wanted) {
      const double offset = std::remainder(offset_at(static_cast<double>(n)), 1.0);
      using enum Probe::Side;
      probes[n] = {std::isnan(offset) ? unknown : offset < 0 ? below : offset > 0 ? above : inside, offset};
    }
    stay = inspiral::bracket_stay(probes);
  }
  return {stay, probes.size()};
}

TEST(Bracketing, FindsANarrowPlateauWithFewProbes) {
  const auto [stay, probes] =
      bracketed([](double n) { return n >= 1234 && n < 1240 ? 0 : (n - 1237) * 1e-6; });
  EXPECT_EQ(stay.entered, 1234);
  EXPECT_EQ(stay.left, 1240);
  EXPECT_LT(probes, 25U);
}

TEST(Bracketing, FindsAResonanceJustBeforeThePlunge) {
  const auto stay = bracketed([](double n) { return n > 9000 ? NAN : (n - 8900.5) * 1e-6; }).first;
  EXPECT_EQ(stay.entered, 8901);
  EXPECT_EQ(stay.left, 8901);
}

TEST(Bracketing, HalfATurnAwayIsNoResonance) {
  EXPECT_FALSE(bracketed([](double n) { return 0.45 + n * 1e-5; }).first.entered);
}

TEST(TrappedFraction, HasWilsonsInterval) {
  // The roots in p of (k/n - p)^2 = z^2 p (1 - p)/n.
  const auto [low, high] = inspiral::share_interval(8, 300);
  for (const double p : {low, high})
    EXPECT_NEAR(std::abs(8. / 300 - p) / std::sqrt(p * (1 - p) / 300), 1.959964, 1e-6);
  EXPECT_LT(low, high);
}

class Passages : public OnDevice {
 protected:
  static Result six_sevenths(const std::string& rest) {
    return run(
        "inspiral msm a=0.999 b=2.1 E=0.97 Lz=3 mass_ratio=1e-4 Edot=-1.0317865e-5 Ldot=-3.4472083e-4 "
        "--rotation-number=6/7 " +
        rest);
  }
};
KAMSCAN_ON_DEVICES(Passages);

TEST_P(Passages, TheTransientThroughOneThirdSlow) {
  const Result result =
      run("inspiral msm a=0.999 b=-4e-4 E=0.97 Lz=2 rho=2.73 mass_ratio=1e-5 Edot=-3.7366e-4 Ldot=-2.9378e-3 "
          "--rotation-number=1/3 --sections");
  EXPECT_THAT(result.labels("outcome"), ElementsAre("transient"));
  const double entered = result.column("entered")[0];
  const double left = result.column("left")[0];
  ASSERT_THAT(entered, AllOf(Ge(760), Le(835)));
  ASSERT_THAT(left, AllOf(Ge(912), Le(987)));
  const std::vector<double> t = result.column("t", "sections");
  EXPECT_EQ(result.column("residence_cycles")[0], left - entered);
  EXPECT_EQ(result.column("residence_time")[0],
            t[static_cast<std::size_t>(left) - 1] - t[static_cast<std::size_t>(entered) - 1]);
}

TEST_P(Passages, OneStartPassesSixSeventhsAndItsNeighbourIsTrappedSlow) {
  const Result result = six_sevenths("rho=9.0790461,9.08048 --crossings=10000");
  EXPECT_THAT(result.labels("outcome"), ElementsAre("transient", "sustained"));
  EXPECT_THAT(result.column("entered")[0], AllOf(Ge(400), Le(550)));
  EXPECT_THAT(result.column("left")[0], AllOf(Ge(450), Le(600)));
  EXPECT_TRUE(std::isnan(result.column("left")[1]));
  EXPECT_THAT(result.attributes.at("summary"), HasSubstr("trapped fraction: 1 of 2"));
}

TEST_P(Passages, TheTrappedWindowSlow) {
  const std::vector<std::string> outcomes =
      six_sevenths("rho=9.08045:9.08053:9 --crossings=1500").labels("outcome");
  for (std::size_t i = 0; i < outcomes.size(); ++i)
    EXPECT_EQ(outcomes[i], i == 0 ? "transient" : "sustained") << i;
}

TEST_P(Passages, TheEdgesAreThoseOfThePlateauOfTheCurveSlow) {
  const Result result = six_sevenths("rho=9.0790461 --crossings=600 --curve=24 --curve-crossings=3000");
  const std::vector<double> crossings = result.column("crossing", "curve");
  const std::vector<double> nu = result.column("rotation_number", "curve");
  int inside = 0;
  for (std::size_t k = 0; k < nu.size(); ++k) {
    const bool stays = crossings[k] >= result.column("entered")[0] && crossings[k] < result.column("left")[0];
    EXPECT_EQ(std::abs(nu[k] - 6. / 7) < 1e-5, stays) << crossings[k];
    inside += stays ? 1 : 0;
  }
  EXPECT_GE(inside, 2);
}

TEST_P(Passages, ShortRunsMissOrStayUndecidedSlow) {
  EXPECT_THAT(six_sevenths("rho=9.0790461,4 --crossings=20").labels("outcome"),
              ElementsAre("missed", "undecided"));
  const Result inside = six_sevenths("rho=9.02 --crossings=20");
  EXPECT_THAT(inside.labels("outcome"), ElementsAre("undecided"));
  EXPECT_EQ(inside.column("entered")[0], 0);
  EXPECT_THAT(inside.attributes.at("summary"), HasSubstr("raise --crossings"));
}

TEST_P(Passages, AResonanceOfKerrHasNoWidthSlow) {
  const Result result =
      run("inspiral kerr a=0.9 p=7.35 e=0.3 x=0.6 mass_ratio=1e-3 --crossings=60 --rotation-number=1/3 "
          "--curve=61 "
          "--curve-crossings=500");
  ASSERT_THAT(result.labels("outcome"), ElementsAre("transient"));
  EXPECT_EQ(result.column("residence_time")[0], 0);
  const auto entered = static_cast<std::size_t>(result.column("entered")[0]);
  const std::vector<double> nu = result.column("rotation_number", "curve");
  EXPECT_LT((nu[entered - 1] - 1. / 3) * (nu[entered] - 1. / 3), 0);
}

// At 1/2 the angles of an eccentric orbit form two clusters, which lie closer across the wrong branch cut.
TEST_P(Passages, AnEccentricOrbitPassesOneHalfSlow) {
  const Result result =
      run("inspiral kerr a=0.9 p=7 e=0.5 x=0.6 mass_ratio=1e-3 --rotation-number=1/2 --curve=25 "
          "--curve-crossings=200");
  EXPECT_THAT(result.labels("outcome"), ElementsAre("transient"));
  const std::vector<double> nu = result.column("rotation_number", "curve");
  EXPECT_TRUE(std::is_sorted(nu.begin(), nu.end() - 1));
}

}  // namespace
}  // namespace kamscan::testing
