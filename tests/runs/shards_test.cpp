#include "runs/support.hpp"

namespace kamscan::testing {
namespace {

class Shards : public Runs {
 protected:
  std::filesystem::path shard(const std::string& line, int index, int count,
                              const std::string& stem = "p") const {
    std::filesystem::path path = folder / fmt::format("{}{}.h5", stem, index);
    run_to_output(
        job_of(fmt::format("{} --shard={}/{} --force --output={}", line, index, count, path.string())));
    return path;
  }

  void expect_merged_equals_whole(const std::string& line) const {
    merge({shard(line, 2, 3), shard(line, 0, 3), shard(line + " --threads=1", 1, 3)}, output);
    const Result merged = load(output);
    for (const std::string& name : merged.grid.order)
      EXPECT_EQ(merged.column(name), unbroken(line).column(name));
    expect_result_of(line);
  }
};

TEST_F(Shards, MergedEqualOneRun) {
  expect_merged_equals_whole(brief_map);
  expect_merged_equals_whole("scan kerr a=0,0.9 E=0.97 Lz=4 r=auto:4 --crossings=5 --device=cpu");
  expect_merged_equals_whole("orbit kerr a=0.9 p=6:9:4 e=0.5 x=0.5 --samples=20 --device=cpu");
  expect_merged_equals_whole(
      "inspiral kerr a=0.9 E=0.95 Lz=3 r=7:8:4 mass_ratio=1e-5 Edot=-1e-9 Ldot=-1e-8 --crossings=5 "
      "--curve-crossings=4 --table=curve --device=cpu");
}

TEST_F(Shards, ListsMergeInOrder) {
  const std::string widths =
      "resonance msm a=0.999 b=2.09,2.1 E=0.97 Lz=3 --rotation-number=6/7 --method=pendulum --fit=b "
      "--device=cpu";
  for (const std::string& line :
       std::vector<std::string>{"periodic kerr a=0.8:0.9:4 E=0.95 Lz=3 r=9 --device=cpu", widths, potentials,
                                "potential kerr a=0,2,0.9", averages}) {
    merge({shard(line, 1, 2), shard(line, 0, 2)}, output);
    expect_result_of(line);
  }
}

TEST_F(Shards, OneIsAnOrdinaryResultAndCanBeResumed) {
  run_batches(job(brief_map + " --shard=1/2 --batch-size=2"), 2);
  shard(brief_map, 0, 2);
  EXPECT_THAT(shell("kamscan merge p0.h5 r.h5 -o m.h5", 2).err, HasSubstr("r.h5 is unfinished"));
  EXPECT_THAT(shell("kamscan info r.h5").out, HasSubstr(" of 12 points"));
  shell("kamscan resume r.h5 && kamscan merge r.h5 p0.h5 -o m.h5");
  EXPECT_TRUE(same_bits(load(folder / "m.h5"), unbroken(brief_map)));
  const std::vector<double> r = unbroken(brief_map).column("r");
  EXPECT_EQ(load(output).column("r"), std::vector(r.begin() + 12, r.end()));
}

TEST_F(Shards, MergeNamesWhatIsMissingRepeatedOrForeign) {
  for (const int index : {0, 2, 3}) shard(brief_map, index, 8);
  shard(brief_map, 2, 8, "again");
  shard(brief_map, 1, 4, "coarse");
  shard(brief_map + " --tolerance=1e-9", 4, 8, "loose");
  finish(job(brief_map));
  EXPECT_THAT(shell("kamscan merge *.h5 absent.h5 -o m.h5", 2).err,
              AllOf(HasSubstr("shards 1,4-7 of 8 are missing"),
                    HasSubstr("2/8 is repeated, as again2.h5 and p2.h5"), HasSubstr("coarse1.h5 is foreign"),
                    HasSubstr("loose4.h5 is foreign"), HasSubstr("--tolerance is 1e-09 there"),
                    HasSubstr("r.h5 is not a shard"), HasSubstr("cannot read absent.h5")));
  EXPECT_FALSE(std::filesystem::exists(folder / "m.h5"));
}

TEST_F(Shards, BadOnesAreRefused) {
  for (const auto& [line, cause] :
       std::map<std::string, std::string>{{brief_map + " --shard=4/4", "counted from 0/4 to 3/4"},
                                          {brief_map + " --shard=4", "I/N"},
                                          {brief_map + " --shard=0/25", "too few"}}) {
    const Job bad = job(line);
    EXPECT_THAT(complaint([&] { finish(bad); }), HasSubstr(cause));
  }
  EXPECT_THAT(folder.names(), IsEmpty());
}

}  // namespace
}  // namespace kamscan::testing
