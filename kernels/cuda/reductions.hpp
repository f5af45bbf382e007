#pragma once

#include <cstddef>
#include <cstdint>

#include "kernels/measure/orbit_counts.hpp"

// Thrust calls between launches. They wait for their stream, and throw std::exception if CUDA fails.
namespace kamscan::kernel {

/// A stream, and device memory for Thrust's temporaries: allocating them would stall the other streams.
struct Workspace {
  void* stream = nullptr;
  char* scratch = nullptr;
  static constexpr std::size_t scratch_bytes = 2 << 20;
};

/// Writes the orbits of the queue that are still running to `next`, and returns their number. Those that the
/// last launch did not take come first, so that all advance together and the batch has no long tail.
std::uint32_t compact_queue(const Work& work, std::uint32_t taken, std::uint32_t* next,
                            const Workspace& workspace);

OrbitCounts count_orbits(const Orbit* orbits, std::size_t count, const Workspace& workspace);

}  // namespace kamscan::kernel
