#pragma once

#include "kernels/entry.hpp"

// The x86 extensions that a compiler may use in the kernels: X(name for __builtin_cpu_supports, its macro).
// clang-format off
#define KAMSCAN_X86_FEATURES(X)                                                                               \
  X("sse3", __SSE3__) X("ssse3", __SSSE3__) X("sse4.1", __SSE4_1__) X("sse4.2", __SSE4_2__) X("avx", __AVX__) \
  X("avx2", __AVX2__) X("fma", __FMA__) X("fma4", __FMA4__) X("bmi", __BMI__) X("bmi2", __BMI2__)             \
  X("avx512f", __AVX512F__) X("avx512dq", __AVX512DQ__) X("avx512vl", __AVX512VL__)                           \
  X("avx512bw", __AVX512BW__) X("avx512vbmi", __AVX512VBMI__) X("avx512vbmi2", __AVX512VBMI2__)
// clang-format on

namespace kamscan::kernel {

/// The CPU kernels for one instruction set. Plain data, so it can be read on any processor.
struct CpuTarget {
  /// Of doubles.
  int lanes;
  const char* name;
  /// For each of KAMSCAN_X86_FEATURES, whether it was enabled.
  bool needs[32];
  /// The built-in kernel with this digest, or null.
  CpuEntry (*find_entry)(std::uint64_t digest);
  /// multiply_and_add on all lanes of the calling thread.
  double (*keep_lanes_busy)(double seed, int rounds);
};

}  // namespace kamscan::kernel
