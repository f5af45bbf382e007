#pragma once

#include <array>
#include <xsimd/xsimd.hpp>

#include "kernels/math/scalar.hpp"

namespace kamscan::kernel {

/// One number for each of several orbits, in the widest register of the target. No operation lets one lane's
/// value change another's bits.
struct Lanes {
  using Register = xsimd::batch<double>;
  static constexpr int count = Register::size;

  Register value;

  Lanes() = default;
  KAMSCAN_INLINE Lanes(double all)
      : value(all) {}  // NOLINT(google-explicit-constructor): stands in for double
  KAMSCAN_INLINE explicit Lanes(Register lanes) : value(lanes) {}

  [[nodiscard]] KAMSCAN_INLINE double get(int lane) const {
    double number = 0;
    std::memcpy(&number, reinterpret_cast<const char*>(&value) + lane * sizeof(double), sizeof number);
    return number;
  }
  KAMSCAN_INLINE void set(int lane, double number) {
    std::memcpy(reinterpret_cast<char*>(&value) + lane * sizeof(double), &number, sizeof number);
  }
};

struct LaneMask {
  xsimd::batch_bool<double> value;
};

// clang-format off
KAMSCAN_INLINE Lanes operator-(Lanes a) { return Lanes(-a.value); }
KAMSCAN_INLINE Lanes operator+(Lanes a, Lanes b) { return Lanes(a.value + b.value); }
KAMSCAN_INLINE Lanes operator-(Lanes a, Lanes b) { return Lanes(a.value - b.value); }
KAMSCAN_INLINE Lanes operator*(Lanes a, Lanes b) { return Lanes(a.value * b.value); }
KAMSCAN_INLINE Lanes operator/(Lanes a, Lanes b) { return Lanes(a.value / b.value); }
KAMSCAN_INLINE LaneMask operator<(Lanes a, Lanes b) { return {a.value < b.value}; }
KAMSCAN_INLINE LaneMask operator<=(Lanes a, Lanes b) { return {a.value <= b.value}; }
KAMSCAN_INLINE LaneMask operator>(Lanes a, Lanes b) { return b < a; }
KAMSCAN_INLINE LaneMask operator>=(Lanes a, Lanes b) { return b <= a; }
KAMSCAN_INLINE LaneMask operator&&(LaneMask a, LaneMask b) { return {a.value & b.value}; }
KAMSCAN_INLINE LaneMask operator||(LaneMask a, LaneMask b) { return {a.value | b.value}; }
KAMSCAN_INLINE LaneMask operator!(LaneMask a) { return {~a.value}; }
KAMSCAN_INLINE bool any(LaneMask a) { return xsimd::any(a.value); }
KAMSCAN_INLINE Lanes select(LaneMask a, Lanes yes, Lanes no) { return Lanes(xsimd::select(a.value, yes.value, no.value)); }
KAMSCAN_INLINE Lanes smaller(Lanes a, Lanes b) { return select(a < b, a, b); }
KAMSCAN_INLINE Lanes larger(Lanes a, Lanes b) { return select(a > b, a, b); }
KAMSCAN_INLINE Lanes sign(Lanes x) { return select(x >= 0.0, 1.0, -1.0); }
KAMSCAN_INLINE Lanes reciprocal(Lanes x) { return 1.0 / x; }
KAMSCAN_INLINE Lanes abs(Lanes x) { return Lanes(xsimd::abs(x.value)); }
KAMSCAN_INLINE Lanes sqrt(Lanes x) { return Lanes(xsimd::sqrt(x.value)); }
inline Lanes exp(Lanes x) { return Lanes(xsimd::exp(x.value)); }
inline Lanes log(Lanes x) { return Lanes(xsimd::log(x.value)); }
// clang-format on

/// xsimd's versions of the functions below choose their algorithm by looking at all lanes, which would make
/// an orbit's last bits depend on its neighbours.
inline Lanes lane_by_lane(double (*function)(double), Lanes x) {
  for (int lane = 0; lane < Lanes::count; ++lane) x.set(lane, function(x.get(lane)));
  return x;
}
inline Lanes sin(Lanes x) { return lane_by_lane(std::sin, x); }
inline Lanes cos(Lanes x) { return lane_by_lane(std::cos, x); }
inline Lanes tanh(Lanes x) { return lane_by_lane(std::tanh, x); }
inline Lanes sinh(Lanes x) { return lane_by_lane(std::sinh, x); }
inline Lanes atan(Lanes x) { return lane_by_lane(std::atan, x); }
inline Lanes asinh(Lanes x) { return lane_by_lane(std::asinh, x); }

KAMSCAN_INLINE Lanes rough_inverse_16th_root(Lanes x) {
  using Bits = xsimd::batch<std::uint64_t>;
  const Bits bits = Bits(root_bias) - (__builtin_bit_cast(Bits, x.value) >> 4);
  return Lanes(__builtin_bit_cast(Lanes::Register, bits));
}

}  // namespace kamscan::kernel
