#include <complex>

#include "commands/resonance/resonance.hpp"

namespace kamscan::testing {
namespace {

class PeriodicOnDevice : public OnDevice {};
KAMSCAN_ON_DEVICES(PeriodicOnDevice);

TEST_P(PeriodicOnDevice, FindsBothCentresOfASweep) {
  const Result result = run("periodic msm a=0.999 b=0,2.1 E=0.97 Lz=3 rho=15.17");
  const std::vector<ReferenceRow> rows = reference("periodic.csv");
  EXPECT_THAT(result.labels("kind"), ElementsAre("elliptic", "hyperbolic"));
  for (const std::size_t i : {0, 1}) {
    EXPECT_NEAR(result.column("rho").at(i), rows[i]["rho"], 1e-6);
    EXPECT_NEAR(result.column("trace").at(i), rows[i]["trace"], 1e-5);
  }
}

void expect_orbit(const Result& result, const ReferenceRow& row) {
  SCOPED_TRACE(row.text("parameters") + " rho=" + row.text("rho"));
  ASSERT_FALSE(result.column("rho").empty());
  const std::size_t i = nearest_row(result, "rho", row["rho"]);
  EXPECT_NEAR(result.column("rho")[i], row["rho"], 1e-6);
  EXPECT_EQ(result.column("rhodot")[i], 0);
  EXPECT_EQ(result.column("period")[i], row["period"]);
  EXPECT_NEAR(result.column("tau")[i], row["tau"], 1e-6);
  EXPECT_NEAR(result.column("trace")[i], row["trace"], 1e-5);
  EXPECT_NEAR(result.column("determinant")[i], 1, 1e-9);
  EXPECT_EQ(result.labels("kind")[i], row.text("kind"));
}

TEST(Periodic, MatchesTheReferenceFromAGuess) {
  for (const ReferenceRow& row : reference("periodic.csv")) {
    if (!is_compiled(row.text("model"))) continue;
    expect_orbit(run_line(fmt::format("periodic {} {} --period={} rho={:.3f}", row.text("model"),
                                      row.text("parameters"), row.text("period"), row["rho"])),
                 row);
  }
}

TEST(SlowPeriodic, MatchesTheReferenceWithoutAGuess) {
  const Result result = run_line("periodic " + far_from_kerr + " --period=7");
  const std::vector<ReferenceRow> rows = reference("periodic.csv");
  for (const std::size_t i : {1, 2, 8}) expect_orbit(result, rows[i]);
}

TEST(Periodic, EigenvectorsAndOpeningAngleBelongToTheMonodromyMatrix) {
  const Result result = run_line("periodic " + far_from_kerr + " rho=9.027,22.024 --period=7");
  ASSERT_THAT(result.labels("kind"), ElementsAre("elliptic", "hyperbolic"));
  for (const std::size_t row : {0, 1}) {
    const auto at = [&](const std::string& name) { return result.column(name)[row]; };
    for (const std::string k : {"1", "2"}) {
      const std::complex value(at("eigenvalue_" + k), at("eigenvalue_" + k + "_imag"));
      const double x = at("eigenvector_" + k + "_rho");
      const std::complex y(at("eigenvector_" + k + "_rhodot"), at("eigenvector_" + k + "_rhodot_imag"));
      EXPECT_NEAR(x * x + std::norm(y), 1, 1e-12);
      EXPECT_LT(std::abs(at("monodromy_11") * x + at("monodromy_12") * y - value * x), 1e-9);
      EXPECT_LT(std::abs(at("monodromy_21") * x + at("monodromy_22") * y - value * y), 1e-9);
    }
  }
  // On the line of symmetry the manifolds have the slopes +-sqrt(A21/A12).
  const double slope = std::sqrt(result.column("monodromy_21")[1] / result.column("monodromy_12")[1]);
  EXPECT_NEAR(result.column("opening_angle")[1], 2 * std::atan(std::min(slope, 1 / slope)), 1e-8);
  EXPECT_GT(result.column("eigenvalue_1")[1], 1);
  EXPECT_THAT(result.column("opening_angle")[0], IsNan());
}

TEST(Periodic, ListsAnOrbitOnceAtItsLeastPeriod) {
  const Result result = run_line("periodic msm a=0.999 b=0 E=0.97 Lz=3 rho=15,15.1 --period=4");
  EXPECT_THAT(result.column("period"), ElementsAre(1));
  EXPECT_NEAR(result.column("tau").at(0), reference("periodic.csv")[0]["tau"], 1e-6);
}

TEST(Periodic, EveryOrbitOfASearchClosesAndIsDistinct) {
  const Result result = run_line("periodic " + far_from_kerr);
  const std::vector<double> rho = result.column("rho");
  const std::vector<double> rhodot = result.column("rhodot");
  ASSERT_GE(rho.size(), 3) << "the figure of eight has a saddle and two eyes";
  EXPECT_TRUE(std::ranges::any_of(rhodot, [](double speed) { return std::abs(speed) > 1e-3; }));
  for (std::size_t i = 0; i < rho.size(); ++i) {
    for (std::size_t k = 0; k < i; ++k) EXPECT_GT(std::hypot(rho[i] - rho[k], rhodot[i] - rhodot[k]), 1e-4);
    if (std::abs(result.column("trace")[i]) > 100) continue;
    const Result once =
        run_line(fmt::format("scan {} rho={} rhodot={} --crossings=1 --sections --tolerance=1e-13",
                             far_from_kerr, rho[i], rhodot[i]));
    EXPECT_NEAR(once.column("rho", "sections")[0], rho[i], 1e-7);
    EXPECT_NEAR(once.column("rhodot", "sections")[0], rhodot[i], 1e-7);
  }
}

TEST(Periodic, ManifoldsAreMirrorImagesWithoutGaps) {
  const Result result =
      run_line("periodic " + far_from_kerr + " rho=22.024 --period=7 --manifolds --manifold-length=1");
  const std::vector<double> rho = result.column("rho", "manifolds");
  const std::vector<double> rhodot = result.column("rhodot", "manifolds");
  const std::vector<double> curve = result.column("curve", "manifolds");
  const std::vector<std::string> manifold = result.labels("manifold", "manifolds");
  ASSERT_GT(rho.size(), 500);
  EXPECT_EQ(curve.back() + 1, 4 * 7);
  for (std::size_t i = 1; i < rho.size(); ++i) {
    // The well is under 27 wide.
    if (curve[i] != curve[i - 1]) continue;
    EXPECT_LT(std::abs(rho[i] - rho[i - 1]), 0.005 * 27);
  }
  // Time reversal turns the one into the other, and they are grown in opposite directions of time.
  for (std::size_t i = 0; i < rho.size() / 4; i += 16) {
    double least = 1;
    for (std::size_t k = 0; k < rho.size(); ++k) {
      if (manifold[k] != manifold[i])
        least = std::min(least, std::hypot(rho[k] - rho[i], 50 * (rhodot[k] + rhodot[i])));
    }
    EXPECT_LT(least, 0.07);
  }
}

TEST(Periodic, SaysWhenAGuessLeadsNowhere) {
  const Result result = run_line("periodic kerr a=0.9 E=0.95 Lz=3 r=3");
  EXPECT_TRUE(result.column("r").empty());
  EXPECT_THAT(summary_of(result), HasSubstr("led to no periodic orbit"));
  EXPECT_THAT(summary_of(result), HasSubstr("4.5126"));
}

}  // namespace
}  // namespace kamscan::testing
