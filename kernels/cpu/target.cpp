#include <string_view>

#include "kernels/cpu/features.hpp"
#include "kernels/math/lanes.hpp"
#include "kernels/math/peak.hpp"

// A feature's macro expands to 1 if it is enabled, and else stays its own name.
#define KAMSCAN_TEXT(expanded) #expanded
#define KAMSCAN_ENABLED(name, macro) std::string_view(KAMSCAN_TEXT(macro)) == "1",

namespace kamscan::kernel {

constexpr const char* instruction_set =
#if defined(__AVX512F__)
    "AVX-512";
#elif defined(__AVX2__)
    "AVX2";
#elif defined(__AVX__)
    "AVX";
#elif defined(__SSE2__)
    "SSE2";
#else
    "NEON";
#endif

constinit const CpuTarget cpu_target{lane_count, instruction_set, {KAMSCAN_X86_FEATURES(KAMSCAN_ENABLED)}};

double keep_lanes_busy(double seed, int rounds) {
  auto seeds = all<Lanes>(seed);
  seeds[0] = seed / 2;  // or one lane could stand for all
  seeds = multiply_and_add(seeds, rounds);
  double sum = 0;
  for (int lane = 0; lane < lane_count; ++lane) sum += seeds[lane];
  return sum;
}

}  // namespace kamscan::kernel
