#include <fmt/format.h>

#include <cmath>
#include <numbers>

#include "physics/from_file/formulas.hpp"
#include "support/deviation_check.hpp"

namespace kamscan::testing {
namespace {

using std::numbers::pi;

std::string two_freedoms(const std::string& hamiltonian, const std::string& section,
                         const std::string& more = {}) {
  return fmt::format(R"(kind = "hamiltonian"
coordinates = ["x", "y"]
momenta = ["px", "py"]
hamiltonian = "{}"
{}
[section]
{}
)",
                     hamiltonian, more, section);
}

/// An angle that turns at the rate px beside an oscillator of frequency w, which is displaced and has the
/// mass m.
const std::string rotor = two_freedoms("px^2/2 + py^2/(2*m) + m*w^2 * (y - 3)^2/2",
                                       "variable = \"x\"\nlevel = 1\ndirection = \"down\"",
                                       "angles = [\"x\"]\n[parameters]\nw = 0.7\nm = 1");

TEST(SlowHamiltonian, RotationNumberIsTheRatioOfTheFrequencies) {
  const Result result =
      run_line("scan rotor.toml m=1,1e4 w=0.7,2.9 E=2 y=auto:4 --crossings=3000 --no-chaos", rotor);
  const std::vector<double> y = result.column("y");
  for (std::size_t i = 0; i < y.size(); ++i) {
    const double w = result.column("w")[i];
    const double rate = std::sqrt(4 - result.column("m")[i] * std::pow(w * (y[i] - 3), 2));
    EXPECT_NEAR(rate, 2 * std::sqrt(1 - std::pow(0.5 * (i % 4) - 0.75, 2)), 1e-9) << "auto:N spans the well";
    EXPECT_NEAR(result.column("tau")[i] * rate / (2 * pi), 3000, 1e-4);
    EXPECT_NEAR(result.column("frequency_ratio")[i], w / rate, 1e-7) << i;
    EXPECT_NEAR(result.column("rotation_number")[i], std::ceil(w / rate) - w / rate, 1e-7) << i;
  }
}

TEST(SlowHamiltonian, HenonHeilesMatchesAnIndependentIntegration) {
  // Crossing 5, from the Taylor method of mpmath with 25 digits.
  const Result result = run_line(
      "scan examples/henon-heiles.toml E=0.125 y=0.1 py=0.05 --crossings=5 --sections --tolerance=1e-13");
  EXPECT_NEAR(result.column("tau", "sections").back(), 31.426843371835, 1e-10);
  EXPECT_NEAR(result.column("y", "sections").back(), 0.175483651550049, 1e-10);
  EXPECT_NEAR(result.column("py", "sections").back(), -0.0765689804849287, 1e-10);
  EXPECT_LT(result.column("drift")[0], 1e-12);
  EXPECT_NEAR(
      deviation_mismatch("scan examples/henon-heiles.toml E=0.125 --device=cpu", "y", 0.1, "py", 0.05), 0,
      1e-6);
}

TEST(SlowHamiltonian, HenonHeilesHasOrderChaosAndEscape) {
  const Result result = run_line("scan examples/henon-heiles.toml E=0.125 y=0.2,-0.15,0.9");
  EXPECT_THAT(result.labels("status"), ::testing::ElementsAre("ok", "ok", "forbidden"));
  EXPECT_THAT(result.labels("verdict"), ::testing::ElementsAre("regular", "chaotic", "undecided"));
  // The centre is the stable loop orbit at y = 0.303, not the unstable orbit nearer to y = 0.
  const Result about_loop = run_line("scan examples/henon-heiles.toml E=0.125 y=0.2 --centre=0.3");
  EXPECT_GT(result.column("rotation_number")[0], 0.1);
  EXPECT_NEAR(result.column("rotation_number")[0], about_loop.column("rotation_number")[0], 1e-8);
  EXPECT_EQ(run_line("scan examples/henon-heiles.toml E=0.3 y=-0.1").labels("status")[0], "escaped");
}

TEST(SlowHamiltonian, NoStepSpansTwoCrossings) {
  // The oscillations are nearly harmonic, which is when steps are longest.
  const Result result =
      run_line("scan examples/henon-heiles.toml E=1e-4 y=0.001,0.01 --crossings=100 --tolerance=1e-3");
  for (const double tau : result.column("tau")) EXPECT_NEAR(tau, 200 * pi, 0.5);
}

TEST(SlowHamiltonian, PendulumFollowsItsExactSolutions) {
  // After a quarter period K(k), a swing that leaves the bottom with p = 2 k is at its amplitude 2 asin(k).
  const double k = 0.9;
  const auto last = [](const Result& result, const char* name) {
    return result.column(name, "trajectory").back();
  };
  const auto orbit = [](double q, double p, double time) {
    return run_line(fmt::format(
        "orbit examples/pendulum.toml q={} p={} --max-tau={} --samples=7 --tolerance=1e-13", q, p, time));
  };
  const Result swing = orbit(0, 2 * k, 9 * std::comp_ellint_1(k));
  EXPECT_NEAR(last(swing, "q"), 2 * std::asin(k), 1e-10);
  EXPECT_NEAR(last(swing, "p"), 0, 1e-10);
  EXPECT_NEAR(swing.column("E", "orbits")[0], 2 * k * k - 1, 1e-15);
  for (const Column& column : swing.table("orbits").layout.columns)
    EXPECT_NE(column.units, "M") << column.name;

  EXPECT_NEAR(last(orbit(0, 2, 3), "q"), 2 * std::atan(std::sinh(3)), 1e-10) << "the separatrix";
  EXPECT_NEAR(last(orbit(0, -2 / k, 6 * k * std::comp_ellint_1(k)), "q"), -6 * pi, 1e-10) << "three turns";
  EXPECT_NEAR(last(orbit(pi / 2, 0, 2 * std::comp_ellint_1(std::sqrt(0.5))), "q"), -pi / 2, 1e-10);
  EXPECT_EQ(last(orbit(0, 0, 10), "q"), 0) << "at rest";
}

TEST(Hamiltonian, RunsOnCuda) {
  const DeviceDescription gpu = describe_devices().at(1);
  if (!gpu.usable) GTEST_SKIP() << gpu.detail;
  const Result result =
      run(job_of("scan examples/henon-heiles.toml E=0.125 y=0.1 py=0.05 --crossings=5 --sections --no-chaos "
                 "--centre=0.3 --device=cuda"));
  EXPECT_NEAR(result.column("y", "sections").back(), 0.175483651550049, 1e-8);
}

InitialState initial_state_of(const std::string& formula, double energy, const Point& point) {
  return model_of(formula)->initial_state(std::vector{energy}, point, {});
}

TEST(Hamiltonian, TheMissingVariableHasTheEnergyAndTheDirection) {
  const std::string up = "variable = \"x\"\nlevel = 0.5";
  const std::string magnetic = "(px - 2*y)^2/2 + py^2/2 + x^2";
  EXPECT_NEAR(initial_state_of(two_freedoms(magnetic, up), 1.25, {1, 1}).state[2], 3, 1e-15);
  EXPECT_NEAR(initial_state_of(two_freedoms(magnetic, up + "\ndirection = \"down\""), 1.25, {1, 1}).state[2],
              1, 1e-15);

  const std::string relativistic = two_freedoms("sqrt(1 + (px - 7)^2 + py^2) + y^2", up);
  EXPECT_NEAR(initial_state_of(relativistic, 4, {1, 2}).state[2], 9, 1e-14);
  EXPECT_NEAR(initial_state_of(relativistic, 1 + 1e-8, {0, 0}).state[2], 7 + std::sqrt(2e-8), 1e-11);
  EXPECT_EQ(initial_state_of(relativistic, 3, {1, 2}).status, Status::forbidden);

  // Kepler's problem at its periapsis and its apoapsis, with semi-latus rectum 1 and eccentricity 1/2.
  const std::string kepler = "px^2/2 + py^2/(2*x^2) - 1/x";
  EXPECT_NEAR(initial_state_of(two_freedoms(kepler, "variable = \"px\""), -0.375, {0, 1}).state[0], 2.0 / 3,
              1e-14);
  EXPECT_NEAR(
      initial_state_of(two_freedoms(kepler, "variable = \"px\"\ndirection = \"down\""), -0.375, {0, 1})
          .state[0],
      2, 1e-14);

  EXPECT_NEAR(initial_state_of(two_freedoms("2*px + y^2 + py^2", up), 1, {1, 1}).state[2], -0.5, 1e-15);
  EXPECT_EQ(initial_state_of(two_freedoms("-2*px + y^2 + py^2", up), 1, {1, 1}).status, Status::forbidden);
}

TEST(Hamiltonian, DeviationVectorsStartOnTheEnergyShell) {
  for (const char* section : {"variable = \"y\"", "variable = \"px\"\nlevel = 0.1"}) {
    const std::string formula = two_freedoms("(px^2 + py^2 + x^2 + y^2)/2 + x^4*y^2 + px*y/3", section);
    const double step = 1e-6 / std::numbers::sqrt2;
    const InitialState ahead = initial_state_of(formula, 1, {0.3 + step, 0.2 - step});
    const InitialState behind = initial_state_of(formula, 1, {0.3 - step, 0.2 + step});
    for (std::size_t i = 0; i < 4; ++i)
      EXPECT_NEAR(initial_state_of(formula, 1, {0.3, 0.2}).deviations[1][i],
                  (ahead.state[i] - behind.state[i]) / 2e-6, 1e-8)
          << section;
  }
}

TEST(Hamiltonian, FaultsAreNamed) {
  const std::string good = two_freedoms("px^2 + py^2 + x^2 + y^2", "variable = \"x\"");
  const std::tuple<const char*, const char*, const char*> faults[] = {
      {"[section]\nvariable = \"x\"", "", "need a table [section]"},
      {"variable = \"x\"", "variable = \"w\"", "file.toml:7:12: 'variable' cannot be 'w'"},
      {"variable = \"x\"", "variable = \"x\"\nlevel = \"y\"", "not on coordinates or momenta"},
      {"variable = \"x\"", "variable = \"x\"\nrange = [1, 0]", "from the lower end"},
      {"px^2 + ", "", "x never changes"},
      {"\"y\"]", R"("y", "z"])", "one or two coordinates, not 3"},
      {"\"py\"]", "\"E\"]", "'E' already names"},
      {"\"py\"]", "\"x\"]", "'x' already names"},
      {"[section]", "angles = [\"y\"]\n[section]", "so that is not an angle"}};
  for (const auto& [from, to, message] : faults)
    EXPECT_THAT(fault_of(edited(good, from, to)), HasSubstr(message));
  EXPECT_THAT(complaint([] { run_line("scan examples/pendulum.toml E=1 q=0"); }),
              HasSubstr("one degree of freedom"));
  EXPECT_THAT(complaint([] { run_line("scan examples/henon-heiles.toml E=0.1 y=0 --frequencies"); }),
              HasSubstr("leave out --frequencies"));
}

}  // namespace
}  // namespace kamscan::testing
