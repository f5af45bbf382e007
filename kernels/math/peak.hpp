#pragma once

#include "kernels/math/scalar.hpp"

namespace kamscan::kernel {

constexpr int peak_chains = 12;

/// 2 * peak_chains * rounds operations that nothing but the arithmetic units can hold up.
template <class T>
KAMSCAN_INLINE T multiply_and_add(T seed, int rounds) {
  T chains[peak_chains];
  KAMSCAN_FOR (i, peak_chains) chains[i] = seed * static_cast<RealOf<T>>(i);
  for (int round = 0; round < rounds; ++round) {
    KAMSCAN_FOR (i, peak_chains) chains[i] = chains[i] * seed + seed;
  }
  KAMSCAN_FOR (i, peak_chains) seed = seed + chains[i];
  return seed;
}

}  // namespace kamscan::kernel
