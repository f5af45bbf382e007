#include <fmt/format.h>
#include <gmock/gmock.h>

#include <cmath>
#include <numbers>

#include "support/jobs.hpp"

namespace kamscan::testing {
namespace {

class Trajectory : public OnDevice {};
KAMSCAN_ON_DEVICES(Trajectory);

TEST_P(Trajectory, EndsOnTheReferenceCrossingsByEitherClockSlow) {
  int checked = 0;
  for (const ReferenceRow& row : reference("crossings.csv")) {
    if (row.text("n") != "2" || !is_compiled(row.text("model"))) continue;
    for (const char* clock : {"tau", "t"}) {
      const std::string line = fmt::format(
          "orbit {} {} rho={} rhodot={} --samples=4 --tolerance=1e-13 --max-{}={}", row.text("model"),
          row.text("parameters"), row.text("rho0"), row.text("rhodot0"), clock, row.text(clock));
      SCOPED_TRACE(line);
      const Result result = run(line);
      for (const char* name : {"tau", "t", "phi", "rho"})
        EXPECT_NEAR(result.column(name).back() / row[name], 1, 1e-9) << name;
      EXPECT_NEAR(result.column("rhodot").back(), row["rhodot"], 1e-9);
      EXPECT_NEAR(result.column("z").back(), 0, 1e-8);
      EXPECT_DOUBLE_EQ(result.column(clock)[1], row[clock] / 3);
      ++checked;
    }
  }
  EXPECT_GE(checked, 16);
}

TEST_P(Trajectory, OfSchwarzschildIsATiltedCircleAtEveryInclination) {
  const double rate = 1 / (10 * std::sqrt(7.0));  // dphi/dtau in the plane of a circle at r = 10
  for (const double x : {1.0, 0.6, 1e-6, 0.0, -0.3, -1.0}) {
    SCOPED_TRACE(x);
    const Result result = run(fmt::format("orbit kerr a=0 p=10 e=0 x={} --max-tau=400 --samples=41", x));
    const std::vector<double> theta = result.column("theta");
    const std::vector<double> phi = result.column("phi");
    for (std::size_t i = 0; i < 41; ++i) {
      const double angle = rate * 10 * static_cast<double>(i);
      EXPECT_NEAR(std::sin(theta[i]) * std::cos(phi[i]), std::cos(angle), 1e-9);
      EXPECT_NEAR(std::sin(theta[i]) * std::sin(phi[i]), x * std::sin(angle), 1e-9);
      EXPECT_NEAR(std::cos(theta[i]), std::sqrt(1 - x * x) * std::sin(angle), 1e-9);
      EXPECT_NEAR(phi[i], std::copysign(angle, x), std::numbers::pi / 2) << "phi is not unwrapped";
    }
    EXPECT_NEAR(result.column("t").back(), 400 / std::sqrt(0.7), 1e-7);
  }
}

TEST_P(Trajectory, VelocitiesAreTheRatesOfTheCoordinates) {
  const auto check = [&](const std::string& start, const std::string& name) {
    const Result result = run("orbit " + start + " --max-tau=40 --samples=201");
    const std::vector<double> y = result.column(name);
    const double rate = (8 * (y[199] - y[197]) - (y[200] - y[196])) / (12 * 0.2);
    EXPECT_NEAR(result.column(name + "dot")[198], rate, 1e-8) << name;
  };
  for (const char* name : {"r", "theta"}) check("kerr a=0.9 E=0.95 Lz=2 r=8 rdot=0.05", name);
  for (const char* name : {"rho", "z"}) check("kerr a=0.9 E=0.95 Lz=2 rho=8 rhodot=0.05", name);
}

TEST_P(Trajectory, OfAnEquatorialOrbitStaysInTheEquator) {
  const Result result = run("orbit kerr a=0.9 p=6 e=0.5 x=1 --max-tau=300 --samples=301");
  EXPECT_THAT(result.column("z"), ::testing::Each(0));
  const std::vector<double> r = result.column("r");
  EXPECT_NEAR(*std::max_element(r.begin(), r.end()), 12, 1e-3);
  EXPECT_EQ(result.labels("status", "orbits")[0], "ok");
  EXPECT_EQ(result.column("crossings", "orbits")[0], 0);
}

TEST_P(Trajectory, FromATurningPointOfThePotentialIsEquatorialSlow) {
  for (const auto& [model, parameters] : {std::pair("msm", "a=0.5 b=0.3 Lz=4"),
                                          {"tidal", "Q=1e-7 Lz=4"},
                                          {"ring", "ring_mass=0.1 ring_radius=40 Lz=4"},
                                          {"manko-novikov", "a=0.9 q=0.95 Lz=3.7"}}) {
    KAMSCAN_NEEDS_MODEL(model);
    const std::string system = fmt::format("{} {} E=0.965", model, parameters);
    const Result potential = kamscan::run(job_of("potential " + system + " rho=1,2"));
    const std::vector<double> ends = potential.column("rho_hi", "intervals");
    const double apoapsis = ends.at(std::ranges::upper_bound(ends, 10) - ends.begin());
    EXPECT_EQ(run(fmt::format("scan {} rho={} --crossings=5", system, apoapsis)).labels("status")[0], "ok")
        << model;
    const Result orbit = run(fmt::format("orbit {} rho={} --max-tau=100 --samples=3", system, apoapsis));
    EXPECT_LT(orbit.column("rho")[2], apoapsis - 0.1) << model;
    EXPECT_NEAR(orbit.column("z")[2], 0, 1e-5) << model;
  }
}

TEST_P(Trajectory, OfARadialFallIsTheCycloid) {
  // From rest at r = 8, the angle pi/2 of the cycloid has r = 4.
  const double tau = 8 * (std::numbers::pi / 2 + 1);
  const Result result =
      run(fmt::format("orbit kerr a=0 E={} Lz=0 r=8 --max-tau={} --samples=3", std::sqrt(0.75), 2 * tau));
  EXPECT_NEAR(result.column("r")[1], 4, 1e-9);
  EXPECT_EQ(result.column("phi")[1], 0);
  EXPECT_TRUE(std::isnan(result.column("r")[2]));
  EXPECT_EQ(result.labels("status", "orbits")[0], "plunged");
}

TEST_P(Trajectory, NearACircularOrbitHasTheEpicyclicFrequenciesOfThePotentialSlow) {
  for (const auto& [model, parameters] :
       {std::pair("ring", "ring_mass=0.5 ring_radius=20"), {"manko-novikov", "a=0.9 q=0.95"}}) {
    KAMSCAN_NEEDS_MODEL(model);
    const std::string system = fmt::format("{} {} Lz=3.75", model, parameters);
    const Result potential = kamscan::run(job_of("potential " + system + " rho=auto:1"));
    const std::vector<std::string> radial = potential.labels("radial", "circular");
    const auto row = std::find(radial.begin(), radial.end(), "stable") - radial.begin();
    const auto circular = [&](const char* name) { return potential.column(name, "circular").at(row); };
    const Result orbit = run(fmt::format("orbit {} E={} rho={} rhodot=1e-5 --max-t=100 --samples=2", system,
                                         circular("energy") + 1e-10, circular("rho")));
    for (const auto& [name, squared] : {std::pair("rhodot", "omega_r2"), {"zdot", "omega_theta2"}})
      EXPECT_NEAR(orbit.column(name)[1] / orbit.column(name)[0], std::cos(100 * std::sqrt(circular(squared))),
                  5e-4)
          << model << name;
    EXPECT_NEAR(orbit.column("phi")[1], 100 * circular("omega_phi"), 1e-3);
  }
}

TEST_P(Trajectory, OfAGridDoesNotDependOnItsNeighbours) {
  const std::string options = " --max-tau=200 --samples=5";
  const Result grid = run("orbit kerr a=0.9 E=0.95 Lz=3 r=3,8,12 --batch-size=2" + options);
  EXPECT_THAT(grid.labels("status", "orbits"), ::testing::ElementsAre("forbidden", "ok", "ok"));
  EXPECT_TRUE(std::isnan(grid.column("phi")[0]));
  EXPECT_EQ(grid.column("phi").back(),
            run("orbit kerr a=0.9 E=0.95 Lz=3 r=12" + options).column("phi").back());
}

TEST_P(Trajectory, TakesOneClock) {
  EXPECT_THAT(refusal("orbit kerr a=0 p=10 e=0 x=1 --max-t=5 --max-tau=5"), ::testing::HasSubstr("only one"));
}

}  // namespace
}  // namespace kamscan::testing
