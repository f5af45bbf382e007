#include <cmath>

#include "physics/from_file/formulas.hpp"
#include "physics/from_file/interpreted_orbit.hpp"

namespace kamscan::testing {
namespace {

using ::testing::DoubleNear;
using ::testing::ElementsAre;
using ::testing::Pointwise;

/// Kerr's metric in Mathematica's InputForm.
constexpr const char* pasted_kerr = R"toml(kind = "metric"
coordinates = ["t", "r", "θ", "φ"]
inner_radius = "1 + Sqrt[1 - \[Chi]^2]"
[parameters]
χ = 0.5
[define]
"\[CapitalSigma]" = "r^2 + \[Chi]^2*Cos[\[Theta]]^2"
[metric]
g_tt = "-1 + (2*r)/\[CapitalSigma]"
"φt" = "(-2*r*\[Chi])/(\[CapitalSigma]*Csc[\[Theta]]^2)"
φφ = """Sin[\[Theta]]^2*(r^2 + \[Chi]^2 + (2.`20.*r*\[Chi]^2*
    Sin[\[Theta]]^2)/\[CapitalSigma])"""
rr = "Sigma/(-2*r + r^2 + chi^2)"
"θθ" = "r^2 + \[Chi]^2/2 + (\[Chi]^2*Cos[2*\[Theta]])/2"
)toml";

InterpretedCrossing second_crossing(const Model& model, const std::vector<double>& values) {
  return interpreted_crossing(model, {.frequencies = true},
                              model.interpret(model.info().forms.size() > 1 ? 1 : 0, values), 2);
}

TEST(Coordinates, KerrPastedFromMathematicaIsKerr) {
  const std::vector<double> start{0.9, 0.95, 3, 8, 0.01};
  const InterpretedCrossing pasted = second_crossing(*model_of(pasted_kerr), start);
  const InterpretedCrossing built_in = second_crossing(*open_model("kerr"), start);
  EXPECT_NEAR(pasted.position, built_in.position, 1e-9);
  EXPECT_THAT(pasted.clocks, Pointwise(DoubleNear(1e-8), built_in.clocks));
  EXPECT_THAT(fault_of(edited(pasted_kerr, "rr =", "thetatheta =")),
              HasSubstr("'thetatheta' is given twice"));
}

TEST(Coordinates, AGreekParameterCanBeGivenInLatinLetters) {
  EXPECT_NEAR(run(Job{.command = "potential",
                      .model = "file.toml",
                      .quantities = {{"chi", 0.0}},
                      .options = {},
                      .formula = pasted_kerr})
                  .column("r_prograde")[0],
              6, 1e-11);
}

// From SciPy's DOP853 on Hamilton's equations in x and y, at a relative tolerance of 3e-14.
TEST(Coordinates, ZipoyVoorheesInSpheroidalCoordinatesMatchesAnIndependentIntegration) {
  const auto model = open_model(job_of("scan examples/zipoy-voorhees.toml"));
  EXPECT_EQ(model->info().forms[0].section[1].name, "xdot");
  const InterpretedCrossing crossing = second_crossing(*model, {2, 0.95, 6, 14, 0.02});
  EXPECT_NEAR(crossing.position, 14.052756222002, 1e-9);
  EXPECT_THAT(crossing.clocks,
              ElementsAre(DoubleNear(468.18932793351, 1e-8), DoubleNear(587.92404774802, 1e-8),
                          DoubleNear(12.488751409092, 1e-9)));
}

TEST(Coordinates, TheIscoOfZipoyVoorheesIsExact) {
  const Result result = run(job_of("potential examples/zipoy-voorhees.toml delta=1,2.5"));
  for (const int i : {0, 1}) {
    const double delta = result.column("delta")[i];
    EXPECT_NEAR(result.column("x_prograde")[i], 3 * delta + std::sqrt(5 * delta * delta - 1), 1e-10);
  }
}

}  // namespace
}  // namespace kamscan::testing
