#include <gmock/gmock.h>

#include <cmath>

#include "commands/average/toy.hpp"
#include "kamscan/error.hpp"
#include "kamscan/run.hpp"

namespace kamscan {
namespace {

using ::testing::Each;
using ::testing::ElementsAre;
using ::testing::HasSubstr;

Job toy_job(Values eps, std::map<std::string, OptionValue> options = {}) {
  return {"average",
          averaging::toy_path,
          {{"eps", std::move(eps)}, {"T", 2}, {"j1", 4.2}, {"j2", 1}, {"theta1", std::vector{0.0, 1.5, 3.0}}},
          std::move(options)};
}

TEST(AverageCommand, ComparesASweepWithDirectIntegration) {
  const Result result = run(toy_job(std::vector{1e-2, 1e-3}, {{"compare", true}}));
  EXPECT_THAT(result.labels("status"), Each("ok"));
  EXPECT_THAT(result.labels("outcome"), Each("transient"));
  const std::vector<double> reference = averaging::toy_rows("crossing", 1e-3, 1e-3).front().end.angles;
  const double error = std::max(std::abs(result.column("theta1_end")[3] - reference[0]),
                                std::abs(result.column("theta2_end")[3] - reference[1]));
  EXPECT_NEAR(result.column("phase_error")[3], error, 1e-7);
  EXPECT_THAT(result.column("orbit", "windows"), ElementsAre(0, 1, 2, 3, 4, 5));
  EXPECT_THAT(result.column("k_theta2", "windows"), Each(-2));
  EXPECT_EQ(result.attributes.at("formula"), averaging::toy().text());
  EXPECT_THAT(result.attributes.at("summary"), HasSubstr("6 transient"));
}

TEST(AverageCommand, SweepsParametersAlikeOnAnyNumberOfThreads) {
  const auto on_threads = [](std::int64_t threads) {
    Job job = toy_job(1e-3, {{"threads", threads}});
    job.quantities.push_back({"s", std::vector{0.5, 1.0}});
    return run(job).column("theta2_end");
  };
  const std::vector<double> ends = on_threads(1);
  EXPECT_EQ(ends, on_threads(4));
  EXPECT_EQ(ends[2], averaging::toy().evolve({1e-3, 2, {4.2, 1}, {1.5, 0}, {{"s", 0.5}}}).end.angles[1]);
}

TEST(AverageCommand, AFailedOrbitHasAStatusAndNoNumbers) {
  const Result result =
      run(toy_job(std::vector{-1.0, 1e-2, 1e-5}, {{"window", 5.0}, {"samples", std::int64_t{4}}}));
  const std::vector<std::string> statuses = result.labels("status");
  EXPECT_THAT((std::vector{statuses[0], statuses[3], statuses[6]}),
              ElementsAre("invalid", "overlapping", "ok"));
  EXPECT_TRUE(std::isnan(result.column("j1_end")[3]));
  EXPECT_THAT(result.attributes.at("summary"), HasSubstr("(1, -2)"));
  const std::vector<double> samples = result.column("j1", "samples");
  ASSERT_EQ(samples.size(), 36);
  EXPECT_TRUE(std::isnan(samples.front()));
  EXPECT_EQ(samples.back(), result.column("j1_end").back());
}

TEST(AverageCommand, RefusesBadInput) {
  EXPECT_THROW(run(toy_job(0.0)), InputError);
  EXPECT_THROW(run(toy_job(1e-3, {{"method", std::string("exact")}})), InputError);
  EXPECT_THROW(run(toy_job(1e-3, {{"table", std::string("samples")}})), InputError);
}

TEST(AverageCommand, ReportsProgressAndStopsWithinAnOrbit) {
  double done = 0;
  const Observer observer{.progress = [&](const Progress& progress) { done = progress.fraction; },
                          .note = {},
                          .should_stop = [&] { return done > 0; }};
  EXPECT_THROW(run(toy_job(1e-9, {{"method", std::string("direct")}}), observer), Stopped);
  EXPECT_LT(done, 0.01);
}

}  // namespace
}  // namespace kamscan
