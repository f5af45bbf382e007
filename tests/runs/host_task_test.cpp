#include "commands/common/host_task.hpp"

#include "base/lists.hpp"
#include "engine/device/engine.hpp"
#include "io/results/sinks.hpp"
#include "runs/job_runner.hpp"
#include "runs/support.hpp"

namespace kamscan::testing {
namespace {

using HostTasks = Runs;

TEST_F(HostTasks, ResumeToTheSameBitsWithOtherThreads) {
  for (const std::string& line : {potentials, averages}) {
    shell("kamscan " + line + " --max-time=1e-9 -o r.h5", 75);
    shell("kamscan resume r.h5 --threads=3");
    expect_result_of(line);
  }
}

TEST_F(HostTasks, KeepFinishedPointsInTheCheckpoint) {
  for (const std::string& line : {potentials, averages}) {
    // Several threads share even quick points out in small ranges.
    EXPECT_THAT(run_batches(job(line + " --threads=2"), 2), HasSubstr("kamscan resume"));
    EXPECT_GT(index().finished_points(), 0);
    EXPECT_TRUE(load(output).attributes.contains("unfinished"));
    EXPECT_THAT(finish(job(line + " --threads=1")), HasSubstr("going on from"));
    expect_result_of(line);
  }
}

TEST_F(HostTasks, OtherPositionsMakeAnotherJob) {
  const std::string line = "kamscan potential kerr a=0:0.9:40 Lz=3 -o r.h5 ";
  shell(line + "r=2:30:20 --max-time=1e-9", 75);
  for (const char* other : {"r=2:31:20", "rho=2:30:20", "r=auto:20", ""})
    EXPECT_THAT(shell(line + other, 2).err, HasSubstr("belongs to a different job: r is 20 values")) << other;
}

/// Its point 5 throws.
template <class Error>
class FaultyTask final : public HostTask {
 public:
  using HostTask::HostTask;

  [[nodiscard]] std::size_t size() const override { return 40; }
  [[nodiscard]] GridLayout layout() const override { return {}; }
  [[nodiscard]] std::vector<TableLayout> tables() const override { return {}; }
  [[nodiscard]] std::string summary(RunTotals /*findings*/, double /*seconds*/) const override { return {}; }

 private:
  [[nodiscard]] std::size_t range_size() const override { return 4; }
  void compute(std::size_t point, const Monitor& /*monitor*/, RangeResult& /*result*/) const override {
    if (point == 5) throw Error("point 5");
  }
};

template <class Error>
void expect_error_reaches_the_caller() {
  const Job job = job_of("potential kerr --threads=3");
  const Options options(job, engine_options());
  Result result;
  const auto sink = memory_sink(result);
  const Observer observer{[](const Progress&) {}, [](const std::string& note) { ADD_FAILURE() << note; },
                          [] { return false; }};
  JobRunner runner(job, chained(engine_options(), run_options()), {}, *sink, {});
  const auto prepare = [&](const Observer&) { return std::make_unique<FaultyTask<Error>>(options); };
  EXPECT_THAT([&] { runner.run(prepare, observer); }, ::testing::ThrowsMessage<Error>("point 5"));
}

TEST_F(HostTasks, AnExceptionAtOnePointReachesTheCaller) {
  expect_error_reaches_the_caller<std::out_of_range>();
  expect_error_reaches_the_caller<InputError>();
  expect_error_reaches_the_caller<Failure>();
}

}  // namespace
}  // namespace kamscan::testing
