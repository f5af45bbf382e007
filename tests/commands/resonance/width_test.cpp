#include "commands/resonance/resonance.hpp"
#include "support/kerr_quadrature.hpp"

namespace kamscan::testing {
namespace {

const std::string table_one =
    "resonance msm a=0.999 b=-4e-4,-3.5e-4,-3e-4,-2.5e-4,-2e-4,-1.5e-4,-1e-4,-5e-5,-1e-5,0 E=0.97 Lz=2 "
    "--rotation-number=1/3 --fit=delta_Q --threads=1";

void expect_plateau(const Result& result, std::size_t i, const ReferenceRow& row) {
  EXPECT_EQ(result.labels("status").at(i), "measured");
  for (const char* name : {"rho_lo", "rho_hi", "width"})
    EXPECT_NEAR(result.column(name)[i], row[name], 2e-5) << name << " of " << row.text("parameters");
  EXPECT_NEAR(result.column("width_pendulum")[i] / row["width"], 1, 0.01);
}

TEST(SlowWidth, PlateausGiveTableOne) {
  const Result result = run_line(table_one);
  const std::vector<ReferenceRow> rows = reference("plateaus.csv");
  for (std::size_t i = 0; i < 10; ++i) {
    expect_plateau(result, i, rows[i]);
    EXPECT_NEAR(result.column("width")[i], rows[i]["published_width"], 4e-5);
    EXPECT_LE(result.column("width_error")[i], 1e-4 * rows[i]["width"]);
  }
  EXPECT_NEAR(result.column("exponent", "fit").at(0), 0.5069, 0.018);
  // The fit to the reference's widths gives 0.502.
  EXPECT_NEAR(result.column("exponent", "fit").at(0), 0.502, 0.001);
  EXPECT_EQ(result.column("widths", "fit").at(0), 10);
}

TEST(SlowWidth, SixSeventhsMatchesTheReference) {
  const Result result = run_line("resonance " + far_from_kerr + " --rotation-number=6/7");
  expect_plateau(result, 0, reference("plateaus.csv").back());
  EXPECT_EQ(result.column("islands")[0], 7);
  EXPECT_DOUBLE_EQ(result.column("frequency_ratio")[0], 8.0 / 7);
}

TEST(SlowWidth, IslandsOffTheLineAreMeasuredThroughOne) {
  const Result result = run_line("resonance " + far_from_kerr + " --frequency-ratio=9/7 --precision=0.005");
  ASSERT_THAT(result.labels("status"), ElementsAre("measured"));
  EXPECT_THAT(result.labels("line"), ElementsAre("fixed_velocity"));
  EXPECT_THAT(summary_of(result), HasSubstr("no island on rhodot = 0"));
  EXPECT_EQ(result.column("islands")[0], 14);
  const double width = result.column("width")[0];
  EXPECT_NEAR(result.column("width_pendulum")[0] / width, 1, 0.02);

  // Rotation numbers, which the search does not use, are locked just inside its edges and not outside.
  const double low = result.column("rho_lo")[0];
  const double high = result.column("rho_hi")[0];
  const std::vector<double> numbers =
      run_line(fmt::format("scan {} rhodot={} rho={},{},{},{} --crossings=4000 --no-chaos", far_from_kerr,
                           result.column("rhodot")[0], low - width / 50, low + width / 50, high - width / 50,
                           high + width / 50))
          .column("rotation_number");
  for (const std::size_t inside : {1, 2}) EXPECT_NEAR(numbers[inside], 5.0 / 7, 1e-6);
  for (const std::size_t outside : {0, 3}) EXPECT_GT(std::abs(numbers[outside] - 5.0 / 7), 1e-4);
}

TEST(SlowWidth, AChainInTheChaoticSeaHasNoWidth) {
  const Result result = run_line("resonance msm a=0.999 b=2.1 E=0.97 Lz=2.5 rho=7 --frequency-ratio=3/2");
  EXPECT_THAT(result.labels("status"), ElementsAre("chaotic"));
  EXPECT_THAT(result.column("width"), ElementsAre(IsNan()));
  EXPECT_THAT(result.column("width_pendulum"), ElementsAre(IsNan()));
}

TEST(Width, KerrHasNoneWhereQuadraturePutsTheResonance) {
  const Result result = run_line("resonance kerr a=0.999 E=0.97 Lz=2 --frequency-ratio=2/3");
  EXPECT_THAT(result.labels("status"), ElementsAre("zero_width"));
  EXPECT_EQ(result.column("width")[0], 0);
  EXPECT_LT(result.column("width_error")[0], 1e-4);
  const double r = 1 + std::sqrt(std::pow(result.column("rho")[0], 2) + 1 - 0.999 * 0.999);
  const auto carter = KerrQuadrature::carter_at(0.999, 0.97, 2, r, 0);
  EXPECT_NEAR(KerrQuadrature(0.999, 0.97, 2, carter, 16).ratio(), 2.0 / 3, 1e-10);
}

TEST(Width, EachSetOfASweepHasItsOwnStatus) {
  const Result result = run_line("resonance kerr a=0.9,1.5 E=0.5,0.95 Lz=3 --frequency-ratio=9/5");
  EXPECT_THAT(result.labels("status"), ElementsAre("no_centre", "absent", "invalid", "invalid"));
  EXPECT_THAT(result.column("width"), Each(IsNan()));
  EXPECT_THAT(result.column("frequency_ratio"), Each(1.8));
}

TEST(Width, ASlowLibrationIsOnlyEstimated) {
  const Result result =
      run_line("resonance msm a=0.999 b=0 E=0.97 Lz=2 --rotation-number=1/3 --max-crossings=8000");
  EXPECT_THAT(result.labels("status"), ElementsAre("estimated"));
  EXPECT_NEAR(result.column("width")[0] / reference("plateaus.csv")[9]["width"], 1, 0.01);
  EXPECT_THAT(result.column("rho_lo"), ElementsAre(IsNan()));
  EXPECT_THAT(summary_of(result), HasSubstr("raise --max-crossings"));
}

TEST(SlowWidth, CatalogueOfKerrHasEveryFractionInItsRange) {
  const Result result = run_line("resonance kerr a=0.999 E=0.97 Lz=2 r=3 --max-period=7");
  EXPECT_THAT(result.labels("status"), Each("zero_width"));
  const std::vector<double> ratios = result.column("frequency_ratio");
  // Orbits with ratios near 3/7 graze the horizon, which magnifies the noise in their traces.
  EXPECT_THAT(ratios, ::testing::IsSupersetOf(
                          {1.0 / 3, 0.4, 3.0 / 7, 0.5, 4.0 / 7, 0.6, 2.0 / 3, 5.0 / 7, 0.75, 0.8, 5.0 / 6}));
  EXPECT_EQ(std::ranges::adjacent_find(ratios, std::greater_equal()), ratios.end()) << "each is listed once";
  for (std::size_t i = 0; i < ratios.size(); ++i) {
    // Nearer the separatrix, the barrier is thinner than a step of the quadrature's search for turning
    // points.
    if (ratios[i] < 0.2) continue;
    const auto carter = KerrQuadrature::carter_at(0.999, 0.97, 2, result.column("r")[i], 0);
    EXPECT_NEAR(KerrQuadrature(0.999, 0.97, 2, carter, 16).ratio(), ratios[i], 1e-9);
  }
}

TEST(Width, DoesNotDependOnThreadsOrNeighbours) {
  const std::string line =
      "resonance msm a=0.999 b=2,2.1 E=0.97 Lz=3 --rotation-number=6/7 --method=pendulum";
  EXPECT_TRUE(same_bits(run_line(line + " --threads=1 --batch-size=1"),
                        run_line(line + " --threads=2 --batch-size=4096")));
}

TEST(Width, BadRequestsNameTheFix) {
  const std::string line = "resonance kerr a=0.9 E=0.95 Lz=3 ";
  for (const auto& [words, advice] :
       std::map<std::string, std::string>{{"--rotation-number=0.333", "write it like 1/3"},
                                          {"--rotation-number=1/0", "whole numbers"},
                                          {"--rotation-number=8/7", "--frequency-ratio 8/7"},
                                          {"--rotation-number=1/5000", "the longest period is 1000"},
                                          {"--frequency-ratio=0", "separatrix"},
                                          {"--rotation-number=1/3 --frequency-ratio=2/3", "give one of them"},
                                          {"--rotation-number=1/3 --max-period=4", "drop it"},
                                          {"--fit=a", "--fit follows one resonance"},
                                          {"--rotation-number=1/3 --fit=a", "needs one swept quantity"},
                                          {"--rotation-number=1/3 --method=pendulm", "pendulum"}}) {
    EXPECT_THAT(refusal_of(line + words), HasSubstr(advice));
  }
  EXPECT_THAT(refusal_of("resonance msm a=0.9 b=0,1 E=0.97 Lz=2 --rotation-number=1/3 --fit=deltaQ"),
              HasSubstr("delta_Q"));
}

TEST(Width, AFitWithoutWidthsGivesNoNumber) {
  const Result result = run_line("resonance kerr a=0.99,0.999 E=0.97 Lz=2 --frequency-ratio=2/3 --fit=a");
  EXPECT_THAT(result.column("exponent", "fit"), ElementsAre(IsNan()));
  EXPECT_THAT(summary_of(result), HasSubstr("No fit"));
}

}  // namespace
}  // namespace kamscan::testing
