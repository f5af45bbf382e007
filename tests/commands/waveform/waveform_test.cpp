#include <fmt/format.h>
#include <gmock/gmock.h>

#include <cmath>
#include <complex>
#include <numbers>

#include "support/jobs.hpp"
#include "support/kerr_quadrature.hpp"

namespace kamscan::testing {
namespace {

using std::numbers::pi;
using ::testing::HasSubstr;

class Waveform : public OnDevice {};
KAMSCAN_ON_DEVICES(Waveform);

TEST_P(Waveform, MatchesTheReferenceStrain) {
  const std::vector<ReferenceRow> rows = reference("strain.csv");
  ASSERT_EQ(rows.size(), 32U);
  Result result;
  for (const ReferenceRow& row : rows) {
    if (row["t"] == 0) {
      result = run(
          fmt::format("waveform {} {} theta_view={} phi_view={} --multipoles={} --max-t=5000 --samples=51",
                      row.text("model"), row.text("quantities"), row["theta_view"], row["phi_view"],
                      row.text("multipoles")));
    }
    for (const char* name : {"t", "h_plus", "h_cross"})
      EXPECT_NEAR(result.column(name).at(static_cast<std::size_t>(row["t"] / 100)), row[name], 1e-7)
          << name << row["t"];
  }
}

TEST_P(Waveform, ACircularOrbitSendsOneSine) {
  const Result result = run(
      "waveform kerr a=0.9 p=8 e=0 x=1 mass_ratio=0 theta_view=0.7 phi_view=0.2 --max-t=999 --samples=334");
  const double omega = 1 / (std::pow(8, 1.5) + 0.9);
  const double amplitude = -4 * std::pow(8 * omega, 2);
  const std::vector<double> plus = result.column("h_plus");
  const std::vector<double> cross = result.column("h_cross");
  for (std::size_t i = 0; i < plus.size(); ++i) {
    const double phase = 2 * (omega * 3 * static_cast<double>(i) - 0.2);
    ASSERT_NEAR(plus[i], amplitude * (1 + std::pow(std::cos(0.7), 2)) / 2 * std::cos(phase), 1e-9) << i;
    ASSERT_NEAR(cross[i], amplitude * std::cos(0.7) * std::sin(phase), 1e-9) << i;
  }
}

// The power is a polynomial of degree 4 in the direction, which 3 Gauss points by 5 azimuths integrate
// exactly.
TEST_P(Waveform, CarriesTheEnergyThatTheOrbitLoses) {
  constexpr std::size_t samples = 1201;
  constexpr double dt = 0.5;
  const double ring = std::acos(std::sqrt(0.6));
  const Result result =
      run(fmt::format("waveform kerr a=0.9 p=7 e=0.4 x=0.5 mass_ratio=1e-6 theta_view={},{},{} "
                      "phi_view=0:{}:5 --max-t=600 --samples=1201",
                      ring, pi / 2, pi - ring, 1.6 * pi));
  double energy = 0;
  for (const char* name : {"h_plus", "h_cross"}) {
    const std::vector<double> h = result.column(name);
    for (std::size_t i = 0; i < h.size(); ++i) {
      const double solid_angle = 2 * pi / 5 * (i / samples / 5 == 1 ? 8 : 5) / 9;
      if (i % samples > 0) energy += solid_angle * std::pow(h[i] - h[i - 1], 2) / dt / (16 * pi);
    }
  }
  const double lost = result.column("E", "orbits")[0] - result.column("E_end", "orbits")[0];
  EXPECT_NEAR(1e-6 * energy / lost, 1, 1e-3);  // (omega dt)^2/12 from the differences
}

TEST_P(Waveform, AGeodesicHasItsLinesAtCombinationsOfItsFrequencies) {
  const Result result = run("waveform kerr a=0.9 p=6 e=0.2 x=0.8 mass_ratio=0 --max-t=2e4 --samples=4001");
  const auto at_start = [&](const char* name) { return result.column(name, "orbits")[0]; };
  const KerrQuadrature orbit(0.9, at_start("E"), at_start("Lz"), at_start("Q"), 6);
  const std::vector<double> h = result.column("h_plus");
  std::vector<double> window(h.size());
  double power = 0;
  for (std::size_t i = 0; i < h.size(); ++i) {
    window[i] = std::pow(std::sin(pi * static_cast<double>(i) / 4000), 4) / 1500;  // they sum to 1
    power += window[i] * h[i] * h[i];
  }
  double in_lines = 0;
  for (int m = 0; m <= 2; ++m) {
    for (int k = -m - 2; k <= 2 - m; k += 2) {
      for (int n = -2; n <= 4; ++n) {
        const auto omega =
            static_cast<double>(m * orbit.omega_phi + k * orbit.omega_theta + n * orbit.omega_r);
        if (m == 0 && (k < 0 || (k == 0 && n <= 0))) continue;  // the twin of another
        std::complex<double> line;
        for (std::size_t i = 0; i < h.size(); ++i)
          line += window[i] * h[i] * std::polar(1.0, 5 * omega * static_cast<double>(i));
        in_lines += 2 * std::norm(line);
      }
    }
  }
  EXPECT_NEAR(in_lines / power, 1, 1e-3);
}

TEST_P(Waveform, SamplesLeaveTheStepsAlone) {
  const std::string job = "waveform kerr a=0.9 p=6 e=0.7 x=0.3 mass_ratio=1e-3 --max-t=4096 ";
  const Result few = run(job + "--samples=3");
  const Result many = run(job + "--samples=8193");
  EXPECT_EQ(few.column("h_plus")[1], many.column("h_plus")[4096]);
  EXPECT_EQ(few.column("h_cross")[2], many.column("h_cross")[8192]);
  EXPECT_THAT(few.attributes.at("notes"), HasSubstr("too coarse"));
  EXPECT_FALSE(many.attributes.contains("notes") && many.attributes.at("notes").starts_with("warning"));
}

TEST_P(Waveform, ALongOneIsWrittenInPiecesAndEndsAtItsPlungeSlow) {
  const std::string job = "waveform kerr a=0.9 p=6,7 e=0.3 x=0.5 mass_ratio=0.03 ";
  const Result whole = run(job + "--max-t=4096 --samples=4097");
  const Result pieces = run(job + "--max-t=262144 --samples=262145");
  EXPECT_THAT(pieces.labels("status", "orbits"), ::testing::Each("plunged"));
  const std::vector<double> expected = whole.column("h_plus");
  const std::vector<double> found = pieces.column("h_plus");
  EXPECT_TRUE(std::isnan(found.back()));
  EXPECT_THAT(std::vector(found.begin() + 262145, found.begin() + 262145 + 4097),
              ::testing::Pointwise(::testing::NanSensitiveDoubleEq(),
                                   std::vector(expected.begin() + 4097, expected.end())));
  EXPECT_GT(pieces.column("t", "orbits")[1], 1000);
}

TEST_P(Waveform, AFormulaFileAgreesWithTheBuiltInModelSlow) {
  const std::string rest = " E=0.95 Lz=3.3 mass_ratio=1e-3 --max-t=1000 --samples=100 --multipoles=octupole";
  const std::vector<double> expected = run("waveform kerr a=0 r=9" + rest).column("h_plus");
  EXPECT_THAT(run("waveform examples/zipoy-voorhees.toml delta=1 x=8" + rest).column("h_plus"),
              ::testing::Pointwise(::testing::DoubleNear(1e-8), expected));
}

// The steps fall elsewhere at another tolerance, so this sees the error of the interpolation, also beside a
// disc.
TEST_P(Waveform, ConvergesInEverySpacetimeSlow) {
  for (const std::string start :
       {"kerr a=0.9 p=6 e=0.9 x=0.4", "ring ring_mass=0.1 ring_radius=30 E=0.96 Lz=3.3 rho=8",
        "kuzmin-disc disc_mass=0.1 disc_radius=30 E=0.96 Lz=3.6 rho=8"}) {
    KAMSCAN_NEEDS_MODEL(start.substr(0, start.find(' ')));
    const std::string job = "waveform " + start + " mass_ratio=1e-3 --max-t=1500 ";
    const Result usual = run(job);
    EXPECT_LT(usual.column("drift", "orbits")[0], 1e-9) << start;
    EXPECT_THAT(usual.column("h_plus"), ::testing::Pointwise(::testing::DoubleNear(1e-7),
                                                             run(job + "--tolerance=1e-13").column("h_plus")))
        << start;
  }
}

TEST_P(Waveform, HasADetectorsUnits) {
  const std::string job = "waveform kerr a=0.9 p=8 e=0.3 x=0.5 mass_ratio=1e-5 ";
  const Result seen = run(job + "--mass=1e6 --distance=2 --dt=10 --years=1e-4");
  ASSERT_EQ(seen.column("t").size(), 316U);
  EXPECT_EQ(seen.column("t").back(), 3150);
  const Result plain = run(job + fmt::format("--max-t={} --samples=2", 3150 / 4.925490947));
  // 10 suns are 14766.25 m, and 2 Gpc are 6.171355e25 m.
  EXPECT_NEAR(seen.column("h_plus").back() / plain.column("h_plus").back() / (14766.25 / 6.171355e25), 1,
              1e-6);
  EXPECT_THAT(refusal(job + "--dt=10"), HasSubstr("needs --mass"));
  EXPECT_THAT(refusal(job + "--mass=1e6 --years=1 --max-t=5"), HasSubstr("only one"));
  EXPECT_THAT(refusal("waveform kerr a=0.9 p=8 e=0.3 x=0.5 mass_ratio=2"), HasSubstr("outside 0 to 1"));
}

}  // namespace
}  // namespace kamscan::testing
