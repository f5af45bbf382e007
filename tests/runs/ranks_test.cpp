#include <sched.h>

#include "runs/mpi/launch.hpp"
#include "runs/support.hpp"

namespace kamscan::testing {
namespace {

class SlowRanks : public Runs {
 protected:
  void SetUp() override {
    if (std::string_view(KAMSCAN_MPIRUN).empty()) GTEST_SKIP() << "this build has no MPI";
  }

  /// Rank I notes its process in the file pid.I, and `before` is run in its shell.
  static std::string mpirun(int ranks, const std::string& line, const std::string& before = "",
                            const std::string& program = "kamscan") {
    return fmt::format("exec {} -n {} sh -c 'rank=$OMPI_COMM_WORLD_RANK; echo $$ > pid.$rank; {} exec {} {}'",
                       mpirun_on_this_machine, ranks, before, program, line);
  }
  [[nodiscard]] pid_t process_of(int rank) const {
    return std::stoi(folder.read(fmt::format("pid.{}", rank)));
  }

  /// Whether three batches are in mid-flight.
  [[nodiscard]] bool all_at_work() const {
    const CheckpointIndex saved = index();
    std::set<std::size_t> batches;
    for (const Record& record : saved.snapshots) {
      if (!saved.finished.contains(record.head.first)) batches.insert(record.head.first);
    }
    return batches.size() >= 3;
  }

  std::string longer_map = bumpy_map + " --crossings=2000";
  std::string saving = " --batch-size=8 --threads=1 --checkpoint-interval=0.01 -o r.h5";
};

TEST_F(SlowRanks, ThreeRanksEqualOne) {
  // The numbers of threads tell in the result which ranks have done some of the work.
  const Exit exit = shell(mpirun(3, long_map + " --batch-size=1 -o r.h5",
                                 "export OMP_NUM_THREADS=$((rank + 1)) OMP_WAIT_POLICY=passive;"));
  EXPECT_THAT(load(output).attributes.at("device"), AllOf(HasSubstr("3 ranks"), HasSubstr("1 thread"),
                                                          HasSubstr("2 threads"), HasSubstr("3 threads")));
  EXPECT_EQ(exit.err.find("Wrote"), exit.err.rfind("Wrote"));
  expect_result_of(long_map);
}

TEST_F(SlowRanks, EveryCommandWritesItsCsvOnce) {
  for (const std::string line :
       {"inspiral kerr a=0.9 E=0.95 Lz=3 r=7:8:8 mass_ratio=1e-5 Edot=-1e-9 Ldot=-1e-8 --crossings=200 "
        "--curve-crossings=10 --table=curve --batch-size=1 --device=cpu",
        "potential kerr a=0:0.9:3"}) {
    EXPECT_TRUE(shell(mpirun(2, line)).out == shell("kamscan " + line).out) << line;
  }
}

TEST_F(SlowRanks, ShareWorkThatNeedsNoKernel) {
  const std::string threads = "export OMP_NUM_THREADS=$((rank + 1));";
  for (const std::string& line : {potentials, averages}) {
    shell(mpirun(2, line + " -o r.h5", threads));
    expect_result_of(line);
  }
  // This would take minutes, so rank 1 has its turn however late it starts.
  Process ranks(mpirun(2, "potential kerr a=0:0.9:1e6 -o r.h5", threads), folder);
  EXPECT_TRUE(eventually([&] {
    return std::filesystem::exists(checkpoint) &&
           folder.read("r.h5.checkpoint").find("device=cpu (2 threads)") != std::string::npos;
  }));
  ranks.signal(SIGUSR1);
  EXPECT_EQ(ranks.wait().status, 75);
}

TEST_F(SlowRanks, KilledRankIsResumedWithAnotherNumberOfRanks) {
  for (const int victim : {2, 0}) {
    Process ranks(mpirun(3, longer_map + saving), folder);
    ASSERT_TRUE(eventually([&] { return all_at_work(); }));
    kill(process_of(victim), SIGKILL);
    EXPECT_NE(ranks.wait().status, 0);
    const Exit exit = shell(victim == 0 ? "kamscan resume r.h5" : mpirun(2, "resume r.h5"));
    EXPECT_THAT(exit.err, HasSubstr("going on from"));
    expect_result_of(longer_map);
  }
}

TEST_F(SlowRanks, SignalToMpirunOrToOneRankStopsAll) {
  const std::string line = "scan kerr a=0.9 E=0.95 Lz=3 r=7:9:24 --crossings=1e11 --device=cpu" + saving;
  for (const bool to_mpirun : {true, false}) {
    std::filesystem::remove(checkpoint);
    Process ranks(mpirun(3, line), folder);
    ASSERT_TRUE(eventually([&] { return all_at_work(); }));
    to_mpirun ? ranks.signal(SIGUSR1) : static_cast<void>(kill(process_of(1), SIGTERM));
    const Exit exit = ranks.wait();
    EXPECT_EQ(exit.status, 75) << exit.err;
    EXPECT_THAT(exit.err, HasSubstr("kamscan resume r.h5"));
  }
}

TEST_F(SlowRanks, EachTakesItsOwnCores) {
  cpu_set_t all;
  ASSERT_EQ(sched_getaffinity(0, sizeof(all), &all), 0);
  if (CPU_COUNT(&all) < 2) GTEST_SKIP() << "there is one core";
  Process ranks(mpirun(2, endless + " -o r.h5"), folder);
  ASSERT_TRUE(eventually([&] { return index().plan.has_value(); }));
  cpu_set_t masks[3];
  for (const int rank : {0, 1}) sched_getaffinity(process_of(rank), sizeof(cpu_set_t), &masks[rank]);
  CPU_XOR(&masks[2], &masks[0], &masks[1]);
  EXPECT_TRUE(CPU_EQUAL(&masks[2], &all));
  ranks.signal(SIGUSR1);
  EXPECT_EQ(ranks.wait().status, 75);
}

TEST_F(SlowRanks, BadInputIsSaidOnce) {
  const Exit exit = shell(mpirun(2, "scan kerr a=0.9 E=0.95 r=8"), 2);
  EXPECT_THAT(exit.err, HasSubstr("missing Lz"));
  EXPECT_EQ(exit.err.find("missing Lz"), exit.err.rfind("missing Lz"));
  EXPECT_THAT(shell(mpirun(2, brief_map + " --shard=$rank/2"), 2).err, HasSubstr("KAMSCAN_MPI=0"));
}

TEST_F(SlowRanks, DivideTheMemoryOfTheirNode) {
  const auto gigabytes = [&](const std::string& command) {
    const std::string said = shell(command, 2).err;
    std::smatch found;
    return std::regex_search(said, found, std::regex("may use (\\S+) GB")) ? std::stod(found[1]) : 0;
  };
  const std::string too_large = endless + " --sections";
  EXPECT_NEAR(gigabytes(mpirun(2, too_large)) / gigabytes("kamscan " + too_large), 0.5, 0.01);
}

TEST_F(SlowRanks, ModuleIsFoundInAnInstalledTree) {
  shell("mkdir -p bin lib/kamscan && cp \"$(command -v kamscan)\" bin");
  EXPECT_THAT(shell("bin/kamscan " + brief_map).out, HasSubstr("status"));
  EXPECT_THAT(shell("PMI_SIZE=2 bin/kamscan " + brief_map, 1).err, HasSubstr("libkamscan_mpi.so is neither"));
  shell(
      R"sh(cp "$(dirname "$(command -v kamscan)")/libkamscan_mpi.so" lib/kamscan && ln -s bin/kamscan linked)sh");
  EXPECT_THAT(shell(mpirun(2, brief_map, "", "./linked")).err, HasSubstr("2 ranks"));
}

TEST(Cores, AreSharedOutInNeighbouringRuns) {
  EXPECT_THAT(share_of({0, 1, 2, 8, 9}, {0, 2}), ElementsAre(0, 1));
  EXPECT_THAT(share_of({0, 1, 2, 8, 9}, {1, 2}), ElementsAre(2, 8, 9));
  EXPECT_THAT(share_of({4, 5}, {0, 3}), ElementsAre(4));
  EXPECT_THAT(share_of({4, 5}, {2, 3}), ElementsAre(5));
}

TEST(Cores, ThreadsFollowTheMaskAndOmpNumThreads) {
  const auto said = [](const std::string& prefix) {
    return testing::shell(prefix + " kamscan " + brief_map).err;
  };
  EXPECT_THAT(said(fmt::format("env -u OMP_NUM_THREADS taskset -c {}", sched_getcpu())),
              HasSubstr("(1 thread "));
  EXPECT_THAT(said("OMP_NUM_THREADS=3"), HasSubstr("(3 threads "));
}

TEST_F(SlowRanks, TasksThatMpiDoesNotConnectAreRefused) {
  EXPECT_THAT(
      shell("PMI_SIZE=4 OMPI_MCA_ess_singleton_isolated=1 OMPI_MCA_pml=ob1 OMPI_MCA_btl=self kamscan " +
                brief_map + " -o r.h5",
            1)
          .err,
      HasSubstr("started 4 tasks, but MPI does not connect them"));
  EXPECT_THAT(folder.names(), IsEmpty());
}

}  // namespace
}  // namespace kamscan::testing
