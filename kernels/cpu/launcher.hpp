#pragma once

#include "kernels/math/lanes.hpp"
// The templates below must know the functions of lanes.
#include "kernels/entry.hpp"
#include "kernels/measure/crossing.hpp"
#include "kernels/measure/events.hpp"

namespace kamscan::kernel {

/// The orbits that one thread has in its SIMD lanes.
template <class System>
class SimdRunner {
  using Real = typename System::Real;
  using T = Lanes<Real>;
  static constexpr Shape shape = System::shape;
  static constexpr int lanes = lane_count<Real>;
  static constexpr int live_size = shape.constant_offset();

 public:
  KAMSCAN_INLINE SimdRunner(const Work& work, Slice& slice)
      : work_(work), settings_(work.settings), slice_(slice) {}

  KAMSCAN_INLINE Effort run() {
    for (int lane = 0; lane < lanes; ++lane) refill(lane);
    Effort effort;
    for (unsigned round = 1; busy_ > 0; ++round) {
      const StepOutcome<T> outcome = step();
      effort.steps += busy_;
      effort.slots += lanes;
      if (any_positive((outcome.crossed + outcome.event) * occupied_)) follow_up(outcome);
      if (round % 256 == 0 && std::chrono::steady_clock::now() > slice_.end) break;
    }
    measure_held();
    for (int lane = 0; lane < lanes; ++lane) {
      if (occupied_[lane] > 0) store(lane, values_);
    }
    return effort;
  }

 private:
  struct Storage {
    const T* constant_values;
    T stages[MethodFor<Real>::slots][shape.first_clock_rate()];

    [[nodiscard]] KAMSCAN_INLINE const T* constants() const { return constant_values; }
    KAMSCAN_INLINE T& stage(int slot, int force) { return stages[slot][force]; }
    KAMSCAN_INLINE void between_stages(T& /*step*/) const {}
  };

  __attribute__((noinline)) StepOutcome<T> step() {
    Storage storage;
    storage.constant_values = values_ + live_size;
    return advance<System>(values_, storage, settings_);
  }

  KAMSCAN_INLINE void follow_up(const StepOutcome<T>& outcome) {
    if (any_positive((outcome.crossed + outcome.event) * holding_)) measure_held();
    const T crossed = outcome.crossed * occupied_;
    KAMSCAN_FOR (i, live_size) held_[i] = select(crossed > 0, values_[i], held_[i]);
    holding_ += crossed;
    crossings_left_ -= crossed;
    if (any_positive(crossed * select(crossings_left_ > 0, outcome.event, 1))) measure_held();
    if (any_positive(outcome.event * occupied_)) handle_events(outcome.event);
    if (any_positive(ended_)) {
      for (int lane = 0; lane < lanes; ++lane) {
        if (ended_[lane] > 0) refill(lane);
      }
    }
  }

  __attribute__((noinline)) void measure_held() {
    History<T> history{};
    for (int lane = 0; lane < lanes; ++lane) {
      if (holding_[lane] > 0)
        history.read(work_.orbits[orbit_[lane]],
                     [&](T& member, Real value) KAMSCAN_LAMBDA { member[lane] = value; });
    }
    const MeasuredCrossing<System, T> crossing(values_ + live_size, held_, history, settings_);
    KAMSCAN_ROLLED
    for (int lane = 0; lane < lanes; ++lane) {
      if (holding_[lane] == 0) continue;
      Orbit& orbit = work_.orbits[orbit_[lane]];
      const auto own = [&](const T& numbers) KAMSCAN_LAMBDA { return numbers[lane]; };
      crossing.record(work_, orbit_[lane], own);
      if (orbit.status == Status::running) {
        crossing.rescale_vectors(orbit.growth, own,
                                 [&](int i, Real factor) KAMSCAN_LAMBDA { values_[i][lane] *= factor; });
      } else {
        store(lane, held_);
        vacate(lane);
      }
    }
    holding_ = T{};
  }

  __attribute__((noinline)) void handle_events(T events) {
    for (int lane = 0; lane < lanes; ++lane) {
      if (events[lane] * occupied_[lane] == 0) continue;
      Real own[live_size];
      for (int i = 0; i < live_size; ++i) own[i] = values_[i][lane];
      const bool goes_on =
          handle_event<System>(static_cast<int>(events[lane]), own, work_, settings_, orbit_[lane]);
      for (int i = 0; i < live_size; ++i) values_[i][lane] = own[i];
      if (goes_on) continue;
      store(lane, values_);
      vacate(lane);
    }
  }

  KAMSCAN_INLINE double* home(int lane) { return work_.values + orbit_[lane] * shape.size(); }

  __attribute__((noinline)) void store(int lane, const T* from) {
    for (int i = 0; i < live_size; ++i) home(lane)[i] = from[i][lane];
  }

  KAMSCAN_INLINE void vacate(int lane) {
    --busy_;
    occupied_[lane] = 0;
    ended_[lane] = 1;
  }

  /// A lane for which the queue has nothing steps on with what it holds, and is ignored.
  __attribute__((noinline)) void refill(int lane) {
    ended_[lane] = 0;
    const std::uint64_t place = slice_.taken++;
    if (place >= work_.queued) {
      values_[step_size][lane] = 0;  // else it could run into slow subnormal numbers
      return;
    }
    ++busy_;
    occupied_[lane] = 1;
    orbit_[lane] = work_.queue[place];
    crossings_left_[lane] = crossings_left(work_.orbits[orbit_[lane]], settings_);
    for (int i = 0; i < shape.size(); ++i) values_[i][lane] = static_cast<Real>(home(lane)[i]);
  }

  T values_[shape.size()] = {};
  T held_[live_size] = {};
  T crossings_left_ = {};
  // Each is 1 or 0.
  T occupied_ = {};
  T holding_ = {};
  T ended_ = {};
  std::size_t orbit_[lanes] = {};
  int busy_ = 0;
  const Work work_;
  const SettingsIn<Real> settings_;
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
