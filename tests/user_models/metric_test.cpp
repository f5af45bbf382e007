#include <fmt/format.h>

#include "support/deviation_check.hpp"
#include "user_models/formulas.hpp"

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
  const std::string rest =
      fmt::format(" E=0.966 Lz=3,1e-3,0 --crossings=6 --no-chaos --frequencies{}", exactly);
  const Result formula = run_line("scan stretched.toml rho=10" + rest, stretched_kerr);
  const Result kerr = run_line(fmt::format("scan kerr a=0.6 r={}{}", radius(10), rest));
  expect_same_columns(formula, kerr, "sections", {"tau", "t", "phi"}, 1e-9);
  const std::vector<double> rho = formula.column("rho", "sections");
  for (std::size_t i = 0; i < rho.size(); ++i)
    EXPECT_NEAR(radius(rho[i]), kerr.column("r", "sections")[i], 1e-8);
  EXPECT_EQ(formula.column("a").at(0), 0.6);
}

}  // namespace
}  // namespace kamscan::testing
