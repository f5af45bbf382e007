#include <fmt/core.h>
#include <gmock/gmock.h>

#include <cmath>

#include "physics/open_model.hpp"
#include "support/jobs.hpp"

namespace kamscan::testing {
namespace {

using ::testing::Each;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::Lt;

Result checked(const std::string& line, const std::string& formula = {}) {
  Job job = job_of("check " + line + " --threads=1");
  job.formula = formula;
  return run(job);
}

/// An example with one mistake in it.
Result mistyped(const std::string& example, const std::string& right, const std::string& wrong,
                const std::string& quantities = {}) {
  std::string text = formula_text("examples/" + example);
  return checked("mistyped.toml " + quantities, text.replace(text.find(right), right.size(), wrong));
}

std::string spherical(const std::string& f, const std::string& inner, const std::string& parameters = {}) {
  return fmt::format(R"toml(kind = "metric"
coordinates = ["r", "theta"]
inner_radius = "{1}"
[parameters]
{2}
[metric]
tt = "-({0})"
rr = "1/({0})"
thetatheta = "r^2"
phiphi = "r^2*sin(theta)^2"
)toml",
                     f, inner, parameters);
}

TEST(SlowCheck, EveryVacuumPasses) {
  for (const char* line :
       {"kerr a=0,0.9,-1", "msm a=0.999 b=0,2.1,-6e-4", "tidal Q=1e-5", "manko-novikov a=0.9 q=0.95",
        "ring ring_mass=0.1 ring_radius=30", "morgan-disc disc_mass=0.3 disc_radius=10",
        "kuzmin-disc disc_mass=0.3 disc_radius=10", "wald a=0.5 B=1e-3", "examples/kerr.toml",
        "examples/msm.toml", "examples/zipoy-voorhees.toml delta=0.5,1,2", "examples/ernst.toml B=0",
        "examples/kerr-newman.toml Q=0", "examples/johannsen.toml alpha13=0",
        "examples/johannsen-psaltis.toml eps=0", "examples/hartle-thorne.toml j=0 q=0"}) {
    const Result result = checked(line);
    EXPECT_THAT(result.labels("signature"), Each("(-+++)")) << line;
    EXPECT_THAT(result.labels("symmetric"), Each("yes")) << line;
    EXPECT_THAT(result.labels("source"), Each("vacuum")) << line;
    EXPECT_THAT(result.column("ricci"), Each(Lt(1e-12))) << line;
  }
  const Result halo = checked("examples/dipole-halo.toml");
  EXPECT_EQ(halo.labels("source")[0], "vacuum");
  EXPECT_EQ(halo.labels("symmetric")[0], "no");
  EXPECT_EQ(halo.labels("flat")[0], "no");
}

TEST(Check, ExpansionsAreVacuaToTheirOrder) {
  const std::vector<double> slow = checked("examples/hartle-thorne.toml q=0 j=1e-4,2e-4").column("ricci");
  EXPECT_NEAR(slow[1] / slow[0], 8, 0.1);
  const std::vector<double> tidal = checked("examples/tidal-first-order.toml Q=1e-9,2e-9").column("ricci");
  EXPECT_NEAR(tidal[1] / tidal[0], 4, 0.1);
}

TEST(Check, FindsHorizonMassAndSpinInAnyUnit) {
  const Result kerr = checked("kerr a=0.6,-1");
  EXPECT_THAT(kerr.labels("edge"), Each("horizon"));
  EXPECT_THAT(kerr.column("edge_r"), ElementsAre(1.8, 1));
  EXPECT_THAT(kerr.column("mass"), Each(1));
  EXPECT_THAT(kerr.column("spin"), ElementsAre(0.6, -1));

  const Result star = checked("examples/hartle-thorne.toml M=1e-6,1e4");
  EXPECT_THAT(star.column("mass"), ElementsAre(1e-6, 1e4));
  EXPECT_THAT(star.column("spin"), ElementsAre(3e-7, 3e3));

  // Without a hint of the scale, and with a parameter that has the name of a column.
  const Result hole = checked("hole.toml mass=1e-7,1477,2e9", spherical("1 - 2*mass/r", "0", "mass = 1"));
  EXPECT_THAT(hole.column("mass_"), ElementsAre(1e-7, 1477, 2e9));
  EXPECT_THAT(hole.column("edge_r"), ElementsAre(2e-7, 2954, 4e9));
  EXPECT_THAT(hole.labels("source"), Each("vacuum"));
  EXPECT_EQ(checked("examples/two-holes.toml").column("mass")[0], 2);
}

TEST(Check, TellsASingularityFromAHorizon) {
  const Result result = checked("examples/zipoy-voorhees.toml delta=0.5,1,2");
  EXPECT_THAT(result.labels("edge"), ElementsAre("singularity", "horizon", "singularity"));
  EXPECT_THAT(result.column("mass"), ElementsAre(0.5, 1, 2));
  // Tomimatsu and Sato's ring.
  const Result ring = checked("msm a=0.999 b=0");
  EXPECT_EQ(ring.labels("edge")[0], "singularity");
  EXPECT_NEAR(ring.column("edge_rho")[0], 0.04735, 1e-5);
  EXPECT_EQ(checked("kerr a=1.2 --naked").labels("edge")[0], "singularity");
  EXPECT_EQ(checked("examples/two-holes.toml").labels("edge")[0], "none");
}

TEST(Check, NamesTheSource) {
  const Result de_sitter = checked("de-sitter.toml", spherical("1 - 2/r - 3e-3*r^2/3", "2"));
  EXPECT_EQ(de_sitter.labels("source")[0], "lambda");
  EXPECT_EQ(de_sitter.column("cosmological_constant")[0], 3e-3);
  EXPECT_EQ(de_sitter.labels("flat")[0], "no");
  EXPECT_EQ(checked("flat.toml", spherical("1", "0")).labels("source")[0], "vacuum");
  EXPECT_EQ(checked("examples/johannsen.toml").labels("source")[0], "matter");

  // For Reissner and Nordstrom the squares add up to 4 Q^4/r^8, and to Kretschmann's scalar.
  const Result charged = checked("charged.toml", spherical("1 - 2/r + 0.36/r^2", "1.8"));
  const double r = 1.8 * 1.103;
  EXPECT_EQ(charged.labels("source")[0], "traceless");
  EXPECT_NEAR(charged.column("ricci")[0], 0.72 / std::sqrt(48 * r * r - 96 * 0.36 * r + 56 * 0.36 * 0.36),
              1e-12);

  for (const char* example : {"examples/kerr-newman.toml", "examples/ernst.toml"}) {
    const Result result = checked(example);
    EXPECT_EQ(result.labels("source")[0], "field") << example;
    EXPECT_LT(result.column("maxwell")[0], 1e-13) << example;
  }
  EXPECT_LT(checked("wald a=0.9 B=0.01").column("maxwell")[0], 1e-13);
}

TEST(Check, ShowsMistakes) {
  EXPECT_EQ(mistyped("zipoy-voorhees.toml", "\"-f\"", "\"f\"").labels("signature")[0], "(++++)");
  EXPECT_EQ(mistyped("zipoy-voorhees.toml", "xx = \"", "xx = \"-").labels("signature")[0], "(--++)");
  EXPECT_EQ(mistyped("zipoy-voorhees.toml", "e2g = \"", "e2g = \"1.01*").labels("flat")[0], "no");
  EXPECT_EQ(mistyped("zipoy-voorhees.toml", "delta^2)", "delta^2 + 1e-9)").labels("source")[0], "matter");
  EXPECT_EQ(mistyped("zipoy-voorhees.toml", "\"-f\"", "\"sqrt(-f)\"").labels("status")[0], "singular");
  EXPECT_EQ(mistyped("kerr-newman.toml", "\"-a * h", "\"a * h", "Q=0").column("spin")[0], -0.6);

  const Result field = mistyped("kerr-newman.toml", "\"Q * a", "\"-Q * a");
  EXPECT_EQ(field.labels("source")[0], "traceless");
  EXPECT_GT(field.column("maxwell")[0], 0.01);

  // As the chapter prints it, without the outer braces.
  const Result msm = mistyped("msm.toml", "-4 * (c * (sigma + 2*delta*v^2) + b*v^2)",
                              "-4 * c * (sigma + 2*delta*v^2) + b*v^2");
  EXPECT_EQ(msm.labels("source")[0], "matter");
  EXPECT_GT(msm.column("ricci")[0], 0.01);
}

TEST(Check, RefusesWhatIsNoMetric) {
  EXPECT_THAT(complaint([] { checked("examples/duffing.toml"); }), HasSubstr("for a metric"));
  EXPECT_THAT(complaint([] { checked("spinning-kerr a=0.5"); }), HasSubstr("check kerr"));
  EXPECT_THAT(complaint([] { checked("kerr a=1.2"); }), HasSubstr("naked"));
  EXPECT_THAT(checked("kerr a=1,1.2").labels("status"), ElementsAre("ok", "invalid"));
}

}  // namespace
}  // namespace kamscan::testing
