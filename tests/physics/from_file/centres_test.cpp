#include <fmt/format.h>

#include <cmath>
#include <numbers>

#include "physics/from_file/formulas.hpp"
#include "physics/model/limits.hpp"
#include "physics/model/wells.hpp"

namespace kamscan::testing {
namespace {

using ::testing::DoubleNear;
using ::testing::Each;
using ::testing::ElementsAre;

constexpr Limits automatic{.automatic_margin = true, .automatic_radius = true};

/// Two equal masses on two equal rods.
const std::string double_pendulum = R"toml(kind = "hamiltonian"
coordinates = ["th1", "th2"]
momenta = ["p1", "p2"]
angles = ["th1", "th2"]
hamiltonian = "(p1^2 + 2*p2^2 - 2*p1*p2*cos(th1-th2))/(2*(1 + sin(th1-th2)^2)) - 2*cos(th1) - cos(th2)"
[section]
variable = "th1"
)toml";

/// The restricted problem of three bodies, in the rotating frame. `shift` changes only the cut of px.
const std::string three_bodies = R"toml(kind = "hamiltonian"
coordinates = ["x", "y"]
momenta = ["px", "py"]
hamiltonian = "(Px^2+py^2)/2 + y*Px - x*py - (1-mu)/sqrt((x+mu)^2+y^2) - mu/sqrt((x-1+mu)^2+y^2)"
[parameters]
mu = 0.001
shift = 0
centre_x = 0
[define]
Px = "px - shift"
[section]
variable = "y"
)toml";

/// Schwarzschild and de Sitter's.
const std::string kottler = R"toml(kind = "metric"
coordinates = ["r", "theta"]
inner_radius = "horizon * M"
[parameters]
M = 1
Lambda = 0
horizon = 2
[define]
f = "1 - 2*M/r - Lambda*r^2/3"
[metric]
tt = "-f"
rr = "1/f"
thetatheta = "r^2"
phiphi = "r^2*sin(theta)^2"
)toml";

// Values without a formula beside them are from SciPy's DOP853 at a tolerance of 1e-12, with fsolve for the
// fixed points and a weighted mean of the angles for the rotation numbers.

TEST(SlowCentres, OfTheDoublePendulumLieOffTheLineOfZeroMomentum) {
  const Result result = run_line(
      "scan pendulum.toml E=-2 th2=0.1 p2=-0.3990057121228 --no-chaos --crossings=400", double_pendulum);
  EXPECT_EQ(result.column("centre_th2")[0], 0);
  EXPECT_NEAR(result.column("centre_p2")[0], -0.3990057121228, 1e-9);
  EXPECT_NEAR(result.column("rotation_number")[0], 0.265647376, 1e-6);

  // Each normal mode of small swings has its island. With omega^2 = 2 -+ sqrt(2) and th2 = +-sqrt(2) th1,
  // p2 = (1 +- sqrt(2)) th1' and E + 3 = (2 +- sqrt(2)) th1'^2.
  const Result small = run_line(
      "scan pendulum.toml E=-2.999999 th2=0 p2=-3e-4,1.1e-3 --no-chaos --crossings=400", double_pendulum);
  const double root = std::numbers::sqrt2;
  EXPECT_NEAR(small.column("centre_p2")[0], 1e-3 * (1 - root) / std::sqrt(2 - root), 1e-8);
  EXPECT_NEAR(small.column("centre_p2")[1], 1e-3 * (1 + root) / std::sqrt(2 + root), 1e-8);
  EXPECT_NEAR(small.column("rotation_number")[0], 2 - root, 1e-5);
  EXPECT_NEAR(small.column("rotation_number")[1], 2 - root, 1e-5);
}

TEST(SlowCentres, AnOrbitIsMeasuredAboutItsOwnIslandInAnyCompanyAndGauge) {
  const std::string scan = "scan bodies.toml E=-1.6 --no-chaos --crossings=400 ";
  const Result alone = run_line(scan + "x=0.6", three_bodies);
  EXPECT_NEAR(alone.column("rotation_number")[0], 0.086892047, 1e-6);
  EXPECT_NEAR(alone.column("centre_x_")[0], 0.6014042372022, 1e-9) << "the file has a centre_x of its own";
  EXPECT_EQ(alone.column("centre_px")[0], 0);

  const Result among = run_line(scan + "x=-0.2,0.6,0.9", three_bodies);
  EXPECT_LT(among.column("centre_x_")[0], 0);
  EXPECT_EQ(among.column("centre_x_")[1], alone.column("centre_x_")[0]);
  EXPECT_EQ(among.column("rotation_number")[1], alone.column("rotation_number")[0]);
  EXPECT_EQ(among.labels("status")[2], "forbidden");
  EXPECT_TRUE(std::isnan(among.column("centre_x_")[2]));

  const Result shifted = run_line(scan + "shift=40 x=0.6 px=40", three_bodies);
  EXPECT_NEAR(shifted.column("rotation_number")[0], 0.086892047, 1e-6);
  EXPECT_NEAR(shifted.column("centre_px")[0], 40, 1e-8);
}

TEST(SlowCentres, TheCoriolisForceHoldsOrbitsOutsideEveryWell) {
  // Without the second mass, the circular orbit of radius 4 has E = -1/8 - 2 and the period 2 pi/(1 - 1/8).
  const Result result =
      run_line("scan bodies.toml mu=0 E=-2.125 x=-4.1 --no-chaos --crossings=400", three_bodies);
  EXPECT_NEAR(result.column("centre_x_")[0], -4, 1e-8);
  EXPECT_NEAR(result.column("rotation_number")[0], 6.0 / 7, 1e-3);
}

TEST(SlowCentres, AResonanceIsFoundAboutACentreOffTheLine) {
  const Result chain =
      run_line("resonance pendulum.toml E=-2 --rotation-number=2/5 --method=pendulum", double_pendulum);
  ASSERT_THAT(chain.labels("status"), ElementsAre("estimated"));
  EXPECT_EQ(chain.column("islands")[0], 5);
  const Result beside = run_line(fmt::format("scan pendulum.toml E=-2 th2={} p2={} --no-chaos",
                                             chain.column("th2")[0] + 0.01, chain.column("p2")[0]),
                                 double_pendulum);
  EXPECT_NEAR(beside.column("rotation_number")[0], 0.4, 1e-6);
}

TEST(SlowCentres, TheThinIslandOfAResonanceKeepsTheCentreOfTheWell) {
  // The rotor keeps pace with the oscillator at px = 1, which is at y^2 + py^2 = 7.
  const Result result = run_line("scan rotor.toml E=4 y=-2.65,2.65 --no-chaos", R"toml(kind = "hamiltonian"
coordinates = ["x", "y"]
momenta = ["px", "py"]
angles = ["x"]
hamiltonian = "px^2/2 + (y^2 + py^2)/2 + (y*cos(x) - py*sin(x))/1000"
[section]
variable = "x"
)toml");
  EXPECT_THAT(result.column("centre_y"), Each(DoubleNear(0, 0.01)));
}

TEST(Wells, FollowTheLineOfRest) {
  const std::string charge = R"toml(kind = "hamiltonian"
coordinates = ["x", "y"]
momenta = ["px", "py"]
hamiltonian = "sqrt(1 + (px - 7 - x)^2 + (py - 2)^2) + x^2 + y^2"
[section]
variable = "y"
)toml";
  const std::unique_ptr<Model> model = model_of(charge);
  const std::vector<double> energy{1.25};
  EXPECT_NEAR(model->rest_velocity(energy, 0.25), 7.25, 1e-7);
  const std::vector<Well> wells = find_wells(*model, energy, {});
  ASSERT_EQ(wells.size(), 1);
  EXPECT_NEAR(wells[0].low, -0.5, 1e-9);
  EXPECT_NEAR(wells[0].high, 0.5, 1e-9);
  EXPECT_THAT(complaint([&] { run_line("scan charge.toml E=1.25 x=auto:4", charge); }),
              ::testing::ContainsRegex("misses the well round x=.* px=7"));
}

TEST(Wells, OfBoundOrbitsComeBeforeTheSlopeToACosmologicalHorizon) {
  const std::unique_ptr<Model> model = model_of(kottler);
  const std::vector<double> parameters{1, 1e-4, 2, 0.95, 3.55, 1};
  ASSERT_EQ(find_wells(*model, parameters, automatic).size(), 2);
  const std::vector<Well> wells = preferred_wells(*model, parameters, automatic);
  ASSERT_EQ(wells.size(), 1);
  const double r = wells[0].high;
  EXPECT_LT(r, 20);
  EXPECT_NEAR((1 - 2 / r - 1e-4 * r * r / 3) * (1 + 3.55 * 3.55 / (r * r)), 0.95 * 0.95, 1e-12);
}

TEST(Limits, FollowTheMassWithOrWithoutAnInnerRadius) {
  const std::unique_ptr<Model> model = model_of(kottler);
  for (const double horizon : {2, 0}) {
    for (const double mass : {1e-3, 1.0, 1e4}) {
      const std::vector<double> parameters{mass, 0, horizon, 0.96, 3.6 * mass, 1};
      const Limits limits = limits_for(*model, parameters, automatic);
      EXPECT_DOUBLE_EQ(limits.inner_margin, 1e-3 * std::min(mass, 1.0));
      EXPECT_DOUBLE_EQ(limits.escape_radius, 1e5 * std::max(mass, 1.0));
      EXPECT_EQ(limits_for(*model, parameters, {1e12}, {.escape_radius = 7}).escape_radius, 7);
    }
  }
}

TEST(SlowLimits, AnOrbitIsTheSameInAnyUnitOfLength) {
  const std::vector<double> usual =
      run_line("scan kerr a=0 E=0.96 Lz=3.5 r=8 --no-chaos --crossings=300").column("rotation_number");
  for (const double mass : {1e-3, 1e4, 1e9}) {
    const Result result =
        run_line(fmt::format("scan kottler.toml M={} E=0.96 Lz={} r={} --no-chaos --crossings=300", mass,
                             3.5 * mass, 8 * mass),
                 kottler);
    EXPECT_THAT(result.labels("status"), ElementsAre("ok")) << mass;
    EXPECT_THAT(result.column("rotation_number"), Each(DoubleNear(usual[0], 1e-6))) << mass;
  }
}

}  // namespace
}  // namespace kamscan::testing
