#include "commands/resonance/resonance.hpp"

namespace kamscan::testing {
namespace {

TEST(SpinningResonance, CentresMatchTheReference) {
  KAMSCAN_NEEDS_MODEL("spinning-schwarzschild");
  for (const ReferenceRow& row : reference("spin_fixed_points.csv")) {
    const Result result = run_line(fmt::format("periodic spinning-schwarzschild E={} Jz={} S={} r={:.1f}",
                                               row["E"], row["Jz"], row["S"], row["r_centre"]));
    ASSERT_THAT(result.labels("kind"), ElementsAre("elliptic"));
    EXPECT_NEAR(result.column("r")[0], row["r_centre"], 1e-9);
    EXPECT_NEAR(result.column("tau")[0], row["return_tau"], 1e-7);
    EXPECT_NEAR(1 - std::acos(result.column("trace")[0] / 2) / (2 * std::numbers::pi), row["nu_centre"],
                1e-7);
    EXPECT_NEAR(result.column("determinant")[0], 1, 1e-9);
  }
}

TEST(SlowSpinningResonance, WidthIsLinearInTheSpin) {
  KAMSCAN_NEEDS_MODEL("spinning-schwarzschild");
  const Result result = run_line(
      "resonance spinning-schwarzschild E=0.976037 Jz=3.830135 S=0.2,0.1,0.05,0.01 --frequency-ratio=2/3 "
      "--fit=S --precision=1e-3 --threads=1");
  EXPECT_THAT(result.labels("status"), Each("measured"));
  EXPECT_NEAR(result.column("exponent", "fit").at(0), 1, 0.03);
  const std::vector<ReferenceRow> rows = reference("spin_resonance_widths.csv");
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const ReferenceRow& row = rows[i];
    const auto at = [&](const std::string& name) { return result.column(name)[i]; };
    EXPECT_NEAR(at("r"), row["r_stable"], 1e-8);
    EXPECT_NEAR((at("trace_stable") - 2) / row["trace_minus_2_stable"], 1, 0.01);
    EXPECT_NEAR((at("trace_unstable") - 2) / row["trace_minus_2_unstable"], 1, 0.01);
    EXPECT_NEAR(at("r_lo"), row["r_left"], 0.01 * row["width"]);
    EXPECT_NEAR(at("r_hi"), row["r_right"], 0.01 * row["width"]);
    EXPECT_NEAR(at("width") / row["width"], 1, 0.01);
    EXPECT_THAT(result.column("r", "points"),
                ::testing::Contains(::testing::DoubleNear(row["r_unstable"], 1e-8)));
  }
}

TEST(SpinningResonance, AWidthBelowTheNoiseIsBounded) {
  KAMSCAN_NEEDS_MODEL("spinning-schwarzschild");
  const Result result =
      run_line("resonance spinning-schwarzschild E=0.976037 Jz=3.830135 S=1e-6 --frequency-ratio=2/3");
  EXPECT_THAT(result.labels("status"), ElementsAre("zero_width"));
  // The reference's widths tend to 0.663 S.
  EXPECT_GT(result.column("width_error")[0], 0.663e-6);
  EXPECT_LT(result.column("width_error")[0], 0.01);
}

TEST(SpinningResonance, ThreeDegreesOfFreedomAreRefused) {
  KAMSCAN_NEEDS_MODEL("spinning-kerr");
  for (const std::string command : {"periodic", "resonance"}) {
    EXPECT_THAT(refusal_of(command + " spinning-kerr a=0.5 E=0.95 Jz=3 S=0.1"),
                HasSubstr("needs a two-dimensional section"));
  }
}

}  // namespace
}  // namespace kamscan::testing
