#include "engine/device/device_choice.hpp"

#include "runs/support.hpp"

namespace kamscan::testing {
namespace {

const GpuSpecification a100{0, "", 1.4e7, 4100};
const GpuSpecification rtx4090{0, "", 3.4e6, 920};
const GpuSpecification t400{0, "", 9e4, 520};

TEST(AutomaticDevice, TakesTheQuickerAtEverySize) {
  for (const GpuSpecification& gpu : {a100, rtx4090, t400}) {
    for (const double cpu : {8 * cpu_lane_speed, 64 * cpu_lane_speed, 1024 * cpu_lane_speed}) {
      for (const double crossings : {10.0, 2000.0, 1e6}) {
        const std::optional<std::size_t> fewest = break_even(cpu, {&gpu, 1}, crossings, 0.5);
        for (std::size_t orbits = 1; orbits < 100'000'000; orbits *= 3) {
          const auto count = static_cast<double>(orbits);
          const double on_cpu = crossings * std::max(count / cpu, 1 / cpu_lane_speed);
          const double on_gpu = 0.5 + crossings * std::max(count / gpu.speed, 1 / gpu.orbit_speed);
          EXPECT_EQ(fewest && orbits >= *fewest, on_gpu < on_cpu) << orbits << " of " << crossings;
        }
      }
    }
  }
}

TEST_F(Runs, AutomaticDeviceRefusesABadNumber) {
  for (const char* device : {"auto:", "auto:0", "auto:many"})
    EXPECT_THAT(shell(fmt::format("kamscan scan kerr a=0.9 E=0.95 Lz=3 r=8 --device={}", device), 2).err,
                HasSubstr("as in auto:1000"));
}

}  // namespace
}  // namespace kamscan::testing
