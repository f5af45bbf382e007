#include <gmock/gmock.h>

#include <cmath>
#include <numbers>

#include "commands/average/toy.hpp"
#include "equations/formula/parser.hpp"
#include "equations/symbolic/tape.hpp"
#include "kamscan/error.hpp"
#include "physics/averaging/expansion.hpp"
#include "support/complaint.hpp"

namespace kamscan::averaging {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;

/// One action j and one angle q.
System rotor(const std::string& frequency, const std::string& force) {
  return System::parse("kind = 'action-angle'\nactions = ['j']\nangles = ['q']\n[frequencies]\nq = '" +
                           frequency + "'\n[f]\nj = '" + force + "'\n",
                       "rotor.toml");
}

/// Two actions and three angles. As `a` falls from 3 it meets x = y near 2.3 and x = z near `low`.
System two_resonances() {
  return System::parse(R"toml(kind = "action-angle"
actions = ["a", "b"]
angles = ["x", "y", "z"]
[parameters]
low = 1.0
[frequencies]
x = "4*a + b^2/10"
y = "9 + b/5"
z = "4*low + a*b/50"
[f]
a = "-1 + b/5*cos(x - y) + a/8*sin(x - z + 1)"
b = "a/10 + sqrt(b)/4*sin(x - y) + cos(x - z)/3"
[g]
y = "b*cos(x - z)/5"
[h]
a = "b/3 + sin(x - y)"
)toml",
                       "two.toml");
}

TEST(Expansion, EqualsTheFormula) {
  const Exprs inputs{Expr::variable("x"), Expr::variable("y"), Expr::variable("j")};
  const Exprs angles{inputs[0], inputs[1]};
  const formula::Names names{{"x", inputs[0]}, {"y", inputs[1]}, {"j", inputs[2]}};
  for (const char* text : {"j", "sin(y - x)", "cos(3*x - 7*y + j^2)/sqrt(j)", "(j + sin(x))^3*cos(x - 2*y)^2",
                           "sin(-2*(x + pi/5))*exp(j) - sin(x)*cos(x)", "sin(x + y + j - x - y)"}) {
    const Expr formula = formula::parse_formula(text, names);
    const std::vector<double> values = symbolic::Tape(
        inputs, Exprs{formula, expand(formula, angles).value(angles)})(std::vector{0.7, -2.1, 1.3});
    EXPECT_NEAR(values[0], values[1], 1e-14) << text;
  }
  EXPECT_TRUE(expand(formula::parse_formula("cos(x)^4", names), angles).mean().same_as(3.0 / 8));
}

TEST(Systems, AllMethodsFollowAnExactDecay) {
  // j = exp(-50 eps t) and q = (1 - j)/(50 eps): the steps must find a time scale that is not 1/eps.
  for (const Method method : {Method::direct, Method::adiabatic, Method::averaged}) {
    const State end = rotor("j", "-50*j").evolve({1e-4, 0.2, {1}, {0}}, {.method = method}).end;
    EXPECT_NEAR(end.actions[0], std::exp(-10), 1e-14);
    EXPECT_NEAR(end.angles[0], 200 * (1 - std::exp(-10)), 1e-10);
  }
}

TEST(Systems, AWeakResonanceKicksTheActionAsStationaryPhaseSays) {
  // q = t - eps t^2/2 is stationary at 1/(2 eps), so the kick is A sqrt(2 pi eps) cos(1/(2 eps) - pi/4).
  constexpr double eps = 1e-6;
  const Inspiral inspiral = rotor("j", "-1 + 1e-5*cos(q)").evolve({eps, 2, {1}, {0}});
  const double kick = 1e-5 * std::sqrt(2 * std::numbers::pi * eps);
  EXPECT_NEAR((inspiral.end.actions[0] + 1) / kick, std::cos(0.5 / eps - std::numbers::pi / 4), 2e-3);
  EXPECT_GT(inspiral.angle_shift, 0);
  EXPECT_LT(inspiral.angle_shift, 1.03e-5 * std::sqrt(eps));  // A eps / detuning^2 at the window's edge
  ASSERT_EQ(inspiral.windows.size(), 1);
  EXPECT_NEAR(inspiral.windows[0].entered * eps, 1 - std::pow(eps, 0.25), 2e-3);
  EXPECT_NEAR(inspiral.windows[0].left * eps, 1 + std::pow(eps, 0.25), 2e-3);
}

TEST(Systems, CrossesSeveralResonancesInTurn) {
  const System system = two_resonances();
  const Start start{1e-3, 2.6, {3, 1}, {0.3, 0, 1}};
  const Settings settings{.window = 4};
  const Inspiral averaged = system.evolve(start, settings);
  ASSERT_EQ(averaged.status, Status::ok);
  std::vector<Mode> crossed;
  for (const Window& window : averaged.windows) crossed.push_back(window.resonance);
  // The middle one is in no formula: it is the sum of the two modes.
  EXPECT_THAT(crossed, ElementsAre(Mode{1, -1, 0}, Mode{2, -1, -1}, Mode{1, 0, -1}));
  const State direct = system.evolve(start, {.method = Method::direct}).end;
  EXPECT_LT(phase_error(averaged.end, direct), 4 * std::sqrt(start.eps));
  EXPECT_GT(phase_error(system.evolve(start, {.method = Method::adiabatic}).end, direct), 5);
}

TEST(Systems, ReportsOverlappingWindows) {
  const Start start{1e-3, 2, {3, 1}, {0, 0, 0}, {{"low", 2.25}}};
  const Inspiral inspiral = two_resonances().evolve(start);
  EXPECT_EQ(inspiral.status, Status::overlapping);
  EXPECT_TRUE(std::isnan(inspiral.end.angles[0]) && std::isnan(inspiral.end.actions[0]));
  EXPECT_LT(inspiral.end.t, 1000);
  EXPECT_GE(inspiral.windows.size(), 2);
  EXPECT_EQ(two_resonances().evolve(start, {.method = Method::direct}).status, Status::ok);
}

TEST(Systems, AFrequencyThatAlwaysVanishesIsOneLongWindow) {
  const Inspiral inspiral = rotor("0", "j*cos(q)").evolve({1e-4, 1, {2}, {1}});
  EXPECT_NEAR(inspiral.end.actions[0], 2 * std::exp(std::cos(1)), 1e-12);
  ASSERT_EQ(inspiral.windows.size(), 1);
  EXPECT_EQ(inspiral.windows[0].outcome, Outcome::undecided);
}

TEST(Systems, EveryFailureEndsWithItsStatus) {
  for (const Method method : {Method::direct, Method::adiabatic, Method::averaged}) {
    const Inspiral beyond = rotor("2 + sqrt(j)", "-1").evolve({1e-2, 2, {1}, {0}}, {.method = method});
    EXPECT_EQ(beyond.status, Status::singular);
    EXPECT_NEAR(beyond.end.t, 100, 1e-6);
    EXPECT_TRUE(std::isnan(beyond.end.angles[0]));
    EXPECT_EQ(rotor("2", "j^2").evolve({1e-2, 2, {1}, {0}}, {.method = method}).status, Status::singular);
    EXPECT_EQ(rotor("sqrt(j)", "cos(q)").evolve({1e-2, 2, {-1}, {0}}, {.method = method}).status,
              Status::singular);
  }
  EXPECT_EQ(rotor("j", "500*cos(q)").evolve({1e-2, 1, {1}, {1}}).status, Status::inaccurate);
  EXPECT_EQ(toy().evolve({1e-2, 2, {4.2, 1}, {0, 0}}, {.window = 0.3}).status, Status::inaccurate);
  EXPECT_EQ(toy().evolve({1e-3, 2, {4.2, 1}, {0, 0}}, {.max_steps = 5}).status, Status::unfinished);
  for (const double eps : {0.0, -1e-3, 1e-320, std::nan("")}) {
    EXPECT_EQ(toy().evolve({eps, 2, {4.2, 1}, {0, 0}}).status, Status::invalid);
  }
  EXPECT_THROW(static_cast<void>(toy().evolve({1e-9, 2, {4.2, 1}, {0, 0}}, {.method = Method::direct},
                                              [](double done) { return done == 0; })),
               Stopped);
}

TEST(Systems, RefusesWhatDoesNotFit) {
  const std::pair<const char*, const char*> forces[] = {{"q", "only within sin and cos"},
                                                        {"1/(2 + cos(q))", "only within sin and cos"},
                                                        {"cos(q/2)", "constant whole factor"},
                                                        {"cos(j*q)", "constant whole factor"},
                                                        {"sin(sin(q))", "constant whole factor"},
                                                        {"(1 + cos(q))^1000", "too many modes"},
                                                        {"eps", "unknown name 'eps'"}};
  for (const auto& force : forces) {
    EXPECT_THAT(testing::complaint([&] { return rotor("j", force.first); }),
                ::testing::AllOf(HasSubstr("rotor.toml:7:"), HasSubstr(force.second)));
  }
  EXPECT_THAT(testing::complaint([] { return rotor("cos(q)", "1"); }), HasSubstr("belong in [g]"));
  std::string many = "0";
  for (int n = 1; n <= 251; ++n) many += "+cos(" + std::to_string(n) + "*q)";
  EXPECT_THAT(testing::complaint([&] { return rotor("j", many).resonances(); }), HasSubstr("at most 250"));
  EXPECT_THAT(testing::complaint([] {
                return toy().evolve({1e-3, 2, {4.2}, {0, 0}});
              }),
              HasSubstr("has 1 actions"));
  EXPECT_THAT(testing::complaint([] {
                return toy().evolve({1e-3, 2, {4.2, 1}, {0, 0}, {{"S", 1}}});
              }),
              HasSubstr("'s'"));
  EXPECT_THAT(testing::complaint([] {
                return toy().evolve({1e-3, 2, {4.2, 1}, {0, 0}}, {.step = 0});
              }),
              HasSubstr("step"));
}

}  // namespace
}  // namespace kamscan::averaging
