#pragma once

#include <fmt/core.h>
#include <gmock/gmock.h>

#include <regex>

#include "io/results/checkpoint.hpp"
#include "support/complaint.hpp"
#include "support/jobs.hpp"
#include "support/process.hpp"

namespace kamscan::testing {

using ::testing::AllOf;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;
using ::testing::Not;

/// Both have 24 starts, some of them forbidden. The second has chaotic ones too.
inline const std::string small_map = "scan kerr a=0.9 E=0.95 Lz=3 r=4:14:6 rdot=-0.06:0.06:4 --device=cpu";
inline const std::string bumpy_map =
    "scan msm a=0.999 b=2.1 E=0.97 Lz=2.5 rho=5:26:6 rhodot=-0.15:0.15:4 --device=cpu";
inline const std::string brief_map = small_map + " --crossings=20 --sections --centre=9";
/// Each batch of 8 takes several slices.
inline const std::string long_map = bumpy_map + " --crossings=300 --sections";
inline const std::string endless = "scan kerr a=0.9 E=0.95 Lz=3 r=8 --crossings=1e11 --device=cpu";

inline const std::string averaging_toy = std::filesystem::absolute("examples/averaging_toy.toml");
/// Both need no kernel, and have lists. In each, some of the points fail.
inline const std::string potentials = "potential kerr a=0.5,0.9,2 E=0.95,0.97 Lz=2.5:3:3 r=2:30:20";
inline const std::string averages =
    "average " + averaging_toy + " eps=-1,1e-2,5e-3 T=2 j1=4.2 j2=1 theta1=0:6:3 --compare --samples=4";

/// As root, with more ranks than cores, and through shared memory alone.
inline const std::string mpirun_on_this_machine =
    KAMSCAN_MPIRUN " --allow-run-as-root --oversubscribe --bind-to none --mca pml ob1 --mca btl self,vader";

/// The unbroken run of a command line, made once.
inline const Result& unbroken(const std::string& line) {
  static std::map<std::string, Result> known;
  if (!known.contains(line)) known[line] = run(job_of(line));
  return known[line];
}

/// The lines of a summary that do not depend on how the work was split or how long it took.
inline std::string totals(const Result& result) {
  static const std::regex timing(" in [0-9.e+-]+ s( on .*)?");
  std::istringstream lines(result.attributes.at("summary"));
  std::string kept;
  for (std::string line; std::getline(lines, line);) {
    if (line.starts_with("effort")) continue;
    kept += std::regex_replace(line, timing, "") + "\n";
  }
  return kept;
}

/// A folder with one output, `r.h5`.
class Runs : public ::testing::Test {
 protected:
  [[nodiscard]] Job job(const std::string& line) const {
    return job_of(line + " --output=" + output.string());
  }

  /// Runs a job until `enough` holds; returns what it said.
  static std::string run_until(const Job& wanted, const std::function<bool()>& enough) {
    std::string said;
    try {
      run_to_output(wanted, {{}, [&](const std::string& note) { said += note + "\n"; }, enough});
    } catch (const Suspended& stop) {
      said += stop.what();
    }
    return said;
  }
  std::string run_batches(const Job& wanted, std::size_t batches) const {
    return run_until(wanted, [&] { return index().finished.size() >= batches; });
  }
  /// Stops once something more is saved, which is mostly orbits in mid-flight.
  std::string run_one_turn(Job wanted) const {
    wanted.options["checkpoint-interval"] = std::string("1e-6");
    const std::uint64_t before = std::max<std::uint64_t>(index().latest.serial, 1);
    return run_until(wanted, [&] { return index().latest.serial > before; });
  }
  static std::string finish(const Job& wanted) { return run_until(wanted, {}); }

  /// Nothing while the checkpoint is not there.
  [[nodiscard]] CheckpointIndex index() const {
    try {
      Journal journal(checkpoint, Journal::Access::read);
      return read_index(journal);
    } catch (const InputError&) {
      return {};
    }
  }
  [[nodiscard]] bool has_snapshot() const { return !index().snapshots.empty(); }

  /// Checks the output, and removes it.
  void expect_result_of(const std::string& line) const {
    ASSERT_TRUE(std::filesystem::exists(output)) << line;
    const Result result = load(output);
    EXPECT_TRUE(same_bits(result, unbroken(line))) << line;
    EXPECT_EQ(totals(result), totals(unbroken(line)));
    for (const auto& [name, text] : unbroken(line).attributes)
      EXPECT_TRUE(result.attributes.contains(name)) << name;
    for (const std::string& name : folder.names()) EXPECT_THAT(name, Not(::testing::StartsWith("r.h5.")));
    std::filesystem::remove(output);
  }

  /// A shell line that must end with this status.
  Exit shell(const std::string& line, int status = 0) const {
    Exit exit = testing::shell(line, folder);
    EXPECT_EQ(exit.status, status) << line << "\n" << exit.err;
    return exit;
  }

  Scratch folder;
  std::filesystem::path output = folder / "r.h5";
  std::filesystem::path checkpoint = folder / "r.h5.checkpoint";
};

}  // namespace kamscan::testing
