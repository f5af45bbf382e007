#pragma once

#include "kernels/integrate/nystrom.hpp"
#include "kernels/math/scalar.hpp"
#include "kernels/shape.hpp"

namespace kamscan::kernel {

/// An error in a clock does not feed back into the orbit, whose own errors grow with the square of its
/// length. So a clock may be this much less exact, relative to its gain in the step.
constexpr double clock_slack = 100;

/// One step of a system, for one orbit (T = double) or for lanes of them.
template <class System, class T>
class RungeKuttaStep {
  using Method = Nystrom<Dop853>;
  static constexpr Shape shape = System::shape;
  static constexpr int forces = shape.first_clock_rate();

 public:
  T next[shape.state_size()];
  T next_rate[shape.rate_size()];

  /// Steps by `h` from the orbit's values. Returns the square of the error estimate, relative to the scales.
  KAMSCAN_INLINE T take(const T* values, T h, const T* single_scale) {
    const T* state = values + Shape::state_offset();
    const T* constants = values + shape.constant_offset();
    KAMSCAN_FOR (i, shape.rate_size()) next_rate[i] = values[shape.rate_offset() + i];

    // The loop stays rolled, so the right-hand side is compiled once, and yet every index is a constant.
    KAMSCAN_ROLLED
    for (int stage = 1; stage < Method::stages; ++stage) {
      unrolled<Method::stages - 1>([&](auto done) KAMSCAN_LAMBDA {
        if (stage == done + 1) {
          this->template keep<done>();
          this->template combine<done + 1>(state, h);
        }
      });
      System::rates(constants, next, next_rate);
    }
    keep<Method::stages - 1>();
    combine<Method::result>(state, h);
    KAMSCAN_FOR (i, shape.clocks) {
      next[shape.first_clock() + i] = state[shape.first_clock() + i] + h * clock_sums_[0][i];
    }
    const T error = squared_error(values, h, single_scale);
    System::rates(constants, next, next_rate);
    return error;
  }

 private:
  T stages_[Method::stages][forces];
  T clock_sums_[3][shape.clocks];  // with the weights of the result and of the two error estimates

  template <int Stage>
  KAMSCAN_INLINE void keep() {
    constexpr int slot = Method::slot[Stage];
    KAMSCAN_FOR (i, forces) stages_[slot][i] = next_rate[i];
    unrolled<3>([&](auto row) KAMSCAN_LAMBDA {
      constexpr double weight = Method::weights[Method::result + row].once[Stage];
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
  template <int Row, bool Twice>
  [[nodiscard]] KAMSCAN_INLINE T sum(int force) const {
    T total = 0.0;
    unrolled<Method::stages>([&](auto j) KAMSCAN_LAMBDA {
      constexpr double weight = Twice ? Method::weights[Row].twice[j] : Method::weights[Row].once[j];
      constexpr int slot = Method::slot[j];
      if constexpr (j == 0 && weight != 0) {
        total = weight * stages_[slot][force];
      } else if constexpr (weight != 0) {
        total = total + weight * stages_[slot][force];
      }
    });
    return total;
  }

  template <int Row>
  KAMSCAN_INLINE void combine(const T* state, T h) {
    constexpr double node = Method::weights[Row].sum;
    const T elapsed = node * h;
    const T h_squared = h * h;
    KAMSCAN_FOR (copy, shape.copies()) {
      KAMSCAN_FOR (i, shape.forces()) {
        const int force = copy * shape.forces() + i;
        const int position = copy * shape.variables() + i;
        const int velocity = position + shape.pairs;
        if (i < shape.pairs) {
          // The increment is rounded at its own size before it meets the position, except in mere stages.
          next[position] =
              Row == Method::result
                  ? state[position] + h * (state[velocity] + h * sum<Row, true>(force))
                  : (state[position] + elapsed * state[velocity]) + h_squared * sum<Row, true>(force);
        }
        next[velocity] = state[velocity] + h * sum<Row, false>(force);
      }
    }
  }

  /// Deviation vectors have no say, so an orbit takes the same steps with and without them.
  KAMSCAN_INLINE T squared_error(const T* values, T h, const T* single_scale) const {
    const T* state = values + Shape::state_offset();
    const T time = values[timescale];
    T fifth = 0.0;
    T third = 0.0;
    const auto add = [&](T weight, T error5, T error3) KAMSCAN_LAMBDA {
      fifth = fifth + (weight * error5) * (weight * error5);
      third = third + (weight * error3) * (weight * error3);
    };
    KAMSCAN_FOR (i, shape.forces()) {
      T weight = 0.0;
      if (i < shape.pairs) {
        // Relative to the amplitude of the oscillation, which does not vanish at its nodes.
        const T inverse = reciprocal(abs(state[i]) + time * abs(state[shape.pairs + i]));
        add(h * inverse, sum<Method::error5, true>(i), sum<Method::error3, true>(i));
        weight = time * inverse;
      } else {
        weight = reciprocal(single_scale[i - shape.pairs]);
      }
      add(weight, sum<Method::error5, false>(i), sum<Method::error3, false>(i));
    }
    KAMSCAN_FOR (i, shape.clocks) {
      add(time / (clock_slack * (abs(h) + 1e-3 * time) * (time * abs(clock_sums_[0][i]) + 1.0)),
          clock_sums_[1][i], clock_sums_[2][i]);
    }
    return h * h * fifth * (fifth / (fifth + 0.01 * third + 1e-300));
  }
};

}  // namespace kamscan::kernel
