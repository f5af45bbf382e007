#pragma once

#include "kernels/entry.hpp"
#include "kernels/math/lanes.hpp"
#include "kernels/measure/events.hpp"

namespace kamscan::kernel {

/// The orbits that one thread has in its SIMD lanes.
template <class System>
class SimdRunner {
  static constexpr Shape shape = System::shape;
  static constexpr std::int64_t vacant = -1;

 public:
  KAMSCAN_INLINE SimdRunner(const Work& work, Slice& slice) : work_(work), slice_(slice) {}

  KAMSCAN_INLINE Effort run() {
    for (int lane = 0; lane < lane_count; ++lane) refill(lane);
    Effort effort;
    for (unsigned round = 1; busy_ > 0; ++round) {
      const Lanes events = step();
      effort.steps += busy_;
      effort.slots += lane_count;
      if (any_positive(events * occupied_)) {
        for (int lane = 0; lane < lane_count; ++lane) {
          const auto event = static_cast<int>(events[lane]);
          if (event != no_event && orbit_[lane] != vacant) handle_lane_event(lane, event);
        }
      }
      if (round % 256 == 0 && std::chrono::steady_clock::now() > slice_.end) break;
    }
    for (int lane = 0; lane < lane_count; ++lane) {
      if (orbit_[lane] != vacant) store(lane);
    }
    return effort;
  }

 private:
  struct Storage {
    const Lanes* constant_values;
    Lanes stages[Method::slots][shape.first_clock_rate()];

    [[nodiscard]] KAMSCAN_INLINE const Lanes* constants() const { return constant_values; }
    KAMSCAN_INLINE Lanes& stage(int slot, int force) { return stages[slot][force]; }
    KAMSCAN_INLINE void between_stages(Lanes& /*step*/) const {}
  };

  __attribute__((noinline)) Lanes step() {
    Storage storage;
    storage.constant_values = values_ + shape.constant_offset();
    return advance<System>(values_, storage, work_.settings);
  }

  KAMSCAN_INLINE double* home(int lane) { return work_.values + orbit_[lane] * shape.size(); }

  KAMSCAN_INLINE void store(int lane) {
    double* values = home(lane);
    for (int i = 0; i < shape.constant_offset(); ++i) values[i] = values_[i][lane];
  }

  /// A lane for which the queue has nothing steps on with what it holds, and is ignored.
  __attribute__((noinline)) void refill(int lane) {
    const std::uint64_t place = slice_.taken++;
    const bool found = place < work_.queued;
    orbit_[lane] = found ? std::int64_t{work_.queue[place]} : vacant;
    occupied_[lane] = found ? 1 : 0;
    if (!found) {
      values_[step_size][lane] = 0;  // else it could run into slow subnormal numbers
      return;
    }
    ++busy_;
    const double* values = home(lane);
    for (int i = 0; i < shape.hot_size(); ++i) values_[i][lane] = values[i];
  }

  __attribute__((noinline)) void handle_lane_event(int lane, int event) {
    store(lane);
    double* values = home(lane);
    if (handle_event<System>(event, values, work_, orbit_[lane])) {
      constexpr int changed =
          shape.vectors + shape.kinks > 0 ? shape.constant_offset() : Shape::state_offset();
      for (int i = 0; i < changed; ++i) values_[i][lane] = values[i];
    } else {
      --busy_;
      refill(lane);
    }
  }

  Lanes values_[shape.hot_size()] = {};
  Lanes occupied_ = {};
  std::int64_t orbit_[lane_count] = {};
  int busy_ = 0;
  const Work work_;
  Slice& slice_;
};

template <class System>
Effort run_on_lanes(const Work& work, Slice& slice) {
  return SimdRunner<System>(work, slice).run();
}

template <class... Systems>
KAMSCAN_INLINE void find_cpu_entry(SystemList<Systems...> /*systems*/, [[maybe_unused]] std::uint64_t digest,
                                   [[maybe_unused]] CpuEntry* entry) {
  ((*entry = Systems::digest == digest ? &run_on_lanes<Systems> : *entry), ...);
}

}  // namespace kamscan::kernel
