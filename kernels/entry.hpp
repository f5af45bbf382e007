#pragma once

#include <atomic>
#include <chrono>
#include <cstdint>

#include "kernels/orbit.hpp"

// The build gives the names of each instruction set their own ending.
#ifndef KAMSCAN_TARGET
#define KAMSCAN_TARGET
#endif
#define KAMSCAN_JOIN_NOW(name, ending) name##ending
#define KAMSCAN_JOIN(name, ending) KAMSCAN_JOIN_NOW(name, ending)
#define KAMSCAN_FOR_TARGET(name) KAMSCAN_JOIN(name, KAMSCAN_TARGET)

// What the engine calls. Built-in models and compiled formula files offer the same entries.
namespace kamscan::kernel {

/// What the threads share while they work on a batch.
struct Slice {
  std::atomic<std::uint64_t> taken = 0;
  std::chrono::steady_clock::time_point end;
};

/// Runs orbits from the queue on the calling thread, until none is left or the slice ends.
using CpuEntry = Effort (*)(const Work& work, Slice& slice);

constexpr int warp_size = 32;

/// Both members return a cudaError_t.
struct CudaEntry {
  /// Lets each thread attempt up to `steps` steps. `work` and `effort` point to device memory.
  int (*launch)(const Work& work, int warps, int steps, Effort* effort, void* stream) = nullptr;
  int (*warps_per_multiprocessor)(int* warps) = nullptr;
};

template <class... Systems>
struct SystemList {};

}  // namespace kamscan::kernel
