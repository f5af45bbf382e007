#pragma once

#include <algorithm>

#include "kernels/entry.hpp"
#include "kernels/integrate/nystrom.hpp"

namespace kamscan::kernel {

/// Where a thread keeps its constants and stages. What would not fit into registers goes to shared memory,
/// with the threads' numbers side by side so that there are no bank conflicts.
template <class System>
class ThreadStorage {
  using Real = typename System::Real;
  using Method = MethodFor<Real>;
  static constexpr bool is_single = std::is_same_v<Real, float>;
  static constexpr Shape shape = System::shape;
  static constexpr int forces = shape.first_clock_rate();
  // In numbers a thread. In double, `room` is the 48 KB that a block may have; in single, 12 warps fit into
  // 100 KB. The other two are what ptxas holds without spills.
  static constexpr int room = is_single ? 62 : 190;
  static constexpr int most_register_constants = 16;
  static constexpr int most_register_forces =
      is_single                                                                                     ? 6
      : shape.vectors < 2 && System::operations + 15 * shape.state_size() + 30 * shape.clocks < 360 ? 3
                                                                                                    : 0;

  static constexpr int shared_constants = shape.hot_constants <= most_register_constants ? 0
                                          : shape.hot_constants < room                   ? shape.hot_constants
                                                                                         : room;
  static constexpr int wanted_forces = forces > most_register_forces ? forces - most_register_forces : 0;
  static constexpr int fitting_forces = (room - shared_constants) / Method::slots;
  static constexpr int shared_forces = wanted_forces < fitting_forces ? wanted_forces : fitting_forces;
  static constexpr int register_forces = forces - shared_forces;

  struct Column {
    Real* first;
    __device__ __forceinline__ Real& operator[](int i) const { return first[i * threads]; }
  };

  struct Constants {
    Column shared;
    Real* rest;
    __device__ __forceinline__ Real& operator[](int i) const {
      return i < shared_constants ? shared[i] : rest[i - shared_constants];
    }
  };

 public:
  /// Of a block. The driver takes 1 KB of shared memory for each, which counts when they are small.
  static constexpr int warps = is_single ? 2 : 1;
  static constexpr int threads = warps * warp_size;
  /// That a multiprocessor is to hold, which limits the registers.
  static constexpr int least_blocks = is_single && System::operations < 800 ? 12 / warps : 1;
  static constexpr int shared_size =
      std::max((shared_constants + shared_forces * Method::slots) * threads, 1);

  __device__ __forceinline__ explicit ThreadStorage(Real* shared) : shared_{shared + threadIdx.x} {}

  __device__ __forceinline__ Constants constants() { return {shared_, constants_}; }

  __device__ __forceinline__ void load_constants(const double* from) {
    KAMSCAN_FOR (i, shape.hot_constants) constants()[i] = static_cast<Real>(from[i]);
  }

  __device__ __forceinline__ Real& stage(int slot, int force) {
    if (force < register_forces) return stages_[slot][force];
    return shared_[shared_constants + slot * shared_forces + force - register_forces];
  }

  /// Keeps the compiler from holding shared numbers, or multiples of the step, in registers from stage to
  /// stage.
  __device__ __forceinline__ void between_stages(Real& step) const {
    if constexpr (is_single) {
      asm volatile("" : "+f"(step)::"memory");
    } else {
      asm volatile("" : "+d"(step)::"memory");
    }
  }

 private:
  Column shared_;
  Real constants_[shape.hot_constants - shared_constants + 1];
  Real stages_[Method::slots][register_forces > 0 ? register_forces : 1];
};

}  // namespace kamscan::kernel
