#pragma once

#include <cuda_runtime.h>

#include "kernels/cuda/thread_storage.cuh"
#include "kernels/entry.hpp"
#include "kernels/measure/crossing.hpp"
#include "kernels/measure/events.hpp"

namespace kamscan::kernel {

constexpr unsigned whole_warp = 0xffffffffU;

/// The orbit that one thread has, with its live numbers in registers.
template <class System>
class ThreadRunner {
  using Real = typename System::Real;
  static constexpr Shape shape = System::shape;
  static constexpr int live_size = shape.constant_offset();

 public:
  __device__ __forceinline__ ThreadRunner(const Work& work, const SettingsIn<Real>& settings, Real* shared)
      : work_(work), settings_(settings), storage_(shared) {}

  [[nodiscard]] __device__ __forceinline__ bool busy() const { return busy_; }

  __device__ __forceinline__ void load(std::uint32_t index) {
    busy_ = true;
    index_ = index;
    KAMSCAN_FOR (i, live_size) values_[i] = static_cast<Real>(home()[i]);
    storage_.load_constants(home() + live_size);
  }

  /// Called by the whole warp. After the last step of a launch, every orbit is back in memory.
  __device__ __forceinline__ void step(bool is_last) {
    StepOutcome<Real> outcome{};
    if (busy_) outcome = advance<System>(values_, storage_, settings_);
    const bool was_busy = busy_;
    bool crossed = outcome.crossed > 0;
    bool cannot_wait = outcome.event > 0 || is_last;
    // First to make room for a new crossing, then for one that cannot wait. As a loop it is compiled once.
    KAMSCAN_ROLLED
    for (int pass = 0; pass < 2; ++pass) {
      if (__any_sync(whole_warp, holding_ && (crossed || cannot_wait)) && holding_) measure_held();
      if (crossed && busy_) {
        hold();
        cannot_wait = cannot_wait || crossings_left(work_.orbits[index_], settings_) <= 1;
      }
      crossed = false;
    }
    if (busy_ && outcome.event > 0)
      busy_ = handle_event<System>(static_cast<int>(outcome.event), values_, work_, settings_, index_);
    if (!was_busy || (busy_ && !is_last)) return;
    KAMSCAN_FOR (i, live_size) home()[i] = values_[i];  // also of one that has ended: the host reads where
  }

 private:
  __device__ __forceinline__ double* home() { return work_.values + std::size_t{index_} * shape.size(); }

  /// While an orbit is loaded, its place in memory is free to hold a crossing.
  __device__ __forceinline__ Real* held() { return reinterpret_cast<Real*>(home()); }

  __device__ __forceinline__ void hold() {
    KAMSCAN_FOR (i, live_size) held()[i] = values_[i];
    holding_ = true;
  }

  __device__ __forceinline__ void measure_held() {
    Orbit& orbit = work_.orbits[index_];
    History<Real> history;
    history.read(orbit, [](Real& member, Real value) { member = value; });
    const MeasuredCrossing<System, Real> crossing(StoredAs<Real>{home() + live_size}, held(), history,
                                                  settings_);
    const auto own = [](Real number) { return number; };
    crossing.record(work_, index_, own);
    holding_ = false;
    busy_ = orbit.status == Status::running;
    if (busy_) {
      crossing.rescale_vectors(orbit.growth, own, [&](int i, Real factor) { values_[i] *= factor; });
    } else {
      KAMSCAN_FOR (i, live_size) values_[i] = held()[i];
      asm volatile("" ::: "memory");  // all are read before doubles are stored over them
    }
  }

  const Work& work_;
  const SettingsIn<Real>& settings_;
  ThreadStorage<System> storage_;
  Real values_[live_size];
  std::uint32_t index_ = 0;
  bool busy_ = false;
  bool holding_ = false;
};

/// One orbit a thread. A thread whose orbit ends takes the next of the queue.
template <class System>
__global__ void __launch_bounds__(ThreadStorage<System>::threads, ThreadStorage<System>::least_blocks)
    integrate(const Work work, const SettingsIn<typename System::Real> settings, int steps, Effort* effort) {
  __shared__ typename System::Real shared[ThreadStorage<System>::shared_size];
  ThreadRunner<System> runner(work, settings, shared);
  bool drained = false;
  int useful = 0;
  int round = 0;
  for (; round < steps; ++round) {
    if (!runner.busy() && !drained) {
      const auto place = atomicAdd(&effort->taken, 1ULL);
      drained = place >= work.queued;
      if (!drained) runner.load(work.queue[place]);
    }
    // The vote also brings the warp together again before the step.
    const int busy = __popc(__ballot_sync(whole_warp, runner.busy()));
    if (busy == 0) break;
    useful += busy;
    runner.step(round + 1 == steps);
  }
  if (threadIdx.x % warp_size > 0) return;
  atomicAdd(&effort->steps, static_cast<unsigned long long>(useful));
  atomicAdd(&effort->slots, static_cast<unsigned long long>(round) * warp_size);
}

template <class System>
CudaEntry cuda_entry() {
  using Storage = ThreadStorage<System>;
  const auto launch = [](const Work& work, int warps, int steps, Effort* effort, void* stream) -> int {
    const SettingsIn<typename System::Real> settings(work.settings);
    integrate<System><<<(warps + Storage::warps - 1) / Storage::warps, Storage::threads, 0,
                        static_cast<cudaStream_t>(stream)>>>(work, settings, steps, effort);
    return cudaGetLastError();
  };
  const auto occupancy = [](int* warps) -> int {
    const int status =
        cudaOccupancyMaxActiveBlocksPerMultiprocessor(warps, integrate<System>, Storage::threads, 0);
    *warps *= Storage::warps;
    return status;
  };
  return {launch, occupancy};
}

template <class... Systems>
void find_cuda_entry(SystemList<Systems...> /*systems*/, [[maybe_unused]] std::uint64_t digest,
                     [[maybe_unused]] CudaEntry* entry) {
  ((*entry = Systems::digest == digest ? cuda_entry<Systems>() : *entry), ...);
}

}  // namespace kamscan::kernel
