// Charges, light, discs, exits, and sections that are no mirror.

#include <fmt/format.h>

#include <cmath>

#include "base/parse/text_file.hpp"
#include "formulas.hpp"

namespace kamscan::testing {
namespace {

class Systems : public OnDevice {
 protected:
  static Result run_file(const std::string& formula, const std::string& line) {
    Job job = job_of(line + " --device=" + GetParam());
    job.formula = formula;
    return kamscan::run(job);
  }

  static void expect_crossing(const Result& result, const ReferenceRow& row) {
    const std::string position = row.text("job").find("rho=") == std::string::npos ? "r" : "rho";
    const auto last = [&](const std::string& name) { return result.column(name, "sections").back(); };
    EXPECT_NEAR(last("tau"), row["tau"], 1e-8 + 1e-11 * row["tau"]);  // the table has 12 digits
    EXPECT_NEAR(last(position), row["coordinate"], 1e-8);
    EXPECT_NEAR(last(position + "dot"), row["rate"], 1e-8);
    if (std::isnan(row["log_growth"])) return;
    EXPECT_NEAR(last("log_growth"), row["log_growth"], 1e-4);
  }

  /// Runs the rows of systems.csv that name `model`, with `other` or a `formula` in its place.
  static void check_rows(const std::string& model, const std::string& other = {},
                         const std::string& formula = {}) {
    int checked = 0;
    for (const ReferenceRow& row : reference("systems.csv")) {
      std::string job = row.text("job");
      if (job.find(model) == std::string::npos) continue;
      if (!other.empty()) job = other + job.substr(job.find(' '));
      SCOPED_TRACE(job + ", crossing " + row.text("n"));
      expect_crossing(run_file(formula, "scan " + job + exactly + " --crossings=" + row.text("n")), row);
      ++checked;
    }
    EXPECT_GE(checked, 3);
  }

  static constexpr const char* exactly = " --tolerance=1e-13 --centre=10 --sections";
};
KAMSCAN_ON_DEVICES(Systems);

std::string system_file(const std::string& name) {
  return read_text_file("tests/data/systems/" + name + ".toml");
}

constexpr const char* reissner_nordstrom = R"toml(kind = "metric"
coordinates = ["r", "theta"]
inner_radius = "1 + sqrt(1 - Q^2)"
[parameters]
Q = 0.5
[define]
f = "1 - 2/r + Q^2/r^2"
[metric]
tt = "-f"
rr = "1/f"
thetatheta = "r^2"
phiphi = "r^2 * sin(theta)^2"
[field]
t = "-Q/r"
)toml";

TEST_P(Systems, SlowChargeInAFileMatchesTheReference) { check_rows("kerr-wald"); }
TEST_P(Systems, SlowWaldMatchesTheReference) { check_rows("kerr-wald", "wald"); }
TEST_P(Systems, SlowLightMatchesTheReference) { check_rows("two-holes"); }
TEST_P(Systems, SlowMetricWithoutMirrorMatchesTheReference) { check_rows("dipole-halo"); }
TEST_P(Systems, SlowDiscsMatchTheReference) {
  for (const char* disc : {"kuzmin-curzon", "kuzmin-disc", "morgan-disc"}) check_rows(disc);
}

TEST_P(Systems, SlowOrbitsStartOnTheRimOfADiscAndDeepInsideIt) {
  const Result result =
      run("scan morgan-disc disc_mass=0.3 disc_radius=10,3000 E=0.98 Lz=3.8 rho=10,2 --crossings=5 "
          "--centre=10");
  EXPECT_THAT(result.labels("status"), ::testing::ElementsAre("ok", "plunged", "ok", "plunged"));
}

TEST_P(Systems, SlowDiscWithoutMassIsSchwarzschild) {
  const std::string start = " E=0.97 Lz=3.8 r=12 --crossings=20";
  EXPECT_NEAR(run("scan kuzmin-disc disc_mass=0 disc_radius=10" + start).column("rotation_number")[0],
              run("scan kerr a=0" + start).column("rotation_number")[0], 1e-9);
}

TEST_P(Systems, SlowPeriodicOrbitAndCentreWithoutAMirrorComeBack) {
  const std::string system = "examples/dipole-halo.toml E=0.96 Lz=3.6";
  const Result found = run("periodic " + system + " --period=3 r=9.9 rdot=-0.012");
  const double r = found.column("r")[0];
  const double rdot = found.column("rdot")[0];
  const Result again =
      run(fmt::format("scan {} r={} rdot={} --crossings=3 --sections --tolerance=1e-13", system, r, rdot));
  EXPECT_NEAR(again.column("r", "sections")[2], r, 1e-8);
  EXPECT_NEAR(again.column("rdot", "sections")[2], rdot, 1e-9);
  EXPECT_GT(std::abs(again.column("r", "sections")[0] - r), 0.1);

  const double centre_rdot = again.column("centre_rdot")[0];
  const Result centre = run(fmt::format("scan {} r={} rdot={} --crossings=1 --sections --tolerance=1e-13",
                                        system, again.column("centre_r")[0], centre_rdot));
  EXPECT_LT(centre_rdot, -0.01);
  EXPECT_NEAR(centre.column("rdot", "sections")[0], centre_rdot, 1e-9);
}

TEST_P(Systems, SlowSectionFollowsAMetricThatIsMovedUp) {
  std::string moved =
      edited(edited(system_file("two-holes"), "z - d", "z - 0.3 - d"), "z + d", "z - 0.3 + d");
  moved = edited(moved, "[parameters]", "kappa2 = 0.01\n[parameters]") + "[section]\nlevel = 0.3\n";
  check_rows("two-holes", "moved.toml", moved);
}

TEST_P(Systems, SlowRayFromAConeIsStraightInFlatSpace) {
  // From theta = 1 with rdot = 0, it has r^2 = 25 + tau^2.
  const std::string cone = edited(reissner_nordstrom, "1 - 2/r + Q^2/r^2", "1") + "[section]\nlevel = 1\n";
  const Result ray = run_file(cone, "orbit cone.toml Lz=2 r=5 --light --max-tau=12 --samples=2");
  const double along_phi = 2 / (5 * std::sin(1.0));
  const double upwards = std::sqrt(1 - along_phi * along_phi);
  EXPECT_NEAR(ray.column("theta")[0], 1, 1e-14);
  EXPECT_NEAR(ray.column("r")[1], 13, 1e-9);
  EXPECT_NEAR(ray.column("z")[1], 5 * std::cos(1.0) + 12 * upwards * std::sin(1.0), 1e-9);
  EXPECT_NEAR(ray.column("phi")[1],
              std::atan2(12 * along_phi, 5 * std::sin(1.0) - 12 * upwards * std::cos(1.0)), 1e-9);
}

TEST_P(Systems, SlowLightStaysOnASphericalOrbitOfKerr) {
  const double a = 0.9;
  const double r = 2.2;
  const double impact = -(r * r * r - 3 * r * r + a * a * r + a * a) / (a * (r - 1));
  const double carter = -r * r * r * (r * r * r - 6 * r * r + 9 * r - 4 * a * a) / std::pow(a * (r - 1), 2);
  const Result result = run(
      fmt::format("scan kerr a=0.9 Lz={} r=2.2 --light --crossings=2 --sections --tolerance=1e-13", impact));
  EXPECT_NEAR(result.column("Q")[0], carter, 1e-12);
  EXPECT_NEAR(result.column("r", "sections")[1], r, 1e-9);
}

TEST_P(Systems, SlowKerrWithoutAHorizonHasItsFrequencies) {
  // Those of a circular orbit, which here lies inside r = 1.
  const double a = 1.2;
  const double r = 0.95;
  const double omega = 1 / (std::pow(r, 1.5) + a);
  const double root = std::sqrt(1 - 3 / r + 2 * a / std::pow(r, 1.5));
  const Result result =
      run(fmt::format("scan kerr a=1.2 E={} Lz={} r=0.95 --naked --frequencies --crossings=20",
                      (1 - 2 / r + a / std::pow(r, 1.5)) / root,
                      (std::sqrt(r) - 2 * a / r + a * a / std::pow(r, 1.5)) / root));
  EXPECT_NEAR(result.column("omega_phi")[0], omega, 1e-9);
  EXPECT_NEAR(result.column("omega_theta")[0],
              omega * std::sqrt(1 - 4 * a / std::pow(r, 1.5) + 3 * a * a / (r * r)), 1e-9);
}

TEST_P(Systems, SlowLightFallsIntoTheHoleThatItIsAimedAt) {
  const Result result =
      run("scan tests/data/systems/two-holes.toml Lz=0 rho=5 rhodot=-0.99,0.5 --light --crossings=5");
  EXPECT_THAT(result.labels("exit"), ::testing::ElementsAre("upper", "none"));
  EXPECT_THAT(result.labels("status"), ::testing::ElementsAre("plunged", "escaped"));
}

TEST_P(Systems, SlowExitsAreNamedAndTimed) {
  const std::string free_flight = R"toml(kind = "hamiltonian"
coordinates = ["x", "y"]
momenta = ["px", "py"]
hamiltonian = "(px^2 + py^2)/2"
[section]
variable = "x"
[plunge]
pebble = "sqrt((x - 2)^2 + y^2) - 0.01"
[escape]
top = "3 - y"
bottom = "y + 3"
)toml";
  const Result result =
      run_file(free_flight, "scan free.toml E=0.5 y=0,4 py=0.6,-0.8,0 --no-chaos --centre=0");
  EXPECT_THAT(result.labels("exit"), ::testing::ElementsAre("top", "bottom", "pebble", "top", "top", "top"));
  const std::vector<double> tau = result.column("tau");
  EXPECT_NEAR(tau[0], 5, 1e-6);
  EXPECT_NEAR(tau[1], 3.75, 1e-6);
  EXPECT_NEAR(tau[2], 2 - 0.01 - 1e-3, 1e-6);
  EXPECT_TRUE(std::isnan(tau[3]));
}

Result potential_of(const std::string& line, const std::string& formula = {}) {
  Job job = job_of("potential " + line);
  job.formula = formula;
  return run(job);
}

TEST(SystemsPotential, HasTheLightRingsOfKerr) {
  for (const double sense : {1, -1}) {
    const Result result = potential_of(fmt::format("kerr a=0.9 Lz={} --light", sense));
    const double r = 2 + 2 * std::cos(2 * std::acos(-sense * 0.9) / 3);
    ASSERT_EQ(result.column("r", "circular").size(), 1U);
    EXPECT_NEAR(result.column("r", "circular")[0], r, 1e-12);
    EXPECT_NEAR(1 / result.column("energy", "circular")[0], 3 * std::sqrt(r) - sense * 0.9, 1e-12);
  }
}

TEST(SystemsPotential, HasTheIscoOfAChargeInAMagneticField) {
  // For Schwarzschild, E^2 = (1 - 2/r) (1 + (Lz/r - B r/2)^2) has an inflection there.
  for (const double b : {1e-3, 0.2, 5.0}) {
    const Result result = potential_of(fmt::format("wald a=0 B={}", b));
    ASSERT_EQ(result.column("sense", "stable").size(), 2U);
    for (const std::string sense : {"_prograde", "_retrograde"}) {
      const double r = result.column("r" + sense)[0];
      const double l = result.column("Lz" + sense)[0];
      const double f = 1 - 2 / r;
      const double speed = l / r - b * r / 2;
      const double slope = -l / (r * r) - b / 2;
      const double gamma2 = 1 + speed * speed;
      EXPECT_NEAR(result.column("E" + sense)[0] / std::sqrt(f * gamma2), 1, 1e-12);
      EXPECT_NEAR(-f * speed * slope * r * r / gamma2, 1, 1e-10);
      EXPECT_NEAR(
          (2 * speed * slope * r + f * r * r * r * (slope * slope + 2 * speed * l / (r * r * r)) / 2) /
              gamma2,
          1, 1e-9);
    }
  }
}

TEST(SystemsPotential, LeavesOutChargesThatWouldMoveBackwardsInTime) {
  // E - q Q/r < -sqrt(f) for r < 5 also solves the mass shell.
  const Result result = potential_of("rn.toml charge=20 E=1.2 Lz=0", reissner_nordstrom);
  ASSERT_EQ(result.column("r_lo", "intervals").size(), 1U);
  const double r = result.column("r_lo", "intervals")[0];
  EXPECT_NEAR(1.2 - 10 / r, std::sqrt(1 - 2 / r + 0.25 / (r * r)), 1e-12);
  const std::array parameters{0.5, 20.0, 1.2, 0.0, 1.0};
  EXPECT_EQ(model_of(reissner_nordstrom)->initial_state(parameters, {3}, {}).status, Status::forbidden);
}

TEST(SystemsPotential, HasCircularOrbitsInADisc) {
  const Result result = potential_of("kuzmin-disc disc_mass=1e-3 disc_radius=10 Lz=4");
  EXPECT_NEAR(result.column("r_prograde", "isco")[0], 6, 0.01);
  EXPECT_EQ(result.column("omega_theta2", "circular").back(), kernel::infinity);
}

TEST(SystemsPotential, SaysWhenCircularOrbitsLeaveTheEquator) {
  const Result result = potential_of("examples/dipole-halo.toml D=0,2e-4");
  EXPECT_NEAR(result.column("r_prograde")[0], 6, 1e-9);
  EXPECT_TRUE(std::isnan(result.column("r_prograde")[1]));
  EXPECT_THAT(result.labels("status"), ::testing::ElementsAre("ok", "off_equator"));
}

TEST(SystemsPotential, EndsWhereTheMetricFadesAway) {
  const Result result = potential_of("examples/dipole-halo.toml D=2e-3 E=0.975 Lz=3.8");
  EXPECT_LT(result.column("r_hi", "intervals").back(), 100);
  EXPECT_LT(result.column("r", "potential").back(), 100);
}

TEST(SystemsInput, IsRefusedWithTheReason) {
  const std::pair<const char*, const char*> jobs[] = {
      {"scan kerr a=1.2 E=0.9 Lz=2 r=5", "--naked"},
      {"scan msm a=1.2 b=0 E=0.9 Lz=2 rho=5 --naked", "kerr alone"},
      {"scan kerr a=0.5 p=10 e=0 x=1 --light", "massive particle"},
      {"scan spinning-kerr a=0.5 E=0.97 Jz=3 S=1 r=8 --light", "--light needs a metric"},
      {"scan examples/henon-heiles.toml E=0.1 y=0 --light", "--light needs a metric"},
      {"inspiral kerr a=0.5 Lz=2 r=5 mass_ratio=1e-3 --light", "light has no mass"},
      {"inspiral wald a=0.5 B=1e-3 E=0.95 Lz=3 r=8 mass_ratio=1e-3", "electromagnetic"},
      {"inspiral examples/dipole-halo.toml E=0.95 Lz=3 r=8 Edot=0 Ldot=0", "symmetric about the equator"},
      {"scan kuzmin-disc disc_mass=1 disc_radius=0 E=0.95 Lz=3 r=8", "disc_radius = 0"}};
  for (const auto& job : jobs) EXPECT_THAT(complaint([&] { run_line(job.first); }), HasSubstr(job.second));

  const std::pair<const char*, const char*> tables[] = {
      {"r = \"1\"", "unknown key 'r'"},
      {"[plunge]", "empty"},
      {"[plunge]\nstar = \"Q\"", "does not change along an orbit"},
      {"[escape]\nnone = \"9 - r\"", "another name"},
      {"[section]\nlevel = \"r\"", "not on the coordinates"},
      {"[section]\nlevel = 60", "between 0 and pi"}};
  for (const auto& table : tables) {
    EXPECT_THAT(complaint([&] {
                  run_line("scan rn.toml E=0.95 Lz=3 r=8", reissner_nordstrom + std::string(table.first));
                }),
                HasSubstr(table.second));
  }
}

TEST(SystemsInput, MayCallAParameterChargeUnlessThereIsAField) {
  const std::string file = edited(reissner_nordstrom, "Q = 0.5", "Q = 0.5\ncharge = 1\nexit = 1");
  EXPECT_THAT(fault_of(file), HasSubstr("'charge' already names"));
  EXPECT_EQ(model_of(file.substr(0, file.find("[field]")))->info().parameter_count, 3U);
}

}  // namespace
}  // namespace kamscan::testing
