#include <fmt/format.h>

#include <cmath>
#include <numbers>

#include "physics/from_file/formulas.hpp"

namespace kamscan::testing {
namespace {

using std::numbers::pi;
using std::numbers::sqrt2;
using ::testing::Each;

/// Singularities at q = 2, of which the last is removable.
const std::string singularities = R"toml(kind = "hamiltonian"
coordinates = ["q"]
momenta = ["p"]
hamiltonian = "p^2/2 - simple/(q - 2) - double/(q - 2)^2 - root/sqrt(abs(q - 2)) + logarithm*log(abs(q - 2)) - removable*sin(q - 2)/(q - 2)"
[parameters]
simple = 0
double = 0
root = 0
logarithm = 0
removable = 0
)toml";

TEST(SlowPoles, AFallEndsAtThePoleAtAnyTolerance) {
  // The times of a fall from rest at the distance 1.
  for (const auto& [kind, time] :
       {std::pair("simple", pi / (2 * sqrt2)), std::pair("double", 1 / sqrt2),
        std::pair("root", 3 * pi * sqrt2 / 8), std::pair("logarithm", std::sqrt(pi / 2))}) {
    for (const double tolerance : {1e-3, 1e-6, 1e-11, 1e-15}) {
      const std::string line =
          fmt::format("orbit poles.toml {}=1 q=3 --samples=2 --tolerance={}", kind, tolerance);
      const Result result = run_line(line + " p=-30:0:16", singularities);
      EXPECT_THAT(result.labels("status", "orbits"), Each("singular")) << line;
      EXPECT_NEAR(result.column("tau", "orbits").back(), time, 10 * tolerance + 1e-10) << line;
    }
  }
}

TEST(SlowPoles, ARemovableSingularityIsPassed) {
  for (const double tolerance : {1e-3, 1e-11}) {
    const Result result = run_line(
        fmt::format("orbit poles.toml removable=0,1 q=3 p=-3:-0.1:16 --samples=2 --tolerance={}", tolerance),
        singularities);
    EXPECT_THAT(result.labels("status", "orbits"), Each("ok")) << tolerance;
  }
}

const std::string paczynski_wiita = R"toml(kind = "hamiltonian"
coordinates = ["R", "z"]
momenta = ["pR", "pz"]
hamiltonian = "(pR^2 + pz^2)/2 + Lz^2/(2*R^2) - 1/(sqrt(R^2 + z^2) - rs) - 0.5/sqrt(R^2 + (15 + sqrt(z^2 + 1))^2)"
[parameters]
Lz = 3
rs = 2
[section]
variable = "z"
)toml";

TEST(SlowPoles, NoBoundOrbitEscapes) {
  // From SciPy's DOP853.
  const Result fall = run_line("scan pw.toml E=-0.03 R=3.703646903080374 --no-chaos", paczynski_wiita);
  EXPECT_EQ(fall.labels("status")[0], "singular");
  EXPECT_NEAR(fall.column("tau")[0], 6.387737919, 1e-8);
  // Those without angular momentum pass so close to a point mass that they lose their energy.
  for (const double tolerance : {1e-3, 1e-7, 1e-11}) {
    const Result result = run_line(
        fmt::format("scan pw.toml Lz=0,3 rs=0,2 E=-0.03 R=2.1:50:200 --crossings=20 --no-chaos --centre=20 "
                    "--tolerance={}",
                    tolerance),
        paczynski_wiita);
    EXPECT_THAT(result.labels("status"), Each(::testing::Ne("escaped"))) << tolerance;
  }
}

TEST(SlowPoles, AHorizonEndsAnOrbitWhateverTheInnerRadius) {
  const std::string reissner_nordstrom = R"toml(kind = "metric"
coordinates = ["r", "theta"]
inner_radius = "0"
[parameters]
q = 0
[define]
f = "1 - 2/r + q^2/r^2"
[metric]
tt = "-f"
phiphi = "r^2*sin(theta)^2"
rr = "1/f"
thetatheta = "r^2"
)toml";
  // Inside the horizons of a charged hole, the equations would turn the orbit round.
  for (const double tolerance : {1e-3, 1e-11}) {
    const Result result = run_line(
        fmt::format(
            "scan rn.toml q=0,0.9,0.999,1 E=1 Lz=0 r=8 rdot=-0.47 --no-chaos --centre=9 --tolerance={}",
            tolerance),
        reissner_nordstrom);
    EXPECT_THAT(result.labels("status"), Each("plunged")) << tolerance;
  }
}

}  // namespace
}  // namespace kamscan::testing
