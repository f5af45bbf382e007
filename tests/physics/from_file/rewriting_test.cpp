#include <fmt/format.h>

#include <cmath>
#include <complex>
#include <random>

#include "base/lists.hpp"
#include "equations/codegen/source.hpp"
#include "physics/from_file/factoring.hpp"
#include "physics/from_file/formulas.hpp"
#include "physics/from_file/rewriting_check.hpp"
#include "physics/geodesic/geodesic_model.hpp"

namespace kamscan::testing {
namespace {

using Complex = std::complex<long double>;

/// Kerr with the mass M and the spin a, one of whose components is multiplied by 1 + h.
struct PerturbedKerr {
  enum Shape : std::uint8_t { rational, gaussian, damped_power, step, angular, shape_count };
  double mass = 1;
  double spin = 0;
  int component = 0;
  Shape shape = rational;
  double amplitude = 0;
  double centre = 0;
  double width = 1;
  int power = 2;
  /// Whether the numbers are parameters, or stand in the formulas.
  bool has_parameters = false;

  [[nodiscard]] std::string text() const {
    constexpr std::array shapes{"1/(1 + X^{0})", "exp(-X^2) * cos(theta)^{0}", "(1 + X^{0}) / (2 + X^{0})^2",
                                "1/(1 + (r/r0)^{0})", "1/(1 + X^2 + (30*cos(theta)^2 - 9)^{0})"};
    std::array<std::string, 4> factors;
    factors.at(component) = " * (1 + h)";
    return fmt::format(R"toml(kind = "metric"
coordinates = ["r", "theta"]
inner_radius = "M + sqrt(M^2 - a^2)"
{}
M = {}
a = {}
eps = {}
r0 = {}
w = {}
{}
X = "(r - r0)/w"
h = "eps * {}"
s = "sin(theta)^2"
Sigma = "r^2 + a^2*cos(theta)^2"
[metric]
tt = "-(1 - 2*M*r/Sigma){}"
phiphi = "(r^2 + a^2 + 2*M*a^2*r*s/Sigma) * s{}"
rr = "Sigma/(r^2 - 2*M*r + a^2){}"
thetatheta = "Sigma{}"
tphi = "-2*M*a*r*s/Sigma"
)toml",
                       has_parameters ? "[parameters]" : "[define]", mass, spin, amplitude, centre, width,
                       has_parameters ? "[define]" : "", fmt::format(fmt::runtime(shapes.at(shape)), power),
                       factors[0], factors[1], factors[2], factors[3]);
  }

  [[nodiscard]] Complex profile(Complex r, Complex v) const {
    const auto raised = [&](Complex base) {
      Complex result = 1;
      for (int k = 0; k < power; ++k) result *= base;
      return result;
    };
    const Complex x = (r - Complex(centre)) / Complex(width);
    if (shape == rational) return 1.0L / (1.0L + raised(x));
    if (shape == gaussian) return exp(-x * x) * raised(v);
    if (shape == damped_power) return (1.0L + raised(x)) / ((2.0L + raised(x)) * (2.0L + raised(x)));
    if (shape == step) return 1.0L / (1.0L + raised(r / Complex(centre)));
    return 1.0L / (1.0L + x * x + raised(30.0L * v * v - 9.0L));
  }

  /// alpha, W and g of Spacetime, straight from the components.
  [[nodiscard]] std::array<Complex, 3> functions(Complex u, Complex v, long double energy,
                                                 long double momentum) const {
    const Complex r = 1.0L / u;
    const Complex a = spin;
    const Complex s = 1.0L - v * v;
    const Complex sigma = r * r + a * a * v * v;
    const Complex pull = Complex(2 * mass) * r / sigma;
    std::array g{pull - 1.0L, (r * r + a * a + pull * a * a * s) * s, sigma / (r * r - pull * sigma + a * a),
                 sigma};
    g.at(component) *= 1.0L + Complex(amplitude) * profile(r, v);
    const Complex tphi = -pull * a * s;
    const Complex inverse =
        (energy * energy * g[1] + 2 * energy * momentum * tphi + momentum * momentum * g[0]) /
        (g[0] * g[1] - tphi * tphi);
    return {g[3] / g[2] * u * u * u * u, (g[3] * (1.0L + inverse) - momentum * momentum / s) / 2.0L, g[3]};
  }
};

PerturbedKerr random_perturbation(std::mt19937& random) {
  const auto between = [&](double low, double high) {
    return low * std::pow(high / low, static_cast<double>(random()) / std::mt19937::max());
  };
  const auto one_of = [&](const auto& choices) { return choices[random() % choices.size()]; };
  PerturbedKerr kerr;
  kerr.mass = one_of(std::array{1.0, 1.0, 1e4, 1e-3});
  kerr.spin = kerr.mass * one_of(std::array{0.0, 0.9, between(0.1, 1)});
  kerr.component = static_cast<int>(random() % 4);
  kerr.shape = static_cast<PerturbedKerr::Shape>(random() % PerturbedKerr::shape_count);
  kerr.amplitude = between(1e-10, 1e-2);
  kerr.centre = kerr.mass * one_of(std::array{20.0, 100.0, between(6, 3000)});
  kerr.width = kerr.mass * one_of(std::array{1.0, between(0.03, 3)});
  kerr.power = one_of(std::array{2, 4, 6, 8, 12, 16});
  kerr.has_parameters = random() % 2 == 0;
  return kerr;
}

/// At rest in u and v. The reference takes its derivatives by a complex step.
void expect_typed_equations(const PerturbedKerr& kerr) {
  const auto model = model_of(kerr.text());
  const Dynamics dynamics = model->dynamics({});
  const symbolic::Tape rates(chained(dynamics.parameters, dynamics.variables()),
                             chained(dynamics.accelerations, dynamics.clock_rates));
  const double energy = 0.98;
  const double momentum = 4.5 * kerr.mass;
  const double c = momentum * momentum;
  std::vector<double> parameters{kerr.mass, kerr.spin, kerr.amplitude, kerr.centre, kerr.width};
  if (!kerr.has_parameters) parameters.clear();
  append(parameters, {energy, momentum, 1});
  // A narrow bump magnifies the rounding of r itself.
  const double tolerance =
      1e-11 + 1e-14 * kerr.amplitude * std::pow(kerr.power * kerr.centre / kerr.width, 2);
  for (const double offset : {-1.03, -0.4, 0.02, 0.9, 7.0}) {
    const double r = kerr.centre + offset * kerr.width;
    const double u = 1 / r;
    const auto at = [&](Complex at_u, Complex at_v) { return kerr.functions(at_u, at_v, energy, momentum); };
    for (const double v : {0.1, -0.55}) {
      const long double step = 1e-40L;
      const auto by_u = at({u, step * u}, v);
      const auto by_v = at(u, {v, step});
      const long double alpha = by_u[0].real();
      const long double radial = -(by_u[0] * (by_u[1] + Complex(c))).imag() / (step * u);
      const long double vertical =
          -2 * c * v - (1 - v * v) * alpha * ((by_v[1] + Complex(c)) / by_v[0]).imag() / step;
      const std::vector<double> found = rates(chained(parameters, {u, v, 0, 0, c}));
      const double size = r * r + c;
      EXPECT_NEAR(found[0], radial, tolerance * size * alpha / u) << "r = " << r;
      EXPECT_NEAR(found[1], vertical, tolerance * size) << "r = " << r;
      EXPECT_NEAR(found[2], by_u[2].real(), 1e-12 * size) << "r = " << r;
    }
    EXPECT_NEAR(model->vertical_momentum2(parameters, std::vector{r}, 0, {1e-9, 1e12})[0],
                -2 * at(u, 0)[1].real() - c, 1e-12 * (r * r + c));
  }
}

TEST(SlowRewriting, RandomPerturbationsOfKerrKeepTheirEquations) {
  std::mt19937 random(2103);
  for (int trial = 0; trial < 120 && !HasFailure(); ++trial) {
    const PerturbedKerr kerr = random_perturbation(random);
    SCOPED_TRACE(kerr.text());
    expect_typed_equations(kerr);
  }
}

TEST(Rewriting, ANearFactorIsNotCancelled) {
  const Symbols p;
  const Expr r = 1 / p.u;
  for (const double centre : {20.0, 20.123456789, 1e4}) {
    const Expr divisor = 1 + pow(r - centre, 8);
    const auto at_centre = [&](const Expr& formula) {
      return symbolic::Tape(Exprs{p.u}, Exprs{formula})(std::vector{1 / centre})[0];
    };
    user_models::Factoring algebra;
    EXPECT_NEAR(at_centre(algebra.split(divisor + 1e-9, divisor)), 1 + 1e-9, 1e-14);
    EXPECT_NEAR(at_centre(algebra.collapsed(divisor + 1e-9 * r - pow(r - centre, 8))), 1 + 1e-9 * centre,
                1e-14);
  }
}

TEST(Rewriting, TheCheckFindsANarrowBumpAnywhere) {
  const Symbols p;
  const Expr centre = Expr::variable("r0");
  Spacetime flat;
  flat.parameters = {{"r0", "", ""}};
  flat.metric.alpha = square(p.u);
  flat.metric.g = 1 / flat.metric.alpha;
  flat.metric.alpha_w = (1 - square(p.energy)) / 2;
  for (const Expr& distance : {1 / (p.u * centre) - 1, square(p.v) - centre / 1e6}) {
    Spacetime bumpy = flat;
    bumpy.metric.g *= 1 + 1e-11 * exp(-square(distance / 1e-5));
    for (const double place : {31234.5, 7.7e5}) {
      const user_models::RewritingCheck check(bumpy, {{place}});
      EXPECT_TRUE(check.passes(bumpy));
      EXPECT_FALSE(check.passes(flat)) << place;
    }
  }
}

std::size_t operations_of(const std::string& line, const std::string& formula = {}) {
  Job job = job_of("scan " + line);
  job.formula = formula;
  return codegen::operation_count({open_model(job)->dynamics({.vectors = 1}), {.vectors = 1}});
}

std::string schwarzschild_times(const std::string& factor, const std::string& parameters = {}) {
  return fmt::format(R"toml(kind = "metric"
coordinates = ["r", "theta"]
inner_radius = "2"
[parameters]
{}
[metric]
tt = "-(1 - 2/r) * ({})"
rr = "1/(1 - 2/r)"
thetatheta = "r^2"
phiphi = "r^2*sin(theta)^2"
)toml",
                     parameters, factor);
}

TEST(SlowRewriting, TheExamplesKeepTheirQuickForms) {
  EXPECT_LE(operations_of("examples/kerr.toml a=-1:1:9"), 130U);
  EXPECT_LE(operations_of("examples/johannsen-psaltis.toml a=0,0.5,0.99 eps=-5,0,2,30"), 692U);
  EXPECT_LE(operations_of("examples/msm.toml a=0.3,0.999 b=0,0.5,2.1,5"), 501U);
}

TEST(SlowRewriting, TheFormIsChosenForTheValuesGiven) {
  // Multiplied out, this loses its digits near r0 if that is far out.
  const std::string with_default = schwarzschild_times("1 / (1 + r0^4 * (1 - r0/r)^8)", "r0 = 1");
  const std::size_t quick = operations_of("file.toml", with_default);
  const std::size_t careful = operations_of("file.toml r0=50", with_default);
  EXPECT_LT(quick, careful);
  EXPECT_EQ(operations_of("file.toml R0=0:50:100000", with_default), careful);
  EXPECT_EQ(operations_of("file.toml r0=1", edited(with_default, "r0 = 1", "r0 = 50")), quick);
  Job table = job_of("scan file.toml");
  table.formula = with_default;
  table.starts = {{"r0", std::vector{1.0, 50.0, 1.0}}};
  EXPECT_EQ(codegen::operation_count({open_model(table)->dynamics({.vectors = 1}), {.vectors = 1}}), careful);
}

// The rotation numbers are from quadratures of the radial motion.
TEST(SlowRewriting, ABumpIsIntegratedAsWritten) {
  const std::string bump = schwarzschild_times("1 + eps/(1 + (r-20)^8)", "eps = 1e-4");
  const std::vector<double> found =
      run_line("scan bump.toml eps=0,1e-4 E=0.98 Lz=4.5 r=20 --no-chaos", bump).column("rotation_number");
  EXPECT_THAT(found, ::testing::Pointwise(::testing::DoubleNear(1e-8), {0.13796571, 0.12676942}));

  Job potential = job_of("potential bump.toml Lz=5 r=20:21:2");
  potential.formula = schwarzschild_times("1 + 1e-4/(1 + (r-20)^8)");
  EXPECT_NEAR(run(potential).column("E_min", "potential")[0], std::sqrt(0.9 * 1.0001 * (1 + 25 / 400.0)),
              1e-14);
}

TEST(Rewriting, OnlyTheValuesGivenCount) {
  const std::string spoiled = schwarzschild_times("1 + D", "D = -2");
  const auto refusal = [&](const std::string& line, const std::string& formula) {
    Job job = job_of(line);
    job.formula = formula;
    return complaint([&] { run(job); });
  };
  Job level = job_of("potential file.toml D=0 Lz=5 r=20:21:2");
  level.formula = spoiled;
  EXPECT_NEAR(run(level).column("E_min", "potential")[0], std::sqrt(0.9 * (1 + 25 / 400.0)), 1e-14);
  EXPECT_THAT(refusal("potential file.toml", spoiled),
              HasSubstr("with D=-2 the metric does not have the signature"));
  EXPECT_THAT(refusal("potential file.toml n=2.5", schwarzschild_times("1 + cos(theta)^n/r^3", "n = 2")),
              HasSubstr("a negative base needs a whole exponent"));

  Job pendulum = job_of("orbit file.toml k=1 q=1");
  pendulum.formula = R"toml(kind = "hamiltonian"
coordinates = ["q"]
momenta = ["p"]
angles = ["q"]
hamiltonian = "p^2/2 - cos(k*q)"
[parameters]
k = 0.5
)toml";
  const auto model = open_model(pendulum);
  EXPECT_FALSE(model->domain_error(0, std::vector{1.0, 1.0, 0.0}));
  EXPECT_THAT(model->domain_error(0, std::vector{1.5, 1.0, 0.0})->message, HasSubstr("not an angle"));
}

TEST(SlowRewriting, ALongKernelWithAParameterAsExponentIsRight) {
  // The terms are too faint to matter, and many enough for the kernel to be cut into parts.
  std::string faint = "0";
  for (int k = 1; k <= 60; ++k) faint += fmt::format(" + 1e-25/(r + {})^2", k);
  std::string formula = formula_text("examples/kerr.toml");
  formula = edited(formula, "cos(theta)^2", "cos(theta)^n + " + faint);
  formula = edited(formula, "[parameters]", "[parameters]\nn = 3");
  Job job = job_of("scan file.toml n=2");
  job.formula = formula;
  EXPECT_THAT(codegen::cpu_source("long", {{open_model(job)->dynamics({.vectors = 1}), {.vectors = 1}}}),
              HasSubstr("KAMSCAN_PART"));

  const std::string start = " a=0.9 E=0.95 Lz=3 r=8 --crossings=500";
  const Result found = run_line("scan file.toml n=2" + start, formula);
  const Result kerr = run_line("scan kerr" + start);
  EXPECT_NEAR(found.column("rotation_number")[0], kerr.column("rotation_number")[0], 1e-8);
  EXPECT_NEAR(found.column("fli")[0], kerr.column("fli")[0], 1e-5);
}

}  // namespace
}  // namespace kamscan::testing
