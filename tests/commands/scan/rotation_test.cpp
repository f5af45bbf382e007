#include <fmt/format.h>
#include <gmock/gmock.h>

#include <cmath>
#include <numbers>

#include "support/jobs.hpp"
#include "support/kerr_quadrature.hpp"

namespace kamscan::testing {
namespace {

using ::testing::Each;
using ::testing::IsNan;

class Rotation : public OnDevice {
 protected:
  /// The true error of each rotation number of kerr_ratios.csv over the stated one, in ascending order.
  static std::vector<double> true_over_stated(const std::string& line) {
    const std::vector<ReferenceRow> rows = reference("kerr_ratios.csv");
    Job job = job_of(line + " --device=" + GetParam());
    for (const char* name : {"a", "p", "e", "x"}) {
      std::vector<double> values(rows.size());
      std::ranges::transform(rows, values.begin(), [&](const ReferenceRow& row) { return row[name]; });
      job.starts.push_back({name, values});
    }
    const Result result = kamscan::run(job);
    const std::vector<std::string> status = result.labels("status");
    const std::vector<double> number = result.column("rotation_number");
    const std::vector<double> error = result.column("rotation_error");
    std::vector<double> factors;
    for (std::size_t i = 0; i < rows.size(); ++i) {
      const double miss = std::abs(std::remainder(number[i] + rows[i]["frequency_ratio"], 1.0));
      if (status[i] == "ok" && !std::isnan(miss)) factors.push_back(miss / error[i]);
    }
    std::ranges::sort(factors);
    return factors;
  }
};
KAMSCAN_ON_DEVICES(Rotation);

TEST_P(Rotation, ErrorIsHonestFromTheSeparatrixToTheWeakFieldSlow) {
  for (const char* options : {"--crossings=30", "--crossings=500", "--crossings=200 --tolerance=1e-13"}) {
    const std::vector<double> factors = true_over_stated(std::string("scan kerr --no-chaos ") + options);
    ASSERT_GT(factors.size(), 1980) << options;
    EXPECT_LT(factors[factors.size() * 99 / 100], 3) << options;
    EXPECT_LT(factors.back(), 10) << options;
  }
}

// An inspiral has no separation constant, so this is the estimate that every other system gets.
TEST_P(Rotation, ErrorOfTheMeanAngleIsHonestTooSlow) {
  const std::vector<double> factors =
      true_over_stated("inspiral kerr mass_ratio=0 Edot=0 Ldot=0 --crossings=300");
  ASSERT_GT(factors.size(), 1900);
  EXPECT_LT(factors[factors.size() * 99 / 100], 3);
  EXPECT_LT(factors.back(), 10);
}

/// Omega_r/Omega_theta in Schwarzschild, from the advance of the periapsis (Darwin 1959).
double schwarzschild_ratio(double p, double e) {
  const double gap = p - 6 + 2 * e;
  return std::numbers::pi / (2 * std::sqrt(p / gap) * std::comp_ellint_1(std::sqrt(4 * e / gap)));
}

TEST_P(Rotation, IsRightInTheWeakFieldAndBesideAResonance) {
  // The second is the star S2, and the third Mercury.
  for (const auto& [p, e] : {std::pair(6000.0, 0.5), {5330, 0.8846}, {3.756e7, 0.2056}, {10.917, 0.5}}) {
    const Result result = run(fmt::format("scan kerr a=0 p={} e={} x=0.5 --crossings=100", p, e));
    EXPECT_NEAR(result.column("rotation_number")[0], 1 - schwarzschild_ratio(p, e), 1e-11) << p;
    EXPECT_LT(result.column("rotation_error")[0], 1e-9) << p;
    EXPECT_THAT(result.column("crossings_needed"), Each(IsNan())) << p;
  }
}

void expect_exact_frequencies(const Result& result) {
  for (std::size_t i = 0; i < result.column("p").size(); ++i) {
    const auto at = [&](const char* name) { return result.column(name)[i]; };
    const KerrQuadrature exact(at("a"), at("E"), at("Lz"), at("Q"), at("p"));
    EXPECT_NEAR(at("frequency_ratio"), exact.ratio(), 1e-9) << i;
    EXPECT_NEAR(at("omega_r") / exact.omega_r, 1, 1e-8) << i;
    EXPECT_NEAR(at("omega_theta") / exact.omega_theta, 1, 1e-8) << i;
    EXPECT_NEAR(at("omega_phi") / exact.omega_phi, 1, 1e-8) << i;
  }
}

TEST_P(Rotation, FrequenciesAreRightWhereTheOrbitCoversLittleOfItsTorus) {
  expect_exact_frequencies(run("scan kerr a=0.9 p=6.65,3000 e=0.6 x=0.5 --frequencies --crossings=50"));
}

TEST_P(Rotation, EquatorialOrbitsHaveFrequencies) {
  const Result result = run("scan kerr a=0,0.9 p=12 e=0.3 x=1,-1 --frequencies --crossings=300");
  expect_exact_frequencies(result);
  EXPECT_THAT(result.labels("verdict"), Each("regular"));
  expect_exact_frequencies(run("scan kerr a=0.999 p=1.9 e=0.4 x=1 --frequencies --crossings=100"));
}

TEST_P(Rotation, CircularEquatorialOrbitsHaveTheEpicyclicFrequencies) {
  const double a = 0.7;
  for (const double r : {4.0, 75.0, 1e6}) {
    const Result result = run(fmt::format("scan kerr a={} p={} e=0 x=1 --frequencies --crossings=20", a, r));
    const double spin = a / std::pow(r, 1.5);
    const double omega = std::pow(r, -1.5) / (1 + spin);
    EXPECT_NEAR(result.column("omega_phi")[0] / omega, 1, 1e-9) << r;
    EXPECT_NEAR(result.column("omega_r")[0] / omega, std::sqrt(1 - 6 / r + 8 * spin - 3 * a * a / (r * r)),
                1e-9)
        << r;
    EXPECT_NEAR(result.column("omega_theta")[0] / omega, std::sqrt(1 - 4 * spin + 3 * a * a / (r * r)), 1e-9)
        << r;
  }
}

TEST_P(Rotation, AnEquatorialInspiralIsTheLimitOfInclinedOnes) {
  const Result result =
      run("inspiral kerr a=0.9 p=10 e=0.3,0 x=1,0.99999999 mass_ratio=1e-4 --crossings=100 --curve=3 "
          "--curve-crossings=200");
  EXPECT_THAT(result.labels("status"), Each("ok"));
  EXPECT_EQ(result.column("iota_deg")[0], 0);
  const std::vector<double> curve = result.column("frequency_ratio", "curve");
  for (const std::size_t i : {0, 2}) {
    for (const char* name : {"t", "E_end", "Lz_end"})
      EXPECT_NEAR(result.column(name)[i] / result.column(name)[i + 1], 1, 1e-6) << name;
    EXPECT_NEAR(curve[3 * i + 2], curve[3 * i + 5], 1e-6);
  }
}

TEST_P(Rotation, ABoundKerrOrbitIsNeverPlunged) {
  // 7e-8 outside the separatrix, by its elements and by its integrals; then 1e-4 inside it.
  const Result by_elements = run("scan kerr a=0.9 p=4.34226 e=0.5 x=0.5 --crossings=100");
  const std::string integrals =
      fmt::format("scan kerr a=0.9 E={} Lz={} --crossings=100 r=", by_elements.column("E")[0],
                  by_elements.column("Lz")[0]);
  for (const Result& result : {by_elements, run(integrals + "8.68452")}) {
    if (result.labels("status")[0] == "ok") {
      EXPECT_NEAR(result.column("frequency_ratio")[0], 0.080205, 3 * result.column("rotation_error")[0]);
    } else {
      EXPECT_EQ(result.labels("status")[0], "inaccurate");
    }
  }
  EXPECT_EQ(run(integrals + "8.6846").labels("status")[0], "plunged");
}

TEST_P(Rotation, AnOrbitThatIsTooShortSaysHowManyCrossingsItNeeds) {
  const std::string scan =
      "scan msm a=0.999 b=2.1 E=0.97 Lz=3 rho=9.2 --no-chaos --tolerance=1e-10 --crossings=";
  const Result brief = run(scan + "60");
  const double needed = brief.column("crossings_needed")[0];
  ASSERT_GT(needed, 60);
  const Result enough = run(scan + fmt::format("{}", needed));
  EXPECT_THAT(enough.column("crossings_needed"), Each(IsNan()));
  EXPECT_LT(enough.column("rotation_error")[0], 0.1 * brief.column("rotation_error")[0]);
  EXPECT_NEAR(brief.column("rotation_number")[0], enough.column("rotation_number")[0],
              brief.column("rotation_error")[0]);
}

}  // namespace
}  // namespace kamscan::testing
