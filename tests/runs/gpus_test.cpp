#include "runs/support.hpp"

namespace kamscan::testing {
namespace {

/// The variables CUDASIM_... give a simulated CUDA runtime more devices, and faults.
class CudaRuns : public Runs {
 protected:
  void SetUp() override {
    if (!gpu.usable) GTEST_SKIP() << gpu.detail;
  }
  [[nodiscard]] bool simulated() const { return gpu.detail.find("cudasim") != std::string::npos; }

  void expect_failure_that_resumes(const std::string& fault, const std::string& cause) const {
    const Exit exit = shell(fault + " " + in_batches, 1);
    EXPECT_THAT(exit.err,
                AllOf(HasSubstr("cuda:0 failed in"), HasSubstr(cause), HasSubstr("kamscan resume r.h5")));
    EXPECT_THAT(folder.names(), ElementsAre("r.h5.checkpoint"));
  }

  DeviceDescription gpu = describe_devices().at(1);
  std::string starts = "scan kerr a=0.9 E=0.95 Lz=3 r=4:14:24 --crossings=10 --centre=9 --sections";
  std::string line = starts + " --device=cuda:0";
  std::string in_batches = "kamscan " + line + " --batch-size=1 -o r.h5";
  std::string on_two = "CUDASIM_DEVICES=2 kamscan " + starts + " --device=cuda:0,1 --batch-size=1 -o r.h5";
};

TEST_F(CudaRuns, TwoGpusEqualOne) {
  if (shell("CUDASIM_DEVICES=2 kamscan devices").out.find("cuda:1") == std::string::npos)
    GTEST_SKIP() << "one GPU";
  EXPECT_THAT(shell(on_two).err, AllOf(HasSubstr("cuda:0"), HasSubstr("cuda:1")));
  expect_result_of(line);
}

TEST_F(CudaRuns, OtherGpuTakesOverFromOneThatFails) {
  if (!simulated()) GTEST_SKIP() << "faults need the simulator";
  for (const char* fault : {"CUDASIM_FAIL_LAUNCH=40 ", "CUDASIM_FAIL_ALLOC=2 "}) {
    EXPECT_THAT(shell(fault + on_two).err, HasSubstr("The other devices take over"));
    expect_result_of(line);
  }
}

TEST_F(CudaRuns, FailedAllocationOrLaunchLeavesACheckpointThatResumes) {
  if (!simulated()) GTEST_SKIP() << "faults need the simulator";
  expect_failure_that_resumes("CUDASIM_FAIL_LAUNCH=50", "launch fail");
  const std::size_t points = index().finished_points();
  EXPECT_GT(points, 0U);
  expect_failure_that_resumes("CUDASIM_FAIL_ALLOC=1", "out of memory");
  EXPECT_GE(index().finished_points(), points);
  shell("kamscan resume r.h5");
  expect_result_of(line);
}

TEST_F(CudaRuns, OrbitsGoOnFromMidFlightOnTheGpuOrTheCpu) {
  const std::string pair = "scan kerr a=0.9 E=0.95 Lz=3 r=8,10 --centre=9 --crossings=300";
  run_one_turn(job(pair + " --device=cuda:0"));
  ASSERT_TRUE(has_snapshot());
  const std::string stopped = folder.read("r.h5.checkpoint");
  EXPECT_THAT(finish(unfinished_job(output)), Not(HasSubstr("warning")));
  expect_result_of(pair + " --device=cuda:0");

  folder.write("r.h5.checkpoint", stopped);
  EXPECT_THAT(finish(job(pair + " --device=cpu")), Not(HasSubstr("warning")));
  EXPECT_NEAR(load(output).column("tau")[0] / unbroken(pair + " --device=cpu").column("tau")[0], 1, 1e-9);
}

TEST_F(CudaRuns, EachRankTakesItsOwnGpu) {
  if (std::string_view(KAMSCAN_MPIRUN).empty() || !simulated())
    GTEST_SKIP() << "it needs MPI and the simulator";
  const std::string mpirun = fmt::format("CUDASIM_DEVICES=2 {} ", mpirun_on_this_machine);
  const std::string rank = fmt::format("kamscan {} --device=cuda --batch-size=1 -o r.h5", starts);
  EXPECT_THAT(shell(mpirun + "-n 2 " + rank + " --dry-run").out,
              AllOf(HasSubstr("2 ranks like this: cuda:0"), Not(HasSubstr("cuda:1"))));
  // Rank 1 is left with the work.
  EXPECT_THAT(shell(fmt::format("{0} -n 1 env CUDASIM_FAIL_ALLOC=1 {1} : -n 1 {1}", mpirun, rank)).err,
              AllOf(HasSubstr("rank 0: cuda:0 failed"), HasSubstr("cuda:1 (")));
  expect_result_of(line);
}

}  // namespace
}  // namespace kamscan::testing
