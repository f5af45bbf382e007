#include <fmt/format.h>

#include "physics/from_file/formulas.hpp"
#include "physics/from_file/interpreted_orbit.hpp"
#include "support/deviation_check.hpp"

namespace kamscan::testing {
namespace {

constexpr const char* exactly = " --sections --tolerance=1e-13";

void expect_same_columns(const Result& found, const Result& expected, const std::string& table,
                         const std::vector<std::string>& names, double tolerance) {
  for (const std::string& name : names) {
    const std::vector<double> values = found.column(name, table);
    const std::vector<double> wanted = expected.column(name, table);
    ASSERT_EQ(values.size(), wanted.size());
    for (std::size_t i = 0; i < values.size(); ++i)
      EXPECT_NEAR(values[i], wanted[i], tolerance * (1 + std::abs(wanted[i]))) << name << " in row " << i;
  }
}

TEST(SlowMetric, JohannsenPsaltisMatchesTheReference) {
  const std::vector<ReferenceRow> rows = reference("formula_metrics.csv");
  ASSERT_EQ(rows.size(), 3U);
  for (const ReferenceRow& row : rows) {
    const Result result =
        run_line(fmt::format("scan examples/{}.toml {} r={} --crossings={}{}", row.text("model"),
                             row.text("parameters"), row["r0"], row.text("n"), exactly));
    EXPECT_NEAR(result.column("tau", "sections").back(), row["tau"], 1e-10 * row["tau"]);  // it has 11 digits
    EXPECT_NEAR(result.column("r", "sections").back(), row["r"], 1e-8);
    EXPECT_NEAR(result.column("rdot", "sections").back(), row["rdot"], 1e-8);
  }
}

TEST(SlowMetric, DeviationVectorAgreesWithAFiniteDifference) {
  EXPECT_NEAR(deviation_mismatch("scan examples/johannsen-psaltis.toml E=0.96 Lz=3 --device=cpu", "r", 8,
                                 "rdot", 0.01),
              0, 1e-5);
}

TEST(SlowMetric, PolarOrbitsKeepTheirDeviationVectors) {
  const std::string starts = " a=0.9 E=0.966 Lz=0,1e-8,1e-3 r=8,9,10,11 --crossings=1000";
  const Result formula = run_line("scan examples/johannsen-psaltis.toml eps=0" + starts);
  const Result built_in = run_line("scan kerr" + starts);
  expect_same_columns(formula, built_in, "orbits", {"rotation_number"}, 1e-8);
  expect_same_columns(formula, built_in, "orbits", {"fli", "megno"}, 1e-4);
}

TEST(SlowMetric, KerrEqualsTheBuiltInModel) {
  // Ordinary, polar and nearly polar orbits, and one that dips into the ergoregion.
  for (const char* start : {"a=0.9,-0.3 E=0.96 Lz=3.6 r=10 rdot=0.01", "a=0.9 E=0.966 Lz=0,1e-8,-1e-3 r=10",
                            "a=0.99 E=0.9 Lz=1.9 r=1.8"}) {
    SCOPED_TRACE(start);
    const std::string rest = fmt::format(" {} --crossings=20 --no-chaos --frequencies{}", start, exactly);
    expect_same_columns(run_line("scan examples/kerr.toml" + rest), run_line("scan kerr" + rest), "sections",
                        {"tau", "t", "phi", "r", "rdot"}, 1e-9);
  }
}

TEST(SlowMetric, OrbitsEndAsInTheBuiltInModel) {
  const std::string rest =
      " a=0.9 E=0.95,1.01 Lz=-3,0.5,3,6 r=1.2,3,14 rdot=0,0.2 --crossings=20 --no-chaos --frequencies";
  const std::vector<std::string> fates = run_line("scan examples/kerr.toml" + rest).labels("status");
  EXPECT_EQ(fates, run_line("scan kerr" + rest).labels("status"));
  EXPECT_THAT(fates, ::testing::IsSupersetOf({"ok", "forbidden", "plunged", "escaped"}));
}

TEST(SlowMetric, MsmInWeylFormMatchesTheReference) {
  int checked = 0;
  for (const ReferenceRow& row : reference("crossings.csv")) {
    if (row.text("model") != "msm") continue;
    const Result result =
        run_line(fmt::format("scan examples/msm.toml {} rho={} rhodot={} --crossings={} --no-chaos{}",
                             row.text("parameters"), row["rho0"], row["rhodot0"], row.text("n"), exactly));
    for (const char* name : {"tau", "rho"})
      EXPECT_NEAR(result.column(name, "sections").back(), row[name], 1e-9 * row[name]);
    EXPECT_NEAR(result.column("rhodot", "sections").back(), row["rhodot"], 1e-9);
    ++checked;
  }
  EXPECT_GE(checked, 12);
}

TEST(SlowMetric, WeylFormPassesTheErgosurface) {
  // These orbits start inside the ergoregion, which ends near rho = 1 on the equator, and leave it.
  const std::string rest =
      fmt::format(" a=0.999 b=0 E=0.9 Lz=1.9 rho=0.6:0.9:4 --crossings=30 --no-chaos{}", exactly);
  const Result formula = run_line("scan examples/msm.toml" + rest);
  const Result built_in = run_line("scan msm" + rest);
  expect_same_columns(formula, built_in, "sections", {"tau", "rho", "rhodot"}, 1e-8);
  expect_same_columns(formula, built_in, "orbits", {"delta_Q"}, 1e-12);
}

TEST(SlowMetric, UnequalRhorhoAndZzGiveTheSameOrbits) {
  // Kerr with r = R + 1 + (1 - a^2)/(4 R), in which rho = R sin(theta) and stretch(z) = R cos(theta).
  const std::string stretched_kerr = R"toml(
kind = "metric"
coordinates = ["rho", "z"]
inner_radius = "0.5"
[define]
a = 0.6
Z = "z * (1.3 + z^2/500)"
R2 = "rho^2 + Z^2"
r = "sqrt(R2) + 1 + (1 - a^2) / (4*sqrt(R2))"
s = "rho^2 / R2"
Sigma = "r^2 + a^2 * Z^2/R2"
[metric]
tt = "2*r/Sigma - 1"
tphi = "-2*a*r*s / Sigma"
phiphi = "(r^2 + a^2 + 2*a^2*r*s/Sigma) * s"
rhorho = "Sigma / R2"
zz = "Sigma / R2 * (1.3 + 3*z^2/500)^2"
)toml";
  const auto radius = [](double rho) { return rho + 1 + 0.16 / rho; };
  const auto model = model_of(stretched_kerr);
  for (const double momentum : {3.0, 1e-3, 0.0}) {
    const SectionStart start = model->interpret(0, std::vector{0.966, momentum, 10.0, 0.0});
    EXPECT_EQ(start.derived.at(0), 0.6);
    const InterpretedCrossing found = interpreted_crossing(*model, {.frequencies = true}, start, 2);
    const Result kerr =
        run_line(fmt::format("scan kerr a=0.6 E=0.966 Lz={} r={} --crossings=2 --no-chaos --frequencies{}",
                             momentum, radius(10), exactly));
    const auto last = [&](const char* name) { return kerr.column(name, "sections").back(); };
    EXPECT_NEAR(radius(found.position), last("r"), 1e-8);
    std::size_t clock = 0;
    for (const char* name : {"tau", "t", "phi"})
      EXPECT_NEAR(found.clocks[clock++] / last(name), 1, 1e-9) << name;
  }
}

TEST(SlowMetric, MsmInWeylFormHasTheInspiralOfTheBuiltInModel) {
  const auto rates = [](const std::string& name) {
    const Dynamics dynamics = open_model(name)->dynamics({.inspiral = true});
    // a, b, E, Lz, the chart, two fluxes and the pace; then u, v, their rates, C, t and mu^2.
    return rate_tape(dynamics)(
        std::vector{0.999, 2.1, 0.97, 3.0, 0.0, -1e-6, -3e-5, 0.0, 0.1, 0.4, 0.05, 1.0, 6.0, 900.0, 0.999});
  };
  EXPECT_THAT(rates("examples/msm.toml"), ::testing::Pointwise(::testing::DoubleNear(1e-11), rates("msm")));
}

TEST(SlowMetric, PotentialsAndTrajectoriesAreThoseOfTheBuiltInModel) {
  const std::string system = " a=0.9 E=0.95 Lz=3 r=8";
  expect_same_columns(run_line("orbit examples/kerr.toml" + system + " --samples=5 --tolerance=1e-13"),
                      run_line("orbit kerr" + system + " --samples=5 --tolerance=1e-13"), "trajectory",
                      {"t", "r", "theta", "phi"}, 1e-8);
  const Result formula = run(job_of("potential examples/kerr.toml" + system));
  const Result built_in = run(job_of("potential kerr" + system));
  expect_same_columns(formula, built_in, "potential", {"V", "E_min"}, 1e-12);
  expect_same_columns(formula, built_in, "circular", {"r", "energy", "omega_r2", "omega_theta2"}, 1e-9);
}

}  // namespace
}  // namespace kamscan::testing
