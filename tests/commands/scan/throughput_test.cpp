#include "app/diagnostics/throughput.hpp"

#include "app/diagnostics/device_check.hpp"
#include "engine/device/engine.hpp"
#include "physics/builtin/builtin.hpp"
#include "support/jobs.hpp"

namespace kamscan::testing {
namespace {

class SelfChecks : public OnDevice {};
KAMSCAN_ON_DEVICES(SelfChecks);

TEST_P(SelfChecks, ThroughputCountsTheWorkThatWasDone) {
  const Job job = job_of("bench any --threads=1 --batch-size=32 --device=" + GetParam());
  const Throughput measured = measure_throughput(Options(job, engine_options()), 0.4, {});
  ASSERT_EQ(measured.rows.size(), 4);
  EXPECT_GT(measured.peak_flops, 0);
  for (const ThroughputRow& row : measured.rows) {
    // Ratios, which do not depend on the clock: steps a crossing, and operations a step.
    EXPECT_NEAR(row.steps_per_second / row.crossings_per_second, 27, 15);
    EXPECT_NEAR(row.flops / row.steps_per_second, row.vectors == 0 ? 4400 : 7800, 800);
    EXPECT_EQ(row.lane_use, 1);
  }
}

TEST_P(SelfChecks, EveryModelHasAnExampleThatAgreesWithTheCpu) {
  for (const BuiltinModel& builtin : builtin_models()) {
    if (!is_compiled(builtin.name)) continue;
    const ModelInfo info = builtin.make()->info();
    EXPECT_EQ(run("scan " + info.name + " " + info.example + " --crossings=3").labels("status"),
              std::vector<std::string>(4, "ok"));
    if (GetParam() == "cpu") continue;
    EXPECT_LT(difference_from_cpu(info, GetParam()), allowed_device_difference) << info.name;
  }
}

TEST_P(SelfChecks, SlowStreamsSinglePrecisionAndAFormulaFileAgreeWithTheCpu) {
  EXPECT_EQ(difference_between_streams(builtin_models().front().make()->info(), GetParam()), 0);
  const double single = single_difference_from_cpu(GetParam());
  EXPECT_GT(single, 1e-8);
  EXPECT_LT(single, allowed_single_difference);
  EXPECT_LT(formula_difference_from_cpu(GetParam()), allowed_device_difference);
}

}  // namespace
}  // namespace kamscan::testing
