#include <string_view>

#include "kernels/cpu/features.hpp"
#include "kernels/math/lanes.hpp"
#include "kernels/math/peak.hpp"

// A feature's macro expands to 1 if it is enabled, and else stays its own name.
#define KAMSCAN_TEXT(expanded) #expanded
#define KAMSCAN_ENABLED(name, macro) std::string_view(KAMSCAN_TEXT(macro)) == "1",

#define KAMSCAN_MODEL(name, identifier) \
  extern "C" void KAMSCAN_FOR_TARGET(kamscan_cpu_##identifier)(std::uint64_t, kamscan::kernel::CpuEntry*);
#include "compiled_models.inc"
#undef KAMSCAN_MODEL

namespace kamscan::kernel {
namespace {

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

CpuEntry find_entry(std::uint64_t digest) {
  CpuEntry entry = nullptr;
#define KAMSCAN_MODEL(name, identifier) KAMSCAN_FOR_TARGET(kamscan_cpu_##identifier)(digest, &entry);
#include "compiled_models.inc"  // NOLINT(readability-duplicate-include)
#undef KAMSCAN_MODEL
  return entry;
}

double keep_lanes_busy(double seed, int rounds) {
  auto seeds = all<Lanes<double>>(seed);
  seeds[0] = seed / 2;  // or one lane could stand for all
  seeds = multiply_and_add(seeds, rounds);
  double sum = 0;
  for (int lane = 0; lane < lane_count<double>; ++lane) sum += seeds[lane];
  return sum;
}

}  // namespace

extern constinit const CpuTarget KAMSCAN_FOR_TARGET(cpu_target){lane_count<double>,
                                                                instruction_set,
                                                                {KAMSCAN_X86_FEATURES(KAMSCAN_ENABLED)},
                                                                find_entry,
                                                                keep_lanes_busy};

}  // namespace kamscan::kernel
