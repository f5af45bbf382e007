#include <fmt/core.h>
#include <gmock/gmock.h>

#include <cmath>
#include <numbers>

#include "methods/melnikov/melnikov_function.hpp"
#include "physics/spacetime/geodesic_equations.hpp"
#include "physics/spacetime/static_weyl.hpp"
#include "support/jobs.hpp"

namespace kamscan::testing {
namespace {

using std::numbers::pi;
using ::testing::ElementsAre;
using ::testing::HasSubstr;

Result melnikov_of(const std::string& line) { return run(job_of("melnikov " + line + " --threads=1")); }

/// Schwarzschild's homoclinic orbit to the circular one at r = 4.5 has 1/r = u_a + (u_c - u_a) tanh^2(k psi),
/// with the angle psi in its plane counted from the apoapsis.
constexpr double u_c = 1 / 4.5;
constexpr double u_a = 0.5 - 2 * u_c;
const double steepness = std::sqrt(6 * u_c - 1) / 2;
const double energy = (1 - 2 * u_c) / std::sqrt(1 - 3 * u_c);
const double momentum2 = 1 / (u_c * (1 - 3 * u_c));
const std::string constants = fmt::format(" E={} Lz=3 ", energy);

/// rdot at this r, by a cubic through the nearest points of a manifold on its first way out from the saddle
/// or its last way in, on the side where rdot > 0.
double rate_on_manifold(const Result& result, const std::string& manifold, double r) {
  const std::vector<double> x = result.column("r", "manifolds");
  const std::vector<double> y = result.column("rdot", "manifolds");
  const std::vector<std::string> names = result.labels("manifold", "manifolds");
  for (std::size_t i = 1; i + 2 < x.size(); ++i) {
    if (names[i] != manifold || !(y[i] > 0 && y[i + 1] > 0 && (x[i] - r) * (x[i + 1] - r) <= 0)) continue;
    double sum = 0;
    for (std::size_t k = i - 1; k <= i + 2; ++k) {
      double term = y[k];
      for (std::size_t j = i - 1; j <= i + 2; ++j) term *= j == k ? 1 : (r - x[j]) / (x[k] - x[j]);
      sum += term;
    }
    return sum;
  }
  return std::nan("");
}

TEST(SlowMelnikov, IsTheGapBetweenTheManifolds) {
  KAMSCAN_NEEDS_MODEL("tidal");
  constexpr double size = 1e-9;
  const Result function = melnikov_of("tidal" + constants + "--samples=3601");
  const Result manifolds = run(job_of(fmt::format(
      "periodic tidal Q={} {} r=4.5 --manifolds --manifold-length=2 --manifold-spacing=1e-3 --device=cpu",
      size, constants)));
  const double amplitude = function.column("amplitude", "orbits")[0];
  for (const std::size_t sample : {150, 400, 700, 1100, 1450}) {
    // This orbit crosses the equator an angle `phase` before its apoapsis.
    const double phase = function.column("phase")[sample];
    const double r = 1 / (u_a + (u_c - u_a) * std::pow(std::tanh(steepness * phase), 2));
    // From rdot^2 = E^2 - (1 - 2/r) (1 + L^2/r^2).
    const double gap = r * r / (1 - 2 / r) *
                       (std::pow(rate_on_manifold(manifolds, "stable", r), 2) -
                        std::pow(rate_on_manifold(manifolds, "unstable", r), 2));
    EXPECT_NEAR(gap / size, function.column("melnikov")[sample], 1e-3 * amplitude) << phase;
  }
}

TEST(SlowMelnikov, IsTheSameWhenPsiIsKnownOnlyByItsGradient) {
  const WeylPlace at;
  Spacetime tidal;
  tidal.parameters = {{"Q", "", ""}};
  superpose_on_schwarzschild(tidal, Expr::variable("Q") * (2 * square(at.z) - at.rho2) / 4);
  const Dynamics dynamics = geodesic_dynamics(tidal);
  const std::vector<double> parameters{0, energy, 3, 0};
  const melnikov::SphericalMotion motion(tidal, dynamics);
  const melnikov::MelnikovFunction function = melnikov::MelnikovIntegral(tidal, dynamics, 0)(
      parameters, motion, motion.homoclinic_orbit(parameters).value_or(melnikov::HomoclinicOrbit{}));
  EXPECT_NEAR(function.amplitude() / melnikov_of("tidal" + constants).column("amplitude", "orbits")[0], 1,
              1e-10);
}

TEST(Melnikov, FindsTheHomoclinicOrbitAndTheZeros) {
  const Result result = melnikov_of("tidal" + constants);
  EXPECT_NEAR(result.column("r_circular", "orbits")[0], 4.5, 1e-12);
  EXPECT_NEAR(result.column("r_apoapsis", "orbits")[0], 18, 1e-11);
  EXPECT_NEAR(result.column("L_total", "orbits")[0], std::sqrt(momentum2), 1e-13);
  const std::vector<double> zeros = result.column("phase", "zeros");
  ASSERT_EQ(zeros.size(), 4);
  for (std::size_t i = 0; i < 4; ++i) EXPECT_NEAR(zeros[i], pi / 2 * static_cast<double>(i), 1e-9);

  // The Hamiltonian of the first order has the same function.
  const Result first_order = melnikov_of("examples/tidal-first-order.toml" + constants);
  const double error = result.column("error", "orbits")[0] + first_order.column("error", "orbits")[0];
  EXPECT_LT(error, 1e-7 * result.column("amplitude", "orbits")[0]);
  EXPECT_NEAR(first_order.column("melnikov")[20], result.column("melnikov")[20], error);
}

TEST(Melnikov, VanishesForAnIntegrablePerturbation) {
  EXPECT_EQ(melnikov_of("kerr" + constants).labels("status", "orbits")[0], "vanishes");
  const Result charged = melnikov_of("examples/kerr-newman.toml Q=0.5 charge=0 E=0.96 Lz=3 --parameter=a");
  EXPECT_EQ(charged.labels("status", "orbits")[0], "vanishes");
  EXPECT_EQ(charged.column("zeros", "orbits")[0], 0);
}

TEST(Melnikov, SaysWhyThereIsNoFunction) {
  const auto refusal = [](const std::string& line) { return complaint([&] { melnikov_of(line); }); };
  EXPECT_THAT(refusal("tidal Q=1e-5" + constants), HasSubstr("not spherical"));
  EXPECT_THAT(refusal("examples/johannsen-psaltis.toml --parameter=eps" + constants),
              HasSubstr("not spherical"));
  EXPECT_THAT(refusal("examples/johannsen-psaltis.toml" + constants), HasSubstr("--parameter"));
  EXPECT_THAT(refusal("tidal E=0.96 Lz=4"), HasSubstr("exceeds"));
  EXPECT_THAT(refusal("examples/duffing.toml"), HasSubstr("spherical metric"));
  EXPECT_THAT(melnikov_of("tidal E=0.9,1.1 Lz=3").labels("status", "orbits"),
              ElementsAre("no_homoclinic", "no_homoclinic"));
}

}  // namespace
}  // namespace kamscan::testing
