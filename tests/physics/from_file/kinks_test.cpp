#include <fmt/format.h>

#include <cmath>

#include "physics/from_file/formulas.hpp"

namespace kamscan::testing {
namespace {

using ::testing::Each;
using ::testing::ElementsAre;

std::string line_of_motion(const std::string& potential, const std::string& parameters = {}) {
  return fmt::format(R"(kind = "hamiltonian"
coordinates = ["q"]
momenta = ["p"]
hamiltonian = "p^2/2 + {}"
[parameters]
{}
)",
                     potential, parameters);
}

/// Kinks on the section and off it, nested, in a product, in a momentum, and one that is met twice.
const std::string many_kinks = R"toml(kind = "hamiltonian"
coordinates = ["x", "y"]
momenta = ["px", "py"]
hamiltonian = "(px^2 + py^2 + x^2 + 2*y^2)/2 + 0.2*sqrt(y^2) + 0.1*abs(x - 0.5) + 0.05*abs(abs(x + y) - 0.3) + 0.1*sign(x*y)*x*y + 0.02*abs(px)"
[section]
variable = "y"
)toml";

/// Kuzmin's disc at b = 0, which is integrable.
const std::string miyamoto_nagai = R"toml(kind = "hamiltonian"
coordinates = ["R", "z"]
momenta = ["pR", "pz"]
hamiltonian = "(pR^2 + pz^2)/2 + 0.25/(2*R^2) - 1/sqrt(R^2 + (1 + sqrt(z^2 + b^2))^2)"
[parameters]
b = 0
[section]
variable = "z"
)toml";

const std::string kuzmin_curzon = R"toml(kind = "metric"
coordinates = ["rho", "z"]
kappa2 = "1"
[parameters]
m = 0.3
b = 10
[define]
d1 = "sqrt(rho^2 + (z-1)^2)"
d2 = "sqrt(rho^2 + (z+1)^2)"
R = "sqrt(rho^2 + (abs(z)+b)^2)"
e1 = "sqrt(rho^2 + (abs(z)-1)^2)"
e2 = "sqrt(rho^2 + (abs(z)+1)^2)"
nu = "1/2*log((d1+d2-2)/(d1+d2+2)) - m/R"
lam = "1/2*log(((d1+d2)^2-4)/(4*d1*d2)) - m^2*rho^2/(2*R^4) - m/R*(e1/(b+1) - e2/(b-1)) - 2*m/(b^2-1)"
[metric]
tt = "-exp(2*nu)"
phiphi = "rho^2*exp(-2*nu)"
rhorho = "exp(2*lam-2*nu)"
zz = "exp(2*lam-2*nu)"
)toml";

class Kinks : public OnDevice {};
KAMSCAN_ON_DEVICES(Kinks);

TEST_P(Kinks, StepsEndOnThemAndVectorsJump) {
  // Crossing 5 from SciPy's DOP853, restarted at each kink; log_growth from central differences. The last two
  // orbits start on the kink x = 0.5.
  struct Row {
    double x, px, tau, last_x, last_px, log_growth;
  };
  for (const Row& row : {Row{0.8, 0.1, 19.543606056001, -0.799465837459, 0.018814760539, 1.3183724},
                         Row{-0.7, 0.45, 19.413521647715, 0.938150924460, -0.164054376055, 0.0897190},
                         Row{0.5, 0.3, 20.144616061560, -0.153735375253, 0.521910191440, NAN},
                         Row{0.5, -0.3, 20.093613525616, 0.231002447362, 0.635620488595, NAN}}) {
    Job job =
        job_of(fmt::format("scan kinks.toml E=1 x={} px={} --crossings=5 --sections --centre=0.1 --device={}",
                           row.x, row.px, GetParam()));
    job.formula = many_kinks;
    const Result result = kamscan::run(job);
    const auto last = [&](const char* name) { return result.column(name, "sections").back(); };
    EXPECT_NEAR(last("tau"), row.tau, 1e-9);
    EXPECT_NEAR(last("x"), row.last_x, 1e-9);
    EXPECT_NEAR(last("px"), row.last_px, 1e-9);
    if (std::isnan(row.log_growth)) continue;
    EXPECT_NEAR(last("log_growth"), row.log_growth, 1e-5);
  }
}

TEST(SlowKinks, KuzminsDiscIsRegular) {
  const Result result = run_line("scan disc.toml E=-0.4 R=0.6,1.2,1.8 --crossings=200", miyamoto_nagai);
  EXPECT_THAT(result.labels("verdict"), Each("regular"));
  EXPECT_THAT(result.column("drift"), Each(::testing::Lt(1e-9)));
}

TEST(SlowKinks, ARelativisticDiscMatchesAnIndependentIntegration) {
  // Crossing 5 from SymPy and DOP853 on the textbook Hamiltonian.
  const Result result =
      run_line("scan disc.toml E=0.95 Lz=3.8 rho=14 --crossings=5 --sections", kuzmin_curzon);
  const auto last = [&](const char* name) { return result.column(name, "sections").back(); };
  EXPECT_NEAR(last("tau"), 925.009378471, 1e-7);
  EXPECT_NEAR(last("rho"), 9.98472389115, 1e-8);
  EXPECT_NEAR(last("rhodot"), -0.0814584743417, 1e-9);
  EXPECT_NEAR(last("log_growth"), 3.39601, 1e-4);
}

TEST(SlowKinks, MonodromyMatricesKeepAreas) {
  const Result result = run_line("periodic kinks.toml E=1", many_kinks);
  ASSERT_FALSE(result.column("determinant").empty());
  EXPECT_THAT(result.column("determinant"), Each(::testing::DoubleNear(1, 1e-10)));
}

TEST(SlowKinks, ABouncingOrbitKeepsItsPeriodAndOneThatChattersEnds) {
  // From q = 0 with the momentum p, a flight takes 2 p. So after 2000.5 these are halfway through one.
  const Result result =
      run_line("orbit v.toml q=0 p=0.5,-0.5,1e-100,0 --max-tau=2000.5 --samples=2", line_of_motion("abs(q)"));
  EXPECT_THAT(result.labels("status", "orbits"), ElementsAre("ok", "ok", "no_crossing", "no_crossing"));
  EXPECT_NEAR(result.column("q", "trajectory")[1], 0.125, 1e-9);
  EXPECT_NEAR(result.column("q", "trajectory")[3], -0.125, 1e-9);
  EXPECT_NEAR(result.column("p", "trajectory")[1], 0, 1e-7);
}

TEST(Jumps, AStepInThePotentialIsRefused) {
  const auto domain_error = [](const std::string& potential, double height) {
    return model_of(line_of_motion(potential, "h = 1"))->domain_error(0, std::vector{height, 0.0, 1.0});
  };
  for (const char* step : {"q^2 + h*sign(q)", "q^2 + h*abs(q - 30)/(q - 30)", "h*(1 + sign(q^2 - 2))/q"}) {
    ASSERT_TRUE(domain_error(step, 1e-4)) << step;
    EXPECT_THAT(domain_error(step, 1)->message, HasSubstr("jumps"));
    EXPECT_FALSE(domain_error(step, 0)) << step;
  }
  // The potential of a uniform ball is continuous only if its two parts are matched.
  const std::string ball = "(1 + sign(2 - q))/2 * (q^2 - 12)/16 - h*(1 + sign(q - 2))/(2*q)";
  EXPECT_FALSE(domain_error(ball, 1));
  EXPECT_TRUE(domain_error(ball, 1.01));
}

TEST(Jumps, OnlyWhatCanChangeItsSignIsAKink) {
  const auto kinks = [](const std::string& potential) {
    return model_of(line_of_motion(potential, "h = 1"))->dynamics({}).kinks.size();
  };
  for (const char* smooth : {"abs(h)*q^2", "abs(q^2)", "abs(exp(q))", "sqrt(1 + q^2)", "sqrt(q^4)",
                             "abs(q)^1.5", "sqrt(abs(q)) + log(abs(q))"})
    EXPECT_EQ(kinks(smooth), 0) << smooth;
  for (const char* one : {"abs(q) + abs(2*h*q)", "sqrt(h^2*(q - 1)^2)", "(q^2)^(3/2)", "abs(q^3)",
                          "abs(q) + abs(q)^2.5", "abs(q)^h"})
    EXPECT_EQ(kinks(one), 1) << one;
}

}  // namespace
}  // namespace kamscan::testing
