#include <random>

#include "runs/support.hpp"

namespace kamscan::testing {
namespace {

class Interruptions : public Runs {
 protected:
  /// See mock/faulty_disk.cpp.
  static std::string on_disk(const char* fate, std::size_t bytes) {
    return fmt::format("exec env LD_PRELOAD='{}' DISK_FATE={} DISK_BYTES={} ",
                       (programs_folder() / "libfaulty_disk.so").string(), fate, bytes);
  }
  [[nodiscard]] bool stalls() const {
    return eventually([&] { return std::filesystem::exists(folder / "stalled"); });
  }

  std::string endless_run = "kamscan " + endless + " -o r.h5";
  std::string long_run =
      "kamscan " + long_map + " --threads=1 --batch-size=8 --checkpoint-interval=0.01 -o r.h5";
  /// The sections of `long_map`. The output has them once, and the checkpoint at least once.
  static constexpr std::size_t section_bytes = sizeof(double) * 24 * 300 * 4;
};

TEST_F(Interruptions, EachSignalGivesACheckpointAndStatus75) {
  for (const int number : {SIGTERM, SIGINT, SIGUSR1, SIGHUP}) {
    Process process("exec env --default-signal " + endless_run + " --checkpoint-interval=0.01", folder);
    const std::uint64_t before = index().latest.serial;
    ASSERT_TRUE(eventually([&] { return index().latest.serial > before + 1; }));
    process.signal(number);
    const Exit exit = process.wait();
    EXPECT_EQ(exit.status, 75) << number;
    EXPECT_THAT(exit.err, HasSubstr("kamscan resume r.h5"));
    EXPECT_THAT(folder.names(), ElementsAre("r.h5.checkpoint"));
    EXPECT_FALSE(index().damaged);
  }
}

TEST_F(Interruptions, MaxTimeGivesACheckpointAndStatus75) {
  EXPECT_THAT(shell(endless_run + " --max-time=0.05", 75).err, HasSubstr("stopped at --max-time"));
  EXPECT_TRUE(index().plan);
  shell("kamscan resume r.h5 --max-time=0.05", 75);
}

TEST_F(Interruptions, WithoutACheckpointTheStatusIsNever75) {
  EXPECT_THAT(shell("kamscan " + endless + " --max-time=1", 2).err, HasSubstr("-o FILE.h5"));
  shell(endless_run + " --max-time=1 --no-checkpoint", 2);
  Process process("exec " + endless_run + " --no-checkpoint", folder);
  ASSERT_TRUE(eventually([&] { return folder.names().size() == 2; }));
  process.signal(SIGTERM);
  EXPECT_EQ(process.wait().status, 128 + SIGTERM);
  EXPECT_THAT(folder.names(), IsEmpty());
  Process robbed("exec " + endless_run, folder);
  ASSERT_TRUE(eventually([&] { return index().plan.has_value(); }));
  std::filesystem::remove(checkpoint);
  robbed.signal(SIGTERM);
  EXPECT_EQ(robbed.wait().status, 128 + SIGTERM);
}

TEST_F(Interruptions, TwoProcessesCannotWriteOneOutput) {
  Process first("exec " + endless_run, folder);
  ASSERT_TRUE(eventually([&] { return index().plan.has_value(); }));
  for (const std::string& line :
       {endless_run, endless_run + " --force --no-checkpoint", std::string("kamscan resume r.h5"),
        std::string("kamscan potential kerr a=0 -o r.h5")}) {
    EXPECT_THAT(shell(line, 2).err, HasSubstr("another process is writing r.h5"));
  }
  EXPECT_THAT(shell("kamscan info r.h5").out, HasSubstr("1 of 1 points"));
  first.signal(SIGTERM);
  EXPECT_EQ(first.wait().status, 75);
}

TEST_F(Interruptions, SlowDiskGetsItsCheckpointThroughRepeatedSignals) {
  Process process(on_disk("stalled", section_bytes / 2) + long_run, folder);
  ASSERT_TRUE(stalls());
  for (const int number : {SIGUSR1, SIGTERM, SIGINT, SIGTERM, SIGTERM}) {
    process.signal(number);
    std::this_thread::sleep_for(std::chrono::milliseconds(300));
  }
  std::filesystem::remove(folder / "stalled");
  // They go on until the process has gone.
  for (int repeat = 0; repeat < 200; ++repeat) {
    process.signal(SIGTERM);
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
  }
  EXPECT_EQ(process.wait().status, 75);
  EXPECT_FALSE(index().damaged);
  shell("kamscan resume r.h5");
  expect_result_of(long_map);
}

TEST_F(Interruptions, SlowDiskIsLeftAtASecondCtrlC) {
  Process process(on_disk("stalled", section_bytes / 2) + long_run, folder);
  ASSERT_TRUE(stalls());
  ASSERT_TRUE(eventually([&] {
    process.signal(SIGINT);
    return folder.names().size() == 2;  // its .part file has gone
  }));
  EXPECT_EQ(process.wait().status, 128 + SIGINT);
  shell("kamscan resume r.h5");
  expect_result_of(long_map);
}

// Half of the kills come by the clock, and half in the middle of a write.
TEST_F(Interruptions, SlowKillsAtTwentySeededMomentsChangeNoBit) {
  const auto start = std::chrono::steady_clock::now();
  shell(long_run);
  const auto duration = std::chrono::steady_clock::now() - start;
  expect_result_of(long_map);

  std::mt19937 random(2103);
  int resumed = 0;
  int torn = 0;
  for (int kill = 0; kill < 20; ++kill) {
    double share = static_cast<double>(random()) / std::mt19937::max();
    SCOPED_TRACE(fmt::format("kill {} at {}", kill, share));
    if (kill % 2 == 0) {
      shell(on_disk("killed", static_cast<std::size_t>(share * 2 * section_bytes)) + long_run, 128 + SIGKILL);
    } else {
      do {  // again, and sooner, if the run got to its end
        std::filesystem::remove(output);
        std::filesystem::remove(checkpoint);
        const Process process("exec " + long_run, folder);
        std::this_thread::sleep_for(share * duration);
        share /= 2;
      } while (std::filesystem::exists(output));
    }
    const CheckpointIndex left = index();
    torn += left.damaged ? 1 : 0;
    resumed += left.finished.size() + left.snapshots.size() > 0 ? 1 : 0;
    shell(left.plan && kill % 4 < 2 ? "kamscan resume r.h5 --batch-size=5 --checkpoint-interval=1m"
                                    : long_run);
    expect_result_of(long_map);
  }
  EXPECT_GE(resumed, 5);
  EXPECT_GE(torn, 3);
}

TEST_F(Interruptions, SlowFullDiskLeavesACheckpointThatResumes) {
  const std::string line = "kamscan " + brief_map + " --batch-size=4 -o r.h5";
  std::set<std::string> victims;
  for (std::size_t room = 8000;; room += 2500) {
    const Exit exit = testing::shell(on_disk("full", room) + line, folder);
    if (exit.status == 0) break;
    ASSERT_EQ(exit.status, 1) << exit.err;
    EXPECT_THAT(exit.err, HasSubstr("No space left on device"));
    victims.insert(exit.err.find("kamscan: cannot write r.h5:") != std::string::npos ? "output"
                                                                                     : "checkpoint");
    if (!index().plan) {
      EXPECT_THAT(folder.names(), IsEmpty());
      continue;
    }
    EXPECT_THAT(exit.err, HasSubstr("kamscan resume r.h5"));
    EXPECT_THAT(folder.names(), ElementsAre("r.h5.checkpoint"));
    finish(unfinished_job(output));
    expect_result_of(brief_map);
  }
  EXPECT_THAT(victims, ElementsAre("checkpoint", "output"));
}

TEST_F(Interruptions, LimitOnFileSizeLeavesACheckpointThatResumes) {
  // In batches of one, the checkpoint outgrows the output.
  const std::string line = "scan kerr a=0.9 E=0.95 Lz=3 r=5:14:200 --crossings=2 --centre=9 --device=cpu";
  const Exit exit = shell("prlimit --fsize=70000 kamscan " + line + " --batch-size=1 -o r.h5", 1);
  EXPECT_THAT(exit.err, AllOf(HasSubstr("File too large"), HasSubstr("kamscan resume r.h5")));
  EXPECT_GT(index().finished_points(), 50U);
  shell("kamscan resume r.h5 --batch-size=100");
  expect_result_of(line);
}

}  // namespace
}  // namespace kamscan::testing
