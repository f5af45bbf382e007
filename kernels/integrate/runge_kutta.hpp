#pragma once

#include "kernels/integrate/nystrom.hpp"
#include "kernels/math/scalar.hpp"
#include "kernels/shape.hpp"

namespace kamscan::kernel {

/// An error in a clock does not feed back into the orbit, whose own errors grow with the square of its
/// length. So a clock's error estimate may be this much larger, relative to its gain in the step.
constexpr double clock_slack = 1000;

/// One step of a system, for one orbit or for lanes of them. The back end's `Storage` holds the
/// constants and the stages.
template <class System, class T>
class RungeKuttaStep {
  using Real = RealOf<T>;
  using Method = MethodFor<Real>;
  static constexpr Shape shape = System::shape;
  static constexpr int forces = shape.first_clock_rate();

 public:
  T next[shape.state_size()];
  T next_rate[shape.rate_size()];

  /// Steps by `h` from the orbit's values. Returns the square of the error estimate, relative to the scales.
  template <class Storage>
  KAMSCAN_INLINE T take(const T* values, Storage& storage, T h, const T* first_order_scale) {
    const T* state = values + Shape::state_offset();
    KAMSCAN_FOR (i, shape.rate_size()) next_rate[i] = values[shape.rate_offset() + i];
    KAMSCAN_FOR (k, shape.kinks) next[shape.first_side() + k] = state[shape.first_side() + k];

    // The loop stays rolled, so the right-hand side is compiled once, and yet every index is a constant.
    KAMSCAN_ROLLED
    for (int stage = 1; stage < Method::stages; ++stage) {
      unrolled<Method::stages - 1>([&](auto done) KAMSCAN_LAMBDA {
        if (stage == done + 1) {
          this->template keep<done>(storage);
          this->template combine<done + 1>(storage, state, h);
        }
      });
      storage.between_stages(h);
      System::rates(storage.constants(), next, next_rate);
    }
    keep<Method::stages - 1>(storage);
    combine<Method::result>(storage, state, h);
    advance_clocks(state, h);
    const T error = squared_error(storage, values, h, first_order_scale);
    storage.between_stages(h);
    System::rates(storage.constants(), next, next_rate);
    return error;
  }

  /// The square of the error estimate once more, relative to the values at the two ends of the step.
  template <class Storage>
  KAMSCAN_INLINE T relative_error(Storage& storage, const T* state, T h) const {
    T total{};
    const auto add = [&](T error, int i) KAMSCAN_LAMBDA {
      const T relative = h * error / (abs(state[i]) + abs(next[i]) + by_precision<T>(1e-150, 1e-30));
      total = total + relative * relative;
    };
    KAMSCAN_FOR (i, shape.forces()) add(sum<Method::error, false>(storage, i), shape.pairs + i);
    add(clock_sums_[1][0], shape.first_clock());
    return total;
  }

 private:
  T clock_sums_[2][shape.clocks];  // with the weights of the result and of the error estimate

  KAMSCAN_INLINE void advance_clocks(const T* state, T h) {
    KAMSCAN_FOR (i, shape.clocks) {
      const int clock = shape.first_clock() + i;
      if constexpr (shape.remainders > 0) {  // Kahan's sum
        const T gain = h * clock_sums_[0][i] + state[clock + shape.clocks];
        next[clock] = state[clock] + gain;
        next[clock + shape.clocks] = gain - (next[clock] - state[clock]);
      } else {
        next[clock] = state[clock] + h * clock_sums_[0][i];
      }
    }
  }

  template <int Stage, class Storage>
  KAMSCAN_INLINE void keep(Storage& storage) {
    constexpr int slot = Method::slot[Stage];
    KAMSCAN_FOR (i, forces) storage.stage(slot, i) = next_rate[i];
    unrolled<2>([&](auto row) KAMSCAN_LAMBDA {
      constexpr auto weight = Real(Method::weights[Method::result + row].once[Stage]);
      KAMSCAN_FOR (i, shape.clocks) {
        if constexpr (Stage == 0) {
          clock_sums_[row][i] = weight * next_rate[forces + i];
        } else if constexpr (weight != 0) {
          clock_sums_[row][i] = clock_sums_[row][i] + weight * next_rate[forces + i];
        }
      }
    });
  }

  /// The stages of one force, summed with the weights of a row.
  template <int Row, bool Twice, class Storage>
  static KAMSCAN_INLINE T sum(Storage& storage, int force) {
    return sum_of_first<Row, Twice, (Row < Method::stages ? Row : Method::stages)>(storage, force);
  }

  template <int Row, bool Twice, int Count, class Storage>
  static KAMSCAN_INLINE T sum_of_first(Storage& storage, int force) {
    constexpr auto weight =
        Real(Twice ? Method::weights[Row].twice[Count - 1] : Method::weights[Row].once[Count - 1]);
    constexpr int slot = Method::slot[Count - 1];
    if constexpr (Count == 1) {
      return weight == 0 ? T{} : weight * storage.stage(slot, force);
    } else if constexpr (weight == 0) {
      return sum_of_first<Row, Twice, Count - 1>(storage, force);
    } else {
      return sum_of_first<Row, Twice, Count - 1>(storage, force) + weight * storage.stage(slot, force);
    }
  }

  template <int Row, class Storage>
  KAMSCAN_INLINE void combine(Storage& storage, const T* state, T h) {
    constexpr auto node = Real(Method::weights[Row].sum);
    KAMSCAN_FOR (copy, shape.copies()) {
      KAMSCAN_FOR (i, shape.forces()) {
        const int force = copy * shape.forces() + i;
        const int position = copy * shape.variables() + i;
        const int velocity = position + shape.pairs;
        if (i < shape.pairs) {
          const T bend = sum<Row, true>(storage, force);
          // The first form rounds less; the second has the shorter chain of dependent operations.
          next[position] = Row == Method::result
                               ? state[position] + h * (state[velocity] + h * bend)
                               : (state[position] + (node * h) * state[velocity]) + (h * h) * bend;
        }
        next[velocity] = state[velocity] + h * sum<Row, false>(storage, force);
      }
    }
  }

  /// Deviation vectors have no say, so an orbit takes the same steps with and without them.
  template <class Storage>
  KAMSCAN_INLINE T squared_error(Storage& storage, const T* values, T h, const T* first_order_scale) const {
    const T* state = values + Shape::state_offset();
    const T time = values[timescale];
    T total{};
    const auto add = [&](T error) KAMSCAN_LAMBDA { total = total + error * error; };
    KAMSCAN_FOR (i, shape.forces()) {
      const T error = sum<Method::error, false>(storage, i);
      if (i < shape.pairs) {
        // Relative to the amplitude of the oscillation, which does not vanish at its nodes.
        const T inverse = reciprocal(abs(state[i]) + time * abs(state[shape.pairs + i]));
        add(h * inverse * sum<Method::error, true>(storage, i));
        add(time * inverse * error);
      } else {
        add(error / first_order_scale[i - shape.pairs]);
      }
    }
    const T length = Real(clock_slack) * (abs(h) + Real(1e-3) * time);
    KAMSCAN_FOR (i, shape.clocks)
      add(time * clock_sums_[1][i] / (length * (time * abs(clock_sums_[0][i]) + 1)));
    return h * h * total;
  }
};

}  // namespace kamscan::kernel
