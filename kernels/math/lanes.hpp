#pragma once

#include <xsimd/xsimd.hpp>

#include "kernels/math/scalar.hpp"

// Include this before the templates that compute with lanes: they cannot find these functions later.
namespace kamscan::kernel {

using Register = xsimd::batch<double>;
constexpr int lane_count = Register::size;

/// One number for each of several orbits, in the widest register of the target. No operation lets one lane's
/// value change another's bits. It is the compiler's own vector type, since a class with overloaded operators
/// takes several times as long to compile.
using Lanes = double __attribute__((vector_size(sizeof(Register))));
using LaneBits = std::uint64_t __attribute__((vector_size(sizeof(Register))));

KAMSCAN_INLINE Register as_register(Lanes x) { return __builtin_bit_cast(Register, x); }
KAMSCAN_INLINE Lanes as_lanes(Register x) { return __builtin_bit_cast(Lanes, x); }

KAMSCAN_INLINE bool any_positive(Lanes x) { return xsimd::any(as_register(x) > Register(0.0)); }
KAMSCAN_INLINE Lanes abs(Lanes x) {
  return __builtin_bit_cast(Lanes, __builtin_bit_cast(LaneBits, x) & (~std::uint64_t{0} >> 1U));
}
KAMSCAN_INLINE Lanes sqrt(Lanes x) { return as_lanes(xsimd::sqrt(as_register(x))); }
inline Lanes exp(Lanes x) { return as_lanes(xsimd::exp(as_register(x))); }
inline Lanes log(Lanes x) { return as_lanes(xsimd::log(as_register(x))); }

/// xsimd's versions of the functions below choose their algorithm by looking at all lanes, which would make
/// an orbit's last bits depend on its neighbours.
inline Lanes lane_by_lane(double (*function)(double), Lanes x) {
  for (int lane = 0; lane < lane_count; ++lane) x[lane] = function(x[lane]);
  return x;
}
inline Lanes sin(Lanes x) { return lane_by_lane(std::sin, x); }
inline Lanes cos(Lanes x) { return lane_by_lane(std::cos, x); }
inline Lanes tanh(Lanes x) { return lane_by_lane(std::tanh, x); }
inline Lanes sinh(Lanes x) { return lane_by_lane(std::sinh, x); }
inline Lanes atan(Lanes x) { return lane_by_lane(std::atan, x); }
inline Lanes asinh(Lanes x) { return lane_by_lane(std::asinh, x); }

KAMSCAN_INLINE Lanes rough_inverse_16th_root(Lanes x) {
  return __builtin_bit_cast(Lanes, root_bias - (__builtin_bit_cast(LaneBits, x) >> 4U));
}

}  // namespace kamscan::kernel
