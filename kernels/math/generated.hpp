#pragma once

#include "kernels/math/scalar.hpp"

/// Marks a lambda that holds one part of a long function; see codegen::FunctionBody.
#define KAMSCAN_PART __attribute__((noinline))

/// Marks a function that is called once for equal arguments. nvcc sees that by itself.
#ifdef __CUDACC__
#define KAMSCAN_SHARED KAMSCAN_INLINE
#else
#define KAMSCAN_SHARED static __attribute__((noinline, const))
#endif

// What generated code needs besides the functions of numbers and lanes. Include it after those.
namespace kamscan::kernel {

template <class T>
KAMSCAN_SHARED T power_of_size(T base, T exponent) {
  return exp(exponent * log(abs(base)));
}

/// As std::pow: a base of 0 is allowed, and so is a negative one if the exponent is whole. Unless that is 0,
/// it is `highest` - Steps; calls with the same base and `highest` share their exponential.
template <class T, int Steps, class Base>
KAMSCAN_INLINE T power(Base any_base, T exponent, T highest) {
  const auto is_whole = [](T x) KAMSCAN_LAMBDA { return rounded(x) == x; };
  const T base = all<T>(any_base);
  const T size = power_of_size(base, highest);
  const T if_negative = select(is_whole(highest / 2), size, select(is_whole(highest), -size, not_measured));
  T value = select(base < 0, if_negative, size);
  if constexpr (Steps > 0) {
    KAMSCAN_FOR (step, Steps) value = value * reciprocal(base);
    value = select(base == 0, select(exponent > 0, T{}, infinity), value);
  }
  return select(exponent == 0, 1, value);
}

}  // namespace kamscan::kernel
