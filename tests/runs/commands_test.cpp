#include "commands/common/command.hpp"
#include "runs/support.hpp"

namespace kamscan::testing {
namespace {

/// A small job of four points for each command.
std::string sample_of(const std::string& command) {
  const std::map<std::string, std::string> lines{
      {"scan", "kerr a=0.9 E=0.95 Lz=3 r=7:9:4 --crossings=5 --device=cpu"},
      {"inspiral",
       "kerr a=0.9 E=0.95 Lz=3 r=7:9:4 mass_ratio=1e-5 Edot=-1e-9 Ldot=-1e-8 --crossings=5 --device=cpu"},
      {"waveform", "kerr a=0.9 p=8:9:4 e=0.3 x=0.5 mass_ratio=1e-5 --max-t=100 --samples=21 --device=cpu"},
      {"check", "kerr a=0:0.9:4"},
      {"melnikov", "tidal E=0.955:0.965:4 Lz=3"},
      {"potential", "kerr a=0:0.9:4"},
      {"orbit", "kerr a=0.9 p=6:9:4 e=0.5 x=0.5 --samples=5 --max-tau=100 --device=cpu"},
      {"periodic", "kerr a=0.8:0.9:4 E=0.95 Lz=3 r=9 --device=cpu"},
      {"resonance", "kerr a=0.8:0.9:4 E=0.95 Lz=3 --rotation-number=1/2 --method=pendulum --device=cpu"},
      {"average", averaging_toy + " eps=1e-2 T=0.1 j1=4.2 j2=1 theta1=0:6:4 --method=direct"}};
  return command + " " + lines.at(command);
}

using Commands = Runs;

TEST_F(Commands, EachRunsFromAJobFileAndRepeatsFromItsResult) {
  for (const Command& command : commands()) {
    const std::string line = sample_of(command.name);
    folder.write("job.toml", to_toml(job_of(line)));
    shell("kamscan run job.toml -o r.h5 --force");
    EXPECT_TRUE(same_bits(load(output), unbroken(line))) << line;
    EXPECT_TRUE(same_bits(run(load_job(output)), unbroken(line))) << line;
  }
}

TEST_F(Commands, EachHasADryRunThatWritesNothing) {
  for (const Command& command : commands()) {
    EXPECT_THAT(
        shell("kamscan " + sample_of(command.name) + " --dry-run -o r.h5").out,
        ::testing::MatchesRegex("(orbits|points): 4\nmemory: about [0-9.]+ .B\noutput: about [0-9.]+ .B of "
                                "HDF5[^\n]*\ntime:   (about|over) [0-9.e-]+ s, from [^\n]*\n"));
    EXPECT_THAT(folder.names(), IsEmpty());
  }
  EXPECT_THAT(shell("kamscan " + sample_of("inspiral") + " --curve=5 --dry-run").err,
              HasSubstr("leaves out"));
}

double number_after(const std::string& text, const std::string& label) {
  return std::stod(text.substr(text.find(label) + label.size()));
}

TEST_F(Commands, DryRunKnowsTheSizeOfTheOutput) {
  for (const std::string line :
       {"scan kerr a=0.9 E=0.95 Lz=3 r=5:14:150 --crossings=50 --sections --device=cpu --table=sections",
        "potential kerr a=0.9 Lz=3.0123456789012345,3.1234567890123456 r=2:30:50000"}) {
    for (const std::string name : {"r.h5", "r.csv"}) {
      const std::string whole = "kamscan " + line + " --force -o " + name;
      const std::string said = shell(whole + " --dry-run").out;
      const double unit =
          said.find(" MB of " + std::string(name == "r.h5" ? "HDF5" : "CSV")) != std::string::npos ? 1e6
                                                                                                   : 1e3;
      shell(whole);
      EXPECT_NEAR(number_after(said, "output: about ") * unit /
                      static_cast<double>(std::filesystem::file_size(folder / name)),
                  1, 0.15)
          << whole;
    }
  }
}

TEST_F(Commands, SlowJobsAreOnlySampledInADryRun) {
  const std::string huge = "kamscan scan kerr a=0.9 E=0.95 Lz=3 r=5:14:1e4 rdot=0:0.01:1e4 --crossings=1e6";
  EXPECT_THAT(shell(huge + " --device=cpu --threads=1 --dry-run --shard=1/4").out,
              AllOf(HasSubstr("orbits: 25000000\n"), ::testing::ContainsRegex("time:   about [0-9]+ d")));
  EXPECT_THAT(shell("kamscan potential kerr a=0:0.9:1e6 --threads=1 --dry-run").out,
              AllOf(HasSubstr("points: 1000000\n"), HasSubstr("from a sample of")));
  EXPECT_THAT(
      shell("kamscan average " + averaging_toy + " eps=1e-8 T=2 j1=4.2 j2=1 --method=direct --dry-run").out,
      ::testing::ContainsRegex("time:   about .* from the beginning of one point"));
}

/// The scripts of examples/slurm on small grids, with stand-ins for Slurm's programs.
class SlowSlurmScripts : public Runs {
 protected:
  void SetUp() override {
    folder.write("srun", R"(while [ "$1" != kamscan ]; do shift; done; exec "$@" $MORE)");
    folder.write("scontrol", R"(echo "$@" > scontrol.log)");
    for (const char* name : {"array.sh", "gpu_requeue.sh", "nodes.sh"}) {
      shell(fmt::format("sed -E 's/:[0-9]{{4}}/:6/g; s/cuda/cpu/; s/crossings [0-9]+/crossings 9/' '{}' > {}",
                        std::filesystem::absolute("examples/slurm").append(name).string(), name));
    }
    shell("chmod +x *");
  }

  std::string slurm = R"(export PATH="$PWD:$PATH" SLURM_JOB_ID=7 SLURM_CPUS_PER_TASK=1; )";
};

TEST_F(SlowSlurmScripts, RunToTheirEnds) {
  shell(slurm + "MORE=--max-time=1e-6 gpu_requeue.sh", 75);
  EXPECT_EQ(folder.read("scontrol.log"), "requeue 7\n");
  shell(slurm + "rm scontrol.log; gpu_requeue.sh && nodes.sh && test ! -e scontrol.log -a -e maps.h5");
  shell(slurm +
        "for i in $(seq 0 31); do SLURM_ARRAY_TASK_ID=$i array.sh; done; kamscan merge map-*.h5 -o r.h5");
  EXPECT_TRUE(same_bits(load(output), load(folder / "map.h5")));
}

// The two files are from this job, and are never made again:
//   kamscan scan kerr a=0.9 E=0.95 Lz=3 r=3,6,8,10 --crossings 3000 --batch-size 2 --device cpu
// The checkpoint has its first batch finished and its second in mid-flight.
class VersionOne : public Runs {
 protected:
  static void expect_known_values(const Result& result) {
    EXPECT_THAT(result.column("r"), ElementsAre(3, 6, 8, 10));
    EXPECT_THAT(result.labels("status"), ElementsAre("forbidden", "ok", "ok", "ok"));
    EXPECT_TRUE(std::isnan(result.column("frequency_ratio")[0]));
    EXPECT_EQ(result.column("crossings")[3], 3000);
    EXPECT_NEAR(result.column("frequency_ratio")[2], 0.785350220647, 1e-9);  // by quadrature
  }
};

TEST_F(VersionOne, ResultOpens) {
  const std::string path = std::filesystem::absolute("tests/data/version1.h5");
  expect_known_values(load(path));
  EXPECT_THAT(shell("kamscan info " + path).out, HasSubstr("crossings = 3000"));
  EXPECT_THAT(shell("kamscan export " + path).out, HasSubstr("\n0.9,0.95,3,8,0,ok,3000,"));
  EXPECT_THAT(shell("kamscan run " + path + " --crossings=5").out, HasSubstr("\n0.9,0.95,3,8,0,ok,5,"));
}

TEST_F(VersionOne, CheckpointResumes) {
  std::filesystem::copy_file("tests/data/version1.checkpoint", checkpoint);
  EXPECT_TRUE(has_snapshot());
  EXPECT_THAT(load(output).labels("status"), ElementsAre("forbidden", "ok", "unfinished", "unfinished"));
  shell("kamscan resume r.h5");
  const Result resumed = load(output);
  const Result stored = load("tests/data/version1.h5");
  expect_known_values(resumed);
  // The finished orbit is carried over as it is. The others are this build's, on this processor.
  EXPECT_EQ(resumed.column("tau")[1], stored.column("tau")[1]);
  EXPECT_NEAR(resumed.column("tau")[3] / stored.column("tau")[3], 1, 1e-6);
}

}  // namespace
}  // namespace kamscan::testing
