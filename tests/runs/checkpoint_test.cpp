#include "base/parse/durations.hpp"
#include "runs/support.hpp"

namespace kamscan::testing {
namespace {

class Checkpoints : public Runs {
 protected:
  /// The job, stopped over and over. Only orbits that go on from mid-flight can get to their end so.
  void expect_same_in_turns(const std::string& line) const {
    int turns = 0;
    for (; turns < 1000 && !std::filesystem::exists(output); ++turns) {
      const std::string split = turns % 2 == 0 ? " --threads=1" : " --threads=2 --batch-size=2";
      EXPECT_THAT(run_one_turn(job(line + split)), Not(HasSubstr("warning")));
    }
    EXPECT_GT(turns, 1);
    expect_result_of(line);
  }

  void damage(std::size_t offset) const {
    std::string bytes = folder.read("r.h5.checkpoint");
    bytes.at(offset) ^= 1;
    folder.write("r.h5.checkpoint", bytes);
  }

  Job in_batches = job(brief_map + " --batch-size=4");
};

TEST_F(Checkpoints, ThreadsAndBatchSizesChangeNoBit) {
  const std::string line = bumpy_map + " --crossings=20 --sections";
  for (const char* split :
       {" --threads=1", " --threads=3 --batch-size=7", " --batch-size=2 --no-checkpoint"}) {
    finish(job(line + split));
    expect_result_of(line);
  }
}

TEST_F(Checkpoints, OrbitsWithDeviationVectorsGoOnFromMidFlight) {
  expect_same_in_turns(
      "scan msm a=0.999 b=2.1 E=0.97 Lz=2.5 rho=6,12,40 --crossings=400 --centre=14.7 --deviation-vectors=2 "
      "--frequencies "
      "--sections --device=cpu");
}

TEST_F(Checkpoints, SlowInspiralsGoOnFromMidFlight) {
  expect_same_in_turns(
      "inspiral msm a=0.999 b=2.1 E=0.97 Lz=3 rho=9.08:9.3:3 mass_ratio=1e-6 --crossings=1500 --sections "
      "--curve=3 --curve-crossings=100 --device=cpu");
}

TEST_F(Checkpoints, SlowResonanceSweepGoesOnByParameterSetAndMerges) {
  const std::string sweep =
      "resonance msm a=0.999 b=-4e-4,-1e-4 E=0.97 Lz=2 --rotation-number=1/3 --method=pendulum --fit=b "
      "--device=cpu";
  EXPECT_THAT(run_batches(job(sweep + " --threads=1"), 1), HasSubstr("kamscan resume"));
  EXPECT_EQ(index().finished.begin()->second.head.count, 1U);
  EXPECT_THAT(finish(unfinished_job(output)), HasSubstr("going on from"));
  expect_result_of(sweep);
  shell(fmt::format("for i in 0 1; do kamscan {} --shard=$i/2 -o $i.h5; done; kamscan merge ?.h5 -o r.h5",
                    sweep));
  expect_result_of(sweep);
}

TEST_F(Checkpoints, FinishedBatchesAreNotDoneAgain) {
  EXPECT_THAT(run_batches(in_batches, 3), HasSubstr("r.h5.checkpoint holds"));
  EXPECT_THAT(folder.names(), ElementsAre("r.h5.checkpoint"));
  const std::size_t kept = index().finished.size();
  const std::uint64_t serial = index().latest.serial;
  run_batches(job(brief_map + " --batch-size=1"), kept + 1);
  const CheckpointIndex later = index();
  for (const auto& [first, record] : later.finished)
    EXPECT_EQ(record.head.serial <= serial, first < 4 * kept);
  finish(unfinished_job(output));
  expect_result_of(brief_map);
}

TEST_F(Checkpoints, OfADifferentJobIsRefusedAndKept) {
  run_batches(in_batches, 2);
  const std::string before = folder.read("r.h5.checkpoint");
  std::string other_start = brief_map;
  other_start.replace(other_start.find("4:14"), 4, "4:15");
  for (const auto& [line, difference] : std::vector<std::pair<std::string, std::string>>{
           {small_map + " --crossings=21 --sections --centre=9", "--crossings is 20 there and 21 here"},
           {small_map + " --crossings=20 --centre=9", "--sections is true there and not given here"},
           {brief_map + " --tolerance=1e-9", "--tolerance"},
           {brief_map + " --shard=0/2", "--shard"},
           {brief_map + " --no-checkpoint", "this run keeps no checkpoint"},
           {other_start, "r is 6 values from 4 to 14"},
           {"orbit kerr a=0.9 E=0.95 Lz=3 r=8 --device=cpu", "the command is scan there and orbit here"},
           {"potential kerr a=0.9", "different job"}}) {
    const Job other = job(line);
    EXPECT_THAT(complaint([&] { finish(other); }), AllOf(HasSubstr(difference), HasSubstr("--force")));
    EXPECT_EQ(folder.read("r.h5.checkpoint"), before);
  }
  EXPECT_THAT(finish(job(other_start + " --force")), HasSubstr("discarding"));
  expect_result_of(other_start);
}

TEST_F(Checkpoints, TableThatOnlyTheOptionTableAsksForBelongsToTheJob) {
  const std::string line =
      "inspiral kerr a=0.9 E=0.95 Lz=3 r=7:8:3 mass_ratio=1e-5 Edot=-1e-9 Ldot=-1e-8 --crossings=5 "
      "--curve-crossings=4 --device=cpu --batch-size=1";
  run_batches(job(line + " --table=curve"), 1);
  EXPECT_THAT(complaint([&] { finish(job(line)); }), HasSubstr("--table is curve there"));
  finish(unfinished_job(output));
  EXPECT_TRUE(same_bits(run(load_job(output)), unbroken(line + " --table=curve")));
  expect_result_of(line + " --table=curve");
}

TEST_F(Checkpoints, TornOneFallsBackToTheLastGoodState) {
  run_batches(in_batches, 4);
  const std::string whole = folder.read("r.h5.checkpoint");
  const std::size_t third = index().finished.at(8).frame.offset;
  for (const std::size_t length :
       {std::size_t{0}, std::size_t{5}, std::size_t{100}, third + 3, third + 1000}) {
    folder.write("r.h5.checkpoint", whole.substr(0, length));
    const std::string said = finish(in_batches);
    if (length > third) {
      EXPECT_THAT(said, AllOf(HasSubstr("torn"), HasSubstr("holds 33% of the work")));
    }
    expect_result_of(brief_map);
  }
}

TEST_F(Checkpoints, DamageCostsOnlyTheRecordThatItTouches) {
  for (const std::size_t inside : {2, 10, 26, 500}) {
    run_batches(in_batches, 4);
    const std::size_t points = index().finished_points();
    damage(index().finished.at(4).frame.offset + inside);
    EXPECT_EQ(index().finished_points(), points - 4);
    EXPECT_THAT(finish(job(brief_map + " --batch-size=3")), HasSubstr("damaged"));
    expect_result_of(brief_map);
  }
}

TEST_F(Checkpoints, OneThatCannotBeReadIsDiscardedOnlyByForce) {
  for (const auto& [offset, cause] : {std::pair<std::size_t, const char*>{0, "not a checkpoint"},
                                      {9, "format version 257"},
                                      {200, "damaged"}}) {
    run_batches(in_batches, 2);
    damage(offset);
    const std::string before = folder.read("r.h5.checkpoint");
    EXPECT_THAT(complaint([&] { finish(in_batches); }), AllOf(HasSubstr(cause), HasSubstr("--force")));
    EXPECT_EQ(folder.read("r.h5.checkpoint"), before);
    finish(job(brief_map + " --force"));
    expect_result_of(brief_map);
  }
}

TEST_F(Checkpoints, KillBetweenTheOutputAndTheRemovalOfTheCheckpointIsHarmless) {
  run_batches(in_batches, 2);
  const std::string kept = folder.read("r.h5.checkpoint");
  finish(in_batches);
  folder.write("r.h5.checkpoint", kept);
  finish(in_batches);
  EXPECT_THAT(complaint([&] { finish(in_batches); }), HasSubstr("exists already"));
  expect_result_of(brief_map);
}

TEST_F(Checkpoints, SnapshotsOfALongRunUseTheirSpaceAgain) {
  run_until(job(endless + " --checkpoint-interval=1e-6"), [&] { return index().latest.serial > 12; });
  EXPECT_LE(index().snapshots.size(), 4U);
}

TEST_F(Checkpoints, ResumeNeedsNeitherTheStartsFileNorTheFirstFolder) {
  folder.write("starts.csv", "r\n7\n8\n9\n10\n");
  const std::string line = "scan kerr a=0.9 E=0.95 Lz=3 --crossings=5 --batch-size=1 --device=cpu --starts=" +
                           (folder / "starts.csv").string();
  const Result& whole = unbroken(line);
  run_batches(job(line), 1);
  shell("rm starts.csv; mkdir there; mv r.h5.checkpoint there/s.h5.checkpoint; kamscan resume there/s.h5");
  EXPECT_TRUE(same_bits(load(folder / "there/s.h5"), whole));
  EXPECT_THAT(shell("kamscan resume there/s.h5").err, HasSubstr("is complete"));
  EXPECT_THAT(shell("kamscan resume absent.h5", 2).err, HasSubstr("no checkpoint"));
}

TEST_F(Checkpoints, CsvOutputIsResumedToo) {
  const std::string line = brief_map + " --table=sections --batch-size=4";
  checkpoint = folder / "r.csv.checkpoint";
  run_batches(job_of(line + " --output=" + (folder / "r.csv").string()), 2);
  shell("kamscan resume r.csv");
  EXPECT_EQ(folder.read("r.csv"), shell("kamscan " + line).out);
}

TEST_F(Checkpoints, PartialRunCanBeLookedAt) {
  run_batches(in_batches, 2);
  const std::size_t done = index().finished_points();
  const Result partial = load(output);
  for (std::size_t i = 0; i < 24; ++i) {
    EXPECT_EQ(partial.labels("status")[i], i < done ? unbroken(brief_map).labels("status")[i] : "unfinished");
    EXPECT_EQ(fmt::format("{}", partial.column("mlce")[i]),
              i < done ? fmt::format("{}", unbroken(brief_map).column("mlce")[i]) : "nan");
  }
  EXPECT_THAT(shell("kamscan info r.h5").out, HasSubstr(fmt::format("{} of 24 points", 24 - done)));
  const Exit exported = shell("kamscan export r.h5");
  EXPECT_THAT(exported.out, HasSubstr(",unfinished,"));
  EXPECT_THAT(exported.err, HasSubstr("partial run"));
  EXPECT_THAT(shell("kamscan " + brief_map + " --table=sections").out,
              ::testing::StartsWith(shell("kamscan export r.h5 --table=sections").out));
}

TEST_F(Checkpoints, SlowPartialRunCanBePlotted) {
  run_batches(in_batches, 3);
  EXPECT_THAT(shell("kamscan plot r.h5").err, HasSubstr("partial run"));
  EXPECT_THAT(folder.read("r.png"), HasSubstr("PNG"));
}

TEST(Durations, AreReadAsSlurmWritesThem) {
  for (const auto& [text, seconds] : std::map<std::string, double>{{"90", 90},
                                                                   {"15m", 900},
                                                                   {"1.5h", 5400},
                                                                   {"2d", 172800},
                                                                   {"2:30", 150},
                                                                   {"1:30:00", 5400},
                                                                   {"1-12", 129600},
                                                                   {"1-00:00:01", 86401},
                                                                   {"1e-3", 1e-3}}) {
    EXPECT_EQ(parse_duration(text, "max-time"), seconds) << text;
  }
  for (const char* text : {"0", "-5", "soon", "1:2:3:4", "5x"})
    EXPECT_THAT(complaint([&] { parse_duration(text, "max-time"); }), HasSubstr("not a length of time"))
        << text;
}

}  // namespace
}  // namespace kamscan::testing
