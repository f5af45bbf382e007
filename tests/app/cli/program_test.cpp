#include <gmock/gmock.h>

#include "app/cli/progress.hpp"
#include "kamscan/result.hpp"
#include "kamscan/version.hpp"
#include "support/process.hpp"

namespace kamscan {
namespace {

using ::testing::AllOf;
using ::testing::ElementsAre;
using testing::Exit;
using ::testing::HasSubstr;
using ::testing::IsEmpty;
using ::testing::Not;
using ::testing::StartsWith;

const std::string kerr = "kamscan scan kerr --device cpu a=0.9 E=0.95 Lz=3 ";
const std::string brief = kerr + "--crossings 5 ";

class Program : public ::testing::Test {
 protected:
  Exit run(const std::string& line) { return testing::shell(line, folder); }

  /// Standard output of a line that must succeed.
  std::string output(const std::string& line) {
    const Exit exit = run(line);
    EXPECT_EQ(exit.status, 0) << line << "\n" << exit.err;
    return exit.out;
  }

  testing::Scratch folder;
};

TEST_F(Program, ExplainsItself) {
  EXPECT_THAT(output("kamscan --version"), StartsWith(std::string("kamscan ") + version()));
  EXPECT_THAT(output("kamscan --help"), AllOf(HasSubstr("export"), HasSubstr("Examples:\n  kamscan scan")));
  EXPECT_THAT(output("kamscan scan --help"), AllOf(HasSubstr("--crossings N"), HasSubstr("default 2000")));
  for (const std::string name : {"run", "export", "info", "models", "devices"}) {
    EXPECT_THAT(output("kamscan help " + name), HasSubstr("Examples:\n  kamscan " + name));
  }
  EXPECT_THAT(output("kamscan models"), AllOf(HasSubstr("kerr"), HasSubstr("msm")));
  EXPECT_THAT(output("kamscan devices"), HasSubstr("cpu"));
  EXPECT_EQ(run("kamscan").status, 2);
}

TEST_F(Program, KeepsDataAndTalkApart) {
  const Exit loud = run(brief + "r=8,9");
  EXPECT_THAT(loud.out, StartsWith("a,E,Lz,r,rdot,status,crossings,"));
  EXPECT_THAT(loud.out, HasSubstr("\n0.9,0.95,3,9,0,ok,5,"));
  EXPECT_THAT(loud.err, Not(IsEmpty()));
  const Exit quiet = run(brief + "r=8,9 --quiet");
  EXPECT_EQ(quiet.out, loud.out);
  EXPECT_EQ(quiet.err, "");
}

TEST_F(Program, TakesWhatIsCertain) {
  EXPECT_EQ(
      output(
          "kamscan scan --crossings=5 --device cpu kerr a=0.9 E=.95 lz=3D0 r=8 rdot=−4e-4,0 --centre -1,0"),
      output(brief + "r=8 rdot=-0.0004,0 --centre=-1,0"));
}

TEST_F(Program, BadInputIsStatusTwoWithTheFix) {
  for (const auto& [line, message] : std::vector<std::pair<std::string, std::string>>{
           {"kamscan scna", "Did you mean 'scan'?"},
           {"kamscan scan a=1", "needs a model"},
           {"kamscan scan kerr a=0,9 E=0.95 Lz=3 r=15:7", "r=15:7:100"},
           {"kamscan scan kerr a=0.9 E=nan Lz=3 r=8", "not a finite number"},
           {"kamscan scan kerr a=0.9 E=0.95 r=8", "missing Lz"},
           {kerr + "r = 8", "without spaces"},
           {kerr + "r=8 --crosings 5", "Did you mean --crossings?"},
           {kerr + "r=8 crossings=5", "Write --crossings N"},
           {kerr + "r=8 --crossings", "needs a value"},
           {kerr + "r=8 --crossings --quiet", "needs a value"},
           {kerr + "r=8 --crossings 5 --crossings 6", "given twice"},
           {kerr + "r=5:9:1e6 rdot=0:1:1e6 -o big.h5", "1e+12 points"},
           {kerr + "r=8 --table orbit --crossings 1e9", "Did you mean 'orbits'?"},
           {kerr + "r=8 -o map.png", "kamscan plot"},
           {kerr + "r=8 -o absent/map.h5", "does not exist"},
           {kerr + "--starts absent.csv", "cannot read absent.csv"},
           {"kamscan export", "Usage: kamscan export"},
           {"kamscan run absent.toml", "cannot read absent.toml"},
       }) {
    const Exit exit = run(line);
    EXPECT_EQ(exit.status, 2) << line;
    EXPECT_THAT(exit.err, HasSubstr(message)) << line;
    EXPECT_EQ(exit.out, "") << line;
  }
  EXPECT_THAT(folder.names(), IsEmpty());
}

TEST_F(Program, MentionsTheDecimalComma) {
  EXPECT_THAT(run("kamscan scan kerr --device cpu a=0,9 E=0.95 Lz=3 r=8 --crossings 5").err,
              HasSubstr("decimal comma"));
}

TEST_F(Program, ExportGivesTheBytesOfTheDirectCsv) {
  const std::string job = brief + "r=3,8,9 rdot=0,0.01 ";
  output(job + "--sections -o=r.h5");
  EXPECT_EQ(output("kamscan export r.h5"), output(job + "--sections"));
  const std::string sections = output(job + "--table sections");
  EXPECT_THAT(sections,
              AllOf(StartsWith("orbit,n,tau,r,rdot,"), HasSubstr("\n5,5,"), Not(HasSubstr("\n0,1,"))));
  output("kamscan export r.h5 --table sections -o s.csv");
  EXPECT_EQ(folder.read("s.csv"), sections);
  EXPECT_THAT(output("kamscan info r.h5"), AllOf(HasSubstr("3 r x 2 rdot"), HasSubstr("Table sections")));
}

TEST_F(Program, OwnOutputFeedsBackAsStarts) {
  output(brief + "r=3:9:4 -o first.csv");
  const Exit again = run("kamscan scan kerr --device cpu --crossings 5 --quiet --starts - < first.csv");
  EXPECT_EQ(again.out, folder.read("first.csv"));
  EXPECT_THAT(again.err, HasSubstr("passing over the columns 'status'"));
}

TEST_F(Program, CommandLineOverridesAJobFile) {
  folder.write(
      "jobs/job.toml",
      "command = 'scan'\nmodel = 'kerr'\n[quantities]\na = [0, 0.1]\nE = 0.95\nLz = 3\nrdot = [0, 0.01]\n"
      "[options]\ncrossings = 9\nfrequencies = true\ndevice = 'cpu'\nstarts = 'r.csv'\n");
  folder.write("jobs/r.csv", "r\n8\n");
  EXPECT_EQ(output("kamscan run --crossings 5 jobs/job.toml a=0.8,0.9 --frequencies=false"),
            output("kamscan scan kerr --device cpu a=0.8,0.9 E=0.95 Lz=3 r=8 rdot=0,0.01 --crossings 5"));
}

TEST_F(Program, ResultRepeatsItsJobWithoutTheStartsFile) {
  folder.write("starts.csv", "r;rdot\n8,5;0\n9;0,01\n");
  output(brief + "--starts starts.csv -o r.h5 && rm starts.csv");
  const Result result = load(folder / "r.h5");
  for (const char* name : {"version", "commit", "command", "model", "device", "summary"}) {
    EXPECT_TRUE(result.attributes.contains(name)) << name;
  }
  EXPECT_THAT(result.attributes.at("job"), HasSubstr("tolerance = 1e-11"));
  folder.write("job.toml", result.attributes.at("job"));
  const std::string original = output("kamscan export r.h5");
  EXPECT_EQ(output("kamscan run job.toml"), original);
  EXPECT_EQ(output("kamscan run r.h5"), original);
}

TEST_F(Program, SlowLongTableOfStartsIsRepeatedFromTheResult) {
  output("(echo r; seq 10001) > starts.csv; " + kerr +
         "--crossings 1 --starts starts.csv -o r.h5 && rm starts.csv");
  EXPECT_LT(load(folder / "r.h5").attributes.at("job").size(), 1000U);
  EXPECT_TRUE(output("kamscan run r.h5") == output("kamscan export r.h5"));
}

TEST_F(Program, ReplacesAFileOnlyWhenForced) {
  folder.write("r.csv", "old");
  EXPECT_EQ(run(brief + "r=8 -o r.csv").status, 2);
  EXPECT_EQ(folder.read("r.csv"), "old");
  output(brief + "r=8 -o r.csv --force");
  EXPECT_THAT(folder.read("r.csv"), StartsWith("a,E,Lz"));
}

TEST_F(Program, ClosedPipeEndsQuietly) {
  // The rows are many times what a pipe holds.
  const Exit exit = run("(" + kerr + "r=1:8:10000 --crossings 1 --quiet; echo $? > status) | head -1");
  EXPECT_THAT(exit.out, StartsWith("a,E,Lz"));
  EXPECT_EQ(exit.err, "");
  EXPECT_EQ(folder.read("status"), "0\n");
}

TEST_F(Program, FullDiskIsAFailure) {
  const Exit exit = run(brief + "r=8 > /dev/full");
  EXPECT_EQ(exit.status, 1);
  EXPECT_THAT(exit.err, HasSubstr("No space left"));
  EXPECT_EQ(run("ulimit -f 4; " + brief + "r=8 -o r.h5").status, 1);
  EXPECT_THAT(folder.names(), IsEmpty());
}

TEST_F(Program, SignalLeavesOnlyTheOldFile) {
  folder.write("r.h5", "old");
  for (const int number : {SIGINT, SIGTERM}) {
    testing::Process process("exec " + kerr + "r=8 --crossings 1e10 -o r.h5 --force --no-checkpoint", folder);
    ASSERT_TRUE(testing::eventually([&] { return folder.names().size() == 3; }));
    process.signal(number);
    EXPECT_EQ(process.wait().status, 128 + number);
    EXPECT_THAT(folder.names(), ElementsAre("r.h5"));
    EXPECT_EQ(folder.read("r.h5"), "old");
  }
}

TEST(ProgressDisplay, TerminalGetsABarWithRateAndTimeLeft) {
  cli::ProgressDisplay display(80);
  EXPECT_EQ(display.update({"orbits", 0, 0}, 0), "");
  EXPECT_EQ(display.clear(), "");
  EXPECT_EQ(display.update({"orbits", 0.25, 4.5e7}, 30),
            "\rorbits [######....................]  25%, 1.5M crossings/s, 1 min 30 s left\033[K");
  EXPECT_EQ(display.clear(), "\r\033[K");
}

TEST(ProgressDisplay, LogGetsFewPlainLines) {
  cli::ProgressDisplay display(0);
  std::string log;
  for (int tenth = 0; tenth < 1000; ++tenth)
    log += display.update({"orbits", tenth / 1024.0, 10.0 * tenth}, tenth / 10.0);
  EXPECT_THAT(log, StartsWith("orbits: 2%, 100 crossings/s, 1 min 39 s left\n"));
  EXPECT_EQ(std::count(log.begin(), log.end(), '\n'), 6);
}

}  // namespace
}  // namespace kamscan
