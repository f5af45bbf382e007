#include <fmt/format.h>

#include <filesystem>
#include <list>

#include "base/sha256.hpp"
#include "engine/kernel/cpu_target.hpp"
#include "physics/from_file/formulas.hpp"
#include "support/process.hpp"

namespace kamscan::testing {
namespace {

/// A folder with the pendulum, a cache of its own, and a stand-in for the compiler that logs its calls.
class Cache : public ::testing::Test {
 protected:
  Cache() {
    folder.write("model.toml", formula_text("examples/pendulum.toml"));
    use_compiler(R"(printf '\177ELF and so on' >kernel.so)");
  }

  void use_compiler(const std::string& script) const {
    const auto path =
        folder.write("my cxx", fmt::format("#!/bin/sh\necho \"$@\" >>\"${{0%/*}}/calls\"\n{}\n", script));
    std::filesystem::permissions(path, std::filesystem::perms::owner_all);
  }
  [[nodiscard]] Exit compile(const std::string& settings = {}) const { return shell(line(settings), folder); }
  static std::string line(const std::string& settings = {}) {
    return fmt::format(
        "exec env KAMSCAN_CACHE=cache KAMSCAN_CXX='./my cxx' KAMSCAN_SIMD={} {} "
        "kamscan compile model.toml --device cpu",
        cpu_target().name, settings);
  }
  [[nodiscard]] std::ptrdiff_t calls() const { return std::ranges::count(folder.read("calls"), '\n'); }
  [[nodiscard]] std::vector<std::filesystem::path> entries() const {
    return {std::filesystem::directory_iterator(folder / "cache"), {}};
  }

  Scratch folder;
};

TEST(CacheKey, IsTheStandardHash) {
  EXPECT_EQ(sha256("abc"), "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad");
  EXPECT_EQ(sha256("abcdbcdecdefdefgefghfghighijhijkijkljklmklmnlmnomnopnopq"),
            "248d6a61d20638b8e5c026930c3e6039a33ce45964ff2167f6ecedd419db06c1");
  EXPECT_EQ(sha256(std::string(1'000'000, 'a')),
            "cdc76e5c9914fb9281a1c7e284d73e67f1809a48a497200e046d39ccc7112cd0");
}

TEST_F(Cache, JobsThatStartTogetherCompileOnce) {
  use_compiler(R"(while [ ! -e "${0%/*}/go" ]; do sleep 0.02; done; printf '\177ELF' >kernel.so)");
  std::list<Process> jobs;
  for (int i = 0; i < 4; ++i) jobs.emplace_back(line(), folder);
  EXPECT_TRUE(eventually(
      [&] { return std::ranges::none_of(jobs, [](const auto& job) { return job.err().empty(); }); }));
  folder.write("go", "");
  int waited = 0;
  for (Process& job : jobs) {
    const Exit exit = job.wait();
    EXPECT_EQ(exit.status, 0) << exit.err;
    waited += exit.err.starts_with("waiting for another job") ? 1 : 0;
  }
  EXPECT_EQ(waited, 3);
  EXPECT_EQ(calls(), 1);
  EXPECT_EQ(entries().size(), 1U);
}

TEST_F(Cache, OnlyTheEquationsDecideAnEntry) {
  EXPECT_THAT(compile().err, HasSubstr("compiling model.toml for cpu"));
  EXPECT_THAT(folder.read("calls"), ::testing::Not(HasSubstr("native")));
  folder.write("model.toml", "# A comment.\n" + edited(folder.read("model.toml"), "omega = 1", "omega = 2"));
  EXPECT_THAT(compile("KAMSCAN_CXX=absent").err, HasSubstr("0 compiled now"));
  folder.write("model.toml", edited(folder.read("model.toml"), "p^2/2", "p^2/3"));
  EXPECT_THAT(compile().err, HasSubstr("1 compiled now"));
}

TEST_F(Cache, CompileServesEveryInstructionSetOfTheBuild) {
  ASSERT_EQ(compile("KAMSCAN_SIMD=").status, 0);
  EXPECT_EQ(entries().size(), cpu_targets().size());
  for (const kernel::CpuTarget* target : cpu_targets()) {
    if (target->lanes > cpu_target().lanes) continue;
    EXPECT_THAT(compile(fmt::format("KAMSCAN_SIMD={} KAMSCAN_CXX=absent", target->name)).err,
                HasSubstr("0 compiled now"));
  }
}

TEST_F(Cache, CompileServesSinglePrecisionAndLight) {
  folder.write("model.toml", formula_text("examples/kerr.toml"));
  // The stand-in's kernels do not load, which shows that the job has found them.
  const auto scan = [&](const std::string& options) {
    return shell("KAMSCAN_CACHE=cache KAMSCAN_CXX=absent kamscan scan model.toml E=1 Lz=3 r=8 --device cpu " +
                     options,
                 folder)
        .err;
  };
  ASSERT_EQ(compile().status, 0);
  EXPECT_THAT(scan("--arithmetic single --frequencies --no-chaos"), HasSubstr("does not load"));
  EXPECT_THAT(scan("--light"), HasSubstr("is not in the cache"));
  ASSERT_EQ(shell(line() + " --light", folder).status, 0);
  EXPECT_THAT(scan("--light"), HasSubstr("does not load"));
}

TEST_F(Cache, CompileTakesParametersAndRefusesAMisspeltOne) {
  EXPECT_THAT(shell(line() + " omega=1:2:3", folder).err, HasSubstr("1 compiled now"));
  const Exit exit = shell(line() + " omgea=2", folder);
  EXPECT_EQ(exit.status, 2);
  EXPECT_THAT(exit.err, ::testing::AllOf(HasSubstr("no quantity 'omgea'"), HasSubstr("omega")));
}

TEST_F(Cache, ACompilerThatLacksTheFlagsOfGccIsAskedAgain) {
  use_compiler(R"(case "$*" in *-fsched-pressure*) echo "unknown argument: '-fsched-pressure'"; exit 1;; esac
printf '\177ELF' >kernel.so)");
  EXPECT_THAT(compile().err, HasSubstr("1 compiled now"));
  EXPECT_EQ(calls(), 2);
}

TEST_F(Cache, ADamagedEntryIsMadeAgain) {
  ASSERT_EQ(compile().status, 0);
  const std::string entry = entries().at(0);
  const std::string whole = folder.read(entry);
  for (const std::string& damaged :
       {whole.substr(0, whole.size() - 1), edited(whole, "so on", "so ON"), std::string()}) {
    folder.write(entry, damaged);
    EXPECT_THAT(compile().err, HasSubstr("1 compiled now"));
    EXPECT_EQ(folder.read(entry), whole);
  }
}

TEST_F(Cache, FailuresNameTheCauseAndLeaveNothing) {
  const auto failure = [&](const std::string& settings) {
    const Exit exit = compile(settings);
    EXPECT_EQ(exit.status, 1);
    EXPECT_TRUE(entries().empty());
    return exit.err;
  };
  EXPECT_THAT(failure("KAMSCAN_CXX=absent"), HasSubstr("KAMSCAN_CXX is 'absent', which is not a program"));
  EXPECT_THAT(
      failure(fmt::format("KAMSCAN_CXX= CXX= PATH='{}'", programs_folder().string())),
      ::testing::AllOf(HasSubstr("none is on PATH"), HasSubstr("kamscan compile model.toml --device cpu")));
  EXPECT_THAT(failure("KAMSCAN_CACHE=model.toml/cache"), HasSubstr("the kernel is not kept"));
  use_compiler("echo too old for this >&2; exit 3");
  EXPECT_THAT(failure(""), ::testing::AllOf(HasSubstr("exit status 3"), HasSubstr("too old for this")));
}

TEST_F(Cache, ASignalEndsTheCompilerToo) {
  use_compiler(R"(echo $$ >"${0%/*}/id"; exec sleep 100)");
  const Scratch temporary;
  Process job(line(fmt::format("TMPDIR='{}'", temporary.path().string())), folder);
  ASSERT_TRUE(eventually([&] { return folder.read("id").ends_with('\n'); }));
  job.signal(SIGTERM);
  EXPECT_EQ(job.wait().status, 128 + SIGTERM);
  EXPECT_FALSE(std::filesystem::exists("/proc/" + std::to_string(std::stoi(folder.read("id")))));
  EXPECT_TRUE(entries().empty());
  EXPECT_TRUE(temporary.names().empty());
}

TEST(SlowCache, AResultRepeatsItsJobWithoutTheFileOrACompiler) {
  const Scratch folder;
  folder.write("jobs/model.toml", formula_text("examples/henon-heiles.toml"));
  folder.write("jobs/job.toml",
               "command = 'scan'\nmodel = 'model.toml'\n[quantities]\nE = 0.1\ny = 0.2\n[options]\ncrossings "
               "= 20\ndevice = 'cpu'\n");
  const Exit first = shell("kamscan run jobs/job.toml -o first.h5 && kamscan export first.h5", folder);
  ASSERT_EQ(first.status, 0) << first.err;
  EXPECT_EQ(load(folder / "first.h5").attributes["formula"], folder.read("jobs/model.toml"));
  const Exit second = shell("rm -r jobs && KAMSCAN_CXX=absent kamscan run first.h5", folder);
  EXPECT_EQ(second.out, first.out) << second.err;
}

TEST_F(Cache, AJobRunsEvenIfItsKernelCannotBeKeptSlow) {
  // The stand-in hands over the kernel that the other tests use.
  run_line("orbit examples/pendulum.toml q=1 --samples=2");
  use_compiler(fmt::format(R"(cp '{}'/$(grep -m1 -o '[0-9a-f]\{{64\}}' kernel.cpp).so kernel.so)",
                           shared_cache().string()));
  const Exit exit = shell(
      "KAMSCAN_CACHE=model.toml/cache KAMSCAN_CXX='./my cxx' kamscan orbit model.toml q=1 --samples 2 "
      "--device cpu --quiet",
      folder);
  EXPECT_EQ(exit.status, 0);
  EXPECT_THAT(exit.err, HasSubstr("warning: the kernel is not kept"));
}

TEST(RecordedFormula, SurvivesAnyText) {
  for (const char* text : {"a = \"1\\n\"\n\tb = '.5' # Δ\n", "\nb = '''x'''\n", "ends with '", "bell \a"}) {
    Job job = job_of("scan file.toml");
    job.formula = text;
    EXPECT_EQ(parse_job(to_toml(job), "job").formula, text);
  }
}

}  // namespace
}  // namespace kamscan::testing
