#include "commands/resonance/resonance.hpp"

namespace kamscan::testing {
namespace {

/// H = px^2/2 + J + eps J cos(2 theta - x), with the action J and the angle theta of (y, py). It has one
/// resonance, and the second integral K = px + J/2, from which all about it follows in closed form.
const std::string one_resonance = R"toml(kind = "hamiltonian"
coordinates = ["x", "y"]
momenta = ["px", "py"]
angles = ["x"]
hamiltonian = "px^2/2 + (y^2 + py^2)/2 + eps * ((y^2 - py^2)/2 * cos(x) - y*py * sin(x))"
[parameters]
eps = 0
[section]
variable = "x"
)toml";

constexpr double resonance_energy = 4;

/// The periodic orbit on the axis along which H = px^2/2 + w J.
struct ExactOrbit {
  double w;
  double px = 2 * w;
  double action = (resonance_energy - px * px / 2) / w;
  double integral = px + action / 2;
  double phase = std::sqrt(std::abs(w - 1) * action) * 4 * std::numbers::pi / px;
  double trace = w > 1 ? 2 * std::cosh(phase) : 2 * std::cos(phase);
};

/// The distance from the centre at which the separatrix cuts the axis through the islands.
double exact_edge(double eps, double side) {
  const ExactOrbit stable{1 - eps};
  const double px =
      stable.px - side * std::sqrt(4 * stable.w * (stable.integral - ExactOrbit{1 + eps}.integral));
  return std::sqrt((2 * resonance_energy - px * px) / stable.w);
}

TEST(SlowFormula, AnExactResonanceLiesWithinTheErrorBounds) {
  const Result result =
      run_line("resonance one.toml E=4 eps=-1e-6,1e-6,0 --frequency-ratio=1/2", one_resonance);
  EXPECT_THAT(result.labels("status"), ElementsAre("measured", "measured", "zero_width"));
  EXPECT_THAT(result.labels("line"), ElementsAre("zero_velocity", "fixed_position", "zero_velocity"));
  EXPECT_THAT(summary_of(result), HasSubstr("1 with no island on py = 0"));
  for (std::size_t i = 0; i < 2; ++i) {
    const auto at = [&](const std::string& name) { return result.column(name)[i]; };
    const double eps = std::abs(at("eps"));
    const double width = exact_edge(eps, 1) - exact_edge(eps, -1);
    EXPECT_NEAR(at("width"), width, at("width_error"));
    EXPECT_LT(at("width_error"), 1e-4 * width);
    EXPECT_NEAR(std::abs(at(i == 0 ? "y_lo" : "py_hi")), exact_edge(eps, 1), at("width_error"));
    EXPECT_NEAR(at("width_pendulum") / width, 1, 1e-3);
    EXPECT_NEAR(at("trace_stable"), ExactOrbit{1 - eps}.trace, 1e-9);
    EXPECT_NEAR(at("trace_unstable"), ExactOrbit{1 + eps}.trace, 1e-9);
  }

  // A fat island is no pendulum, and its edges are far from where the search begins.
  const Result fat =
      run_line("resonance one.toml E=4 eps=-0.01 --frequency-ratio=1/2 --precision=0.01", one_resonance);
  EXPECT_NEAR(fat.column("width")[0], exact_edge(0.01, 1) - exact_edge(0.01, -1),
              fat.column("width_error")[0]);

  const Result saddle = run_line("periodic one.toml E=4 eps=0.01 y=2 --period=2 --manifolds", one_resonance);
  const std::vector<double> y = saddle.column("y", "manifolds");
  const std::vector<double> py = saddle.column("py", "manifolds");
  ASSERT_GT(y.size(), 1000);
  EXPECT_NEAR(std::ranges::max(py), exact_edge(0.01, 1), 1e-3) << "the manifolds go round the islands";
  for (std::size_t i = 0; i < y.size(); ++i) {
    const double px = std::sqrt(2 * resonance_energy - 1.01 * y[i] * y[i] - 0.99 * py[i] * py[i]);
    ASSERT_NEAR(px + (y[i] * y[i] + py[i] * py[i]) / 4, ExactOrbit{1.01}.integral, 1e-9);
  }
}

}  // namespace
}  // namespace kamscan::testing
