#include <cmath>
#include <numbers>

#include "physics/from_file/formulas.hpp"

namespace kamscan::testing {
namespace {

/// With the action I = (x^2 + p^2)/2 and its angle, H = I + I^2/2 - eps I cos(2 angle - 3 t). It is constant
/// in a frame that turns at the rate 3/2, so its 1/2 resonance is known exactly.
const std::string turning_wave = R"toml(kind = "hamiltonian"
coordinates = ["x"]
momenta = ["p"]
hamiltonian = "I + I^2/2 - eps*((x^2 - p^2)/2*cos(3*t) - x*p*sin(3*t))"
[parameters]
eps = 0.01
[define]
I = "(x^2 + p^2)/2"
[drive]
time = "t"
period = "2*pi/3"
[section]
range = [-1.3, 1.3]
)toml";

class SlowDrive : public OnDevice {};
KAMSCAN_ON_DEVICES(SlowDrive);

TEST_P(SlowDrive, DuffingMatchesAnIndependentIntegration) {
  // Crossings 1, 2 and 5 from SciPy's DOP853: tau, x, p and log_growth.
  const std::map<std::size_t, std::array<double, 4>> expected{
      {0, {4.83321946706, 1.20218895517, 0.0407943845816, 0.34171}},
      {1, {9.66643893412, 1.20799834509, 0.0882761234844, 0.74155}},
      {4, {24.1660973353, 1.15901086058, 0.413847905559, 2.33562}}};
  const Result result = run(
      "scan examples/duffing.toml omega=1.3 x=1.2,0 --crossings=5 --sections --tolerance=1e-13 --centre=1");
  for (const auto& [row, values] : expected) {
    EXPECT_NEAR(result.column("tau", "sections")[row], values[0], 1e-10);
    EXPECT_NEAR(result.column("x", "sections")[row], values[1], 1e-10);
    EXPECT_NEAR(result.column("p", "sections")[row], values[2], 1e-10);
    EXPECT_NEAR(result.column("log_growth", "sections")[row], values[3], 1e-4);
  }
  EXPECT_THAT(result.labels("status"), ::testing::Each("ok"));
  EXPECT_THAT(result.column("drift"), ::testing::Each(::testing::Lt(1e-12)));
}

TEST(SlowDrivenSearch, SinglePrecisionKeepsThePhaseOfALongRun) {
  const Result result = run_line(
      "scan wave.toml eps=0 x=0.4 --no-chaos --crossings=3000 --centre=0 --arithmetic=single", turning_wave);
  EXPECT_EQ(result.labels("arithmetic")[0], "single");
  EXPECT_NEAR(result.column("tau")[0] / (2000 * std::numbers::pi), 1, 2e-6);
  EXPECT_NEAR(result.column("frequency_ratio")[0], 1.08 / 3, 1e-4);
}

TEST(SlowDrivenSearch, FindsTheResonanceOfATurningWave) {
  const Result free = run_line("scan wave.toml eps=0 x=0.4,0.8 --no-chaos --crossings=500", turning_wave);
  EXPECT_NEAR(free.column("frequency_ratio")[0], 1.08 / 3, 1e-9);
  EXPECT_NEAR(free.column("rotation_number")[1], 1 - 1.32 / 3, 1e-9);

  const Result periodic = run_line("periodic wave.toml x=1,0.02 p=0,1 --period=2", turning_wave);
  const auto point_of = [&](const std::string& kind) {
    const std::vector<std::string> kinds = periodic.labels("kind");
    const std::size_t row = std::ranges::find(kinds, kind) - kinds.begin();
    return std::hypot(periodic.column("x").at(row), periodic.column("p").at(row));
  };
  EXPECT_NEAR(point_of("hyperbolic"), std::sqrt(0.98), 1e-9);

  const Result resonance =
      run_line("resonance wave.toml x=1 --frequency-ratio=1/2 --precision=1e-3", turning_wave);
  EXPECT_NEAR(resonance.column("x")[0], std::sqrt(1.02), 1e-9);
  EXPECT_NEAR(resonance.column("x_lo")[0], std::sqrt(1.02 - std::sqrt(0.08)), 3e-4);
  EXPECT_NEAR(resonance.column("x_hi")[0], std::sqrt(1.02 + std::sqrt(0.08)), 3e-4);
}

TEST(SlowDrivenSearch, TwoFreedomsStartFromRestAndHaveASectionOfFourDimensions) {
  const std::string oscillators = R"toml(kind = "hamiltonian"
coordinates = ["x", "y"]
momenta = ["px", "py"]
hamiltonian = "(px^2 + py^2 + 2*x^2 + 3*y^2)/2 - x*sin(s)"
[drive]
time = "s"
period = "2*pi"
)toml";
  const Result result = run_line("scan two.toml x=0 y=0,1 --crossings=3 --sections --no-chaos", oscillators);
  const double time = 6 * std::numbers::pi;
  EXPECT_NEAR(result.column("x", "sections")[2], -std::sin(std::sqrt(2) * time) / std::sqrt(2), 1e-9);
  EXPECT_NEAR(result.column("py", "sections")[5], -std::sqrt(3) * std::sin(std::sqrt(3) * time), 1e-9);
}

TEST(Drive, FaultsAreNamed) {
  const auto fault = [](const std::string& from, const std::string& to) {
    return fault_of(edited(turning_wave, from, to));
  };
  EXPECT_THAT(fault("\"2*pi/3\"", "2.0944"), HasSubstr("does not repeat itself"));
  EXPECT_THAT(fault("2*pi/3", "-2*pi/3"), HasSubstr("must be positive"));
  EXPECT_THAT(fault("2*pi/3", "2*t"), HasSubstr("not on the time"));
  EXPECT_THAT(fault("time = \"t\"", "time = \"x\""), HasSubstr("already a coordinate"));
  EXPECT_THAT(fault("range =", "level ="), HasSubstr("once a period"));
  EXPECT_THAT(complaint([] { run_line("scan examples/duffing.toml omega=0 x=1"); }), HasSubstr("period"));
}

}  // namespace
}  // namespace kamscan::testing
