#include "engine/kernel/cpu_target.hpp"
#include "runs/support.hpp"

namespace kamscan::testing {
namespace {

class InstructionSets : public Runs {
 protected:
  void SetUp() override {
    if (cpu_targets().front() == &cpu_target()) GTEST_SKIP() << "it needs a build with -DKAMSCAN_ARCH=all";
  }

  std::string widest = cpu_target().name;
  std::string narrowest = cpu_targets().front()->name;
};

TEST(InstructionSet, AnUnknownOneIsRefusedWithThoseThatThereAre) {
  const Scratch folder;
  const Exit exit = shell("KAMSCAN_SIMD=MMX kamscan " + brief_map, folder);
  EXPECT_EQ(exit.status, 1);
  EXPECT_THAT(exit.err, AllOf(HasSubstr("KAMSCAN_SIMD is 'MMX'"), HasSubstr(cpu_target().name)));
}

TEST_F(InstructionSets, TheResultRecordsWhichOneRan) {
  shell(fmt::format("KAMSCAN_SIMD={} kamscan {} -o r.h5", narrowest, brief_map));
  EXPECT_THAT(load(output).attributes["device"], AllOf(HasSubstr(narrowest), Not(HasSubstr(widest))));
  EXPECT_THAT(unbroken(brief_map).attributes.at("device"), HasSubstr(widest));
  EXPECT_EQ(load(output).column("status"), unbroken(brief_map).column("status"));
}

TEST_F(InstructionSets, OrbitsGoOnFromMidFlightOnAnother) {
  const std::string pair = "scan kerr a=0.9 E=0.95 Lz=3 r=8,10 --centre=9 --crossings=5000 --device=cpu";
  run_one_turn(job(pair));
  ASSERT_TRUE(has_snapshot());
  // It would warn if it began the orbits again.
  EXPECT_THAT(shell(fmt::format("KAMSCAN_SIMD={} kamscan resume r.h5", narrowest)).err,
              AllOf(HasSubstr(narrowest), Not(HasSubstr("warning"))));
  const Result moved = load(output);
  for (const char* name : {"tau", "rotation_number"})
    EXPECT_NEAR(moved.column(name)[0] / unbroken(pair).column(name)[0], 1, 1e-8) << name;
}

}  // namespace
}  // namespace kamscan::testing
