#pragma once

#include "kernels/math/scalar.hpp"

/// Marks a lambda that holds one part of a long function; see codegen::FunctionBody.
#define KAMSCAN_PART __attribute__((noinline))

// What generated code needs besides the functions of numbers and lanes. Include it after those.
namespace kamscan::kernel {

/// As std::pow: a base of 0 is allowed, and so is a negative one if the exponent is whole.
template <class T, class Base>
KAMSCAN_INLINE T power(Base any_base, T exponent) {
  const auto is_whole = [](T x) KAMSCAN_LAMBDA {
    constexpr double without_fraction = 0x1.8p52;
    return (x + without_fraction) - without_fraction == x;
  };
  const T base = any_base - T{};
  const T size = exp(exponent * log(abs(base)));
  const T if_negative =
      select(is_whole(0.5 * exponent), size, select(is_whole(exponent), -size, not_measured));
  return select(exponent == 0.0, 1.0, select(base < 0.0, if_negative, size));
}

}  // namespace kamscan::kernel
