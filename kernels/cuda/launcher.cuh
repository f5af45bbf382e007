#pragma once

#include <cuda_runtime.h>

#include "kernels/cuda/thread_storage.cuh"
#include "kernels/entry.hpp"
#include "kernels/measure/events.hpp"

namespace kamscan::kernel {

/// One orbit a thread, with its live numbers in registers. A thread whose orbit ends takes the next of the
/// queue.
template <class System>
__global__ void __launch_bounds__(cuda_block_size) integrate(const Work work, int steps, Effort* effort) {
  constexpr Shape shape = System::shape;
  double values[shape.constant_offset()];
  __shared__ double shared[ThreadStorage<System>::shared_size];
  ThreadStorage<System> storage(shared);
  std::uint32_t index = 0;
  bool busy = false;
  bool drained = false;
  int useful = 0;
  const auto store = [&] {
    KAMSCAN_FOR (i, shape.constant_offset()) work.values[std::size_t{index} * shape.size() + i] = values[i];
  };

  int round = 0;
  for (; round < steps; ++round) {
    if (!busy && !drained) {
      const auto place = atomicAdd(&effort->taken, 1ULL);
      drained = place >= work.queued;
      if (!drained) {
        busy = true;
        index = work.queue[place];
        const double* stored = work.values + std::size_t{index} * shape.size();
        KAMSCAN_FOR (i, shape.constant_offset()) values[i] = stored[i];
        storage.load_constants(stored + shape.constant_offset());
      }
    }
    // The vote also brings the warp together again before the step.
    if (!__any_sync(0xffffffffU, busy)) break;
    if (busy) {
      ++useful;
      const auto event = static_cast<int>(advance<System>(values, storage, work.settings));
      if (event != no_event) {
        busy = handle_event<System>(event, values, work, index);
        if (!busy) store();  // the host reads where an inspiral ended
      }
    }
  }
  if (busy) store();
  atomicAdd(&effort->steps, static_cast<unsigned long long>(useful));
  atomicAdd(&effort->slots, static_cast<unsigned long long>(round));
}

template <class System>
CudaEntry cuda_entry() {
  const auto launch = [](const Work& work, int blocks, int steps, Effort* effort, void* stream) -> int {
    integrate<System><<<blocks, cuda_block_size, 0, static_cast<cudaStream_t>(stream)>>>(work, steps, effort);
    return cudaGetLastError();
  };
  const auto occupancy = [](int* blocks) -> int {
    return cudaOccupancyMaxActiveBlocksPerMultiprocessor(blocks, integrate<System>, cuda_block_size, 0);
  };
  return {launch, occupancy};
}

template <class... Systems>
void find_cuda_entry(SystemList<Systems...> /*systems*/, [[maybe_unused]] std::uint64_t digest,
                     [[maybe_unused]] CudaEntry* entry) {
  ((*entry = Systems::digest == digest ? cuda_entry<Systems>() : *entry), ...);
}

}  // namespace kamscan::kernel
