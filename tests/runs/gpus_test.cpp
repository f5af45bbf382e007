#include "engine/device/engine.hpp"
#include "physics/open_model.hpp"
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

TEST_F(CudaRuns, AutoKeepsFewOrbitsOnTheCpu) {
  if (!simulated()) GTEST_SKIP() << "it needs a GPU of a known size";
  const std::string scan = "CUDASIM_SMS=108 kamscan scan kerr a=0.9 E=0.95 Lz=3 --threads=1 --centre=9 ";
  EXPECT_THAT(shell(scan + "r=8:10:8 --crossings=300").err,
              AllOf(HasSubstr("too small to gain"), HasSubstr(" on cpu")));
  // These are forbidden, which spares the simulator the work.
  const std::string many = scan + "r=100:200:2000 --crossings=1e4";
  EXPECT_THAT(shell(many).err, HasSubstr(" on cuda:0"));
  EXPECT_THAT(shell("CUDASIM_SLOW=0 " + many).err, HasSubstr("quicker than the GPUs"));
  EXPECT_THAT(shell("CUDASIM_FAIL_LAUNCH=1 " + many).err,
              AllOf(HasSubstr("using the CPU: cuda:0 failed in loading"), HasSubstr(" on cpu")));
}

TEST_F(CudaRuns, GamingCardIsKnownToBeFastInSinglePrecision) {
  if (!simulated()) GTEST_SKIP() << "it needs a GPU of a known kind";
  const std::string scan =
      " kamscan scan kerr a=0.9 E=0.95 Lz=3 r=100:200:2000 --crossings=1e4 --centre=9 --threads=4";
  const std::string gaming = "CUDASIM_ARCH=89 CUDASIM_SMS=16";
  EXPECT_THAT(shell(gaming + scan).err, AllOf(HasSubstr(" on cpu"), HasSubstr("try --arithmetic single")));
  EXPECT_THAT(shell("CUDASIM_SMS=1" + scan).err, Not(HasSubstr("--arithmetic")));
  // The first launch fails, which shows the choice without a kernel in single precision.
  EXPECT_THAT(shell(gaming + " CUDASIM_FAIL_LAUNCH=1" + scan + " --arithmetic=single").err,
              HasSubstr("cuda:0 failed"));
}

TEST_F(CudaRuns, ResumedRunKeepsTheAutomaticChoice) {
  if (!simulated()) GTEST_SKIP() << "it needs a GPU of a known size";
  const std::string scan =
      " kamscan scan kerr a=0.9 E=0.95 Lz=3 r=8:200:200 --centre=9 --crossings=1e9 --threads=1 -o r.h5 "
      "--max-time=0.01";
  const std::string resume = " kamscan resume r.h5 --max-time=0.01";
  const std::string large_gpu = "CUDASIM_STATS=1 CUDASIM_SMS=108";
  const std::string small_gpu = "CUDASIM_STATS=1 CUDASIM_SLOW=0";
  const auto uses_gpu = [&](const std::string& command) {
    return shell(command, 75).err.find("keep_busy") != std::string::npos;
  };
  EXPECT_FALSE(uses_gpu(small_gpu + scan));
  EXPECT_FALSE(uses_gpu(large_gpu + scan));
  EXPECT_FALSE(uses_gpu(large_gpu + resume));
  EXPECT_TRUE(uses_gpu(large_gpu + scan + " --tolerance=1e-9 --force"));  // another job chooses anew
  EXPECT_TRUE(uses_gpu(small_gpu + resume));
  EXPECT_FALSE(uses_gpu("CUDASIM_DEVICES=0" + resume));
}

TEST_F(CudaRuns, SearchSendsOnlyItsLargeRoundsToTheGpu) {
  const auto model = open_model("kerr");
  const Options options(job_of("scan kerr --device=auto:3"), engine_options());
  const Engine engine(*model, options, {}, {.orbits = 3, .in_rounds = true});
  const BatchRunner runner(engine, *engine.devices().front(), [](const OrbitCounts&) { return true; });
  const SectionStart start = model->interpret(0, std::array{0.9, 0.95, 3.0, 8.0, 0.0});
  for (const std::size_t count : {2, 3}) {
    const Batch batch = runner.run({.vectors = 1}, engine.settings(),
                                   std::vector<OrbitRequest>(count, {start.parameters, start.point}));
    EXPECT_EQ(engine.device_for(batch, *engine.devices().front()).name() == "cpu", count == 2);
    EXPECT_EQ(batch.orbit_counts.crossings, count);
  }
}

TEST_F(CudaRuns, SlowSearchOnBothDevicesRepeatsItself) {
  const std::string sweep = "periodic kerr a=0.9 E=0.95 Lz=2.8:3:4 --device=auto:4 --batch-size=2048";
  EXPECT_THAT(shell("CUDASIM_DEVICES=2 kamscan " + sweep + " -o r.h5").err,
              AllOf(HasSubstr("cuda:0"), HasSubstr("with cpu")));
  expect_result_of(sweep);
}

TEST_F(CudaRuns, FastestGpuIsServedFirst) {
  if (!simulated()) GTEST_SKIP() << "it needs unequal GPUs";
  // The first allocation fails, which shows who has the first range.
  EXPECT_THAT(shell("CUDASIM_SLOW=0 CUDASIM_FAIL_ALLOC=1 " + on_two).err, HasSubstr("cuda:1 failed"));
  expect_result_of(line);
}

TEST_F(CudaRuns, HostSleepsAndCopiesThroughPinnedMemory) {
  if (!simulated()) GTEST_SKIP() << "only the simulator counts that";
  // The orbits escape at once. Their sections take 13 MB, which is more than the pinned buffer.
  const std::string leaving =
      "scan kerr a=0.9 E=1.2 Lz=3 r=8:12:4 rdot=0.3 --centre=9 --crossings=1e5 --sections";
  const std::string said = shell("CUDASIM_STATS=1 kamscan " + leaving + " --device=cuda:0 -o r.h5").err;
  std::smatch counts;
  ASSERT_TRUE(std::regex_search(
      said, counts, std::regex("spinning_waits=0 .* pageable_bytes=([0-9]+) pinned_bytes=([0-9]+)")))
      << said;
  EXPECT_LT(std::stod(counts[1]), 1e4);  // the results of Thrust's reductions
  EXPECT_GT(std::stod(counts[2]), 2 * 8.4e6);
  const Result found = load(output);
  const Result& expected = unbroken(leaving + " --device=cpu");
  EXPECT_EQ(found.column("status"), expected.column("status"));
  EXPECT_EQ(found.column("crossings"), expected.column("crossings"));
}

TEST_F(CudaRuns, CheckCoversStreamsSinglePrecisionAndAFormulaFile) {
  const std::string said = shell("kamscan devices --check").out;
  for (const std::string subject : {"kerr", "two streams", "single precision", "a formula file"})
    EXPECT_TRUE(std::regex_search(said, std::regex(subject + " +agrees"))) << said;
}

TEST_F(CudaRuns, BenchDescribesTheGpuAndMeasuresIt) {
  const std::string json = shell("kamscan bench --json --seconds=0.2").out;
  EXPECT_THAT(json, HasSubstr(R"("device": "cuda:0", "detail": ")" + gpu.detail));
  for (const std::string figure :
       {"peak_gflops", "resident_warps", "one_orbit", "single_precision", "scan_of_own_constants",
        "cuda_driver", "estimated_crossings_per_second"}) {
    std::smatch found;
    ASSERT_TRUE(std::regex_search(json, found, std::regex('"' + figure + R"(": ([0-9.e+]+)[,}])"))) << figure;
    EXPECT_GT(std::stod(found[1]), 0) << figure;
  }
}

TEST_F(CudaRuns, RanksKnowTheirGpusByUuid) {
  if (std::string_view(KAMSCAN_MPIRUN).empty() || !simulated())
    GTEST_SKIP() << "it needs MPI and the simulator";
  const auto gpus_of_rank_0 = [&](const std::string& first, const std::string& second) {
    const std::string rank = fmt::format("kamscan {} --device=cuda --dry-run", starts);
    return shell(fmt::format("CUDASIM_DEVICES=2 {0} -n 1 env {2} {1} : -n 1 env {3} {1}",
                             mpirun_on_this_machine, rank, first, second))
        .out;
  };
  EXPECT_THAT(gpus_of_rank_0("CUDA_VISIBLE_DEVICES=0,1", "CUDA_VISIBLE_DEVICES=0,1 CUDASIM_FIRST=2"),
              AllOf(HasSubstr("cuda:0"), HasSubstr("cuda:1")));
  EXPECT_THAT(gpus_of_rank_0("CUDA_VISIBLE_DEVICES=1,0", "CUDA_VISIBLE_DEVICES=0,1"),
              AllOf(Not(HasSubstr("cuda:0")), HasSubstr("cuda:1")));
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
