

#include "user_models/formulas.hpp"
#include "user_models/interpreted_orbit.hpp"

namespace kamscan::testing {
namespace {

using ::testing::DoubleNear;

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
}  // namespace
}  // namespace kamscan::testing
