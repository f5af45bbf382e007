#pragma once

#include <xsimd/xsimd.hpp>

#include "kernels/math/scalar.hpp"

// Include this before the templates that compute with lanes: they cannot find these functions later.
namespace kamscan::kernel {

constexpr std::size_t register_bytes = sizeof(xsimd::batch<double>);

template <class Real>
struct LaneTypes {
  using Numbers [[gnu::vector_size(register_bytes)]] = Real;
  using Bits [[gnu::vector_size(register_bytes)]] = BitsOf<Real>;
};

/// One number for each of several orbits, in the widest register of the target. No operation lets one lane's
/// value change another's bits. It is the compiler's own vector type, since a class with overloaded operators
/// takes several times as long to compile.
template <class Real>
using Lanes = typename LaneTypes<Real>::Numbers;
template <class Real>
constexpr int lane_count = register_bytes / sizeof(Real);

template <class T>
concept InLanes = !std::is_arithmetic_v<T>;

// clang-format off
template <InLanes T> KAMSCAN_INLINE auto as_register(T x) { return __builtin_bit_cast(xsimd::batch<RealOf<T>>, x); }
template <class Real> KAMSCAN_INLINE auto as_lanes(xsimd::batch<Real> x) { return __builtin_bit_cast(Lanes<Real>, x); }
template <InLanes T> KAMSCAN_INLINE auto as_bits(T x) { return __builtin_bit_cast(typename LaneTypes<RealOf<T>>::Bits, x); }

template <InLanes T> KAMSCAN_INLINE bool any_positive(T x) { return xsimd::any(as_register(x) > as_register(T{})); }
template <InLanes T> KAMSCAN_INLINE T abs(T x) { return __builtin_bit_cast(T, as_bits(x) & (~BitsOf<RealOf<T>>{0} >> 1U)); }
template <InLanes T> KAMSCAN_INLINE T rough_inverse_16th_root(T x) { return __builtin_bit_cast(T, root_bias<RealOf<T>> - (as_bits(x) >> 4U)); }

// These functions of xsimd take one path for all arguments.
template <InLanes T> KAMSCAN_INLINE T sqrt(T x) { return as_lanes(xsimd::sqrt(as_register(x))); }
template <InLanes T> inline T exp(T x) { return as_lanes(xsimd::exp(as_register(x))); }
template <InLanes T> inline T expm1(T x) { return as_lanes(xsimd::expm1(as_register(x))); }
template <InLanes T> inline T log(T x) { return as_lanes(xsimd::log(as_register(x))); }
template <InLanes T> inline T log1p(T x) { return as_lanes(xsimd::log1p(as_register(x))); }
template <InLanes T> inline T atan(T x) { return as_lanes(xsimd::atan(as_register(x))); }
// clang-format on

// Its others choose their algorithm by looking at all lanes, which would make an orbit's last bits depend on
// its neighbours. So they are put together here.

template <InLanes T>
inline T atan2(T y, T x) {
  const T slope = select(y == 0, y, y / x);
  return atan(slope) + select(x < 0, sign(y) * RealOf<T>(two_pi / 2), 0);
}

template <InLanes T>
inline T tanh(T x) {
  const T less_one = expm1(2 * smaller(20, abs(x)));
  return sign(x) * less_one / (less_one + 2);
}

template <InLanes T>
inline T sinh(T x) {
  const T less_one = expm1(abs(x));
  return sign(x) * (less_one + smaller(less_one / (less_one + 1), 1)) / 2;
}

template <InLanes T>
inline T asinh(T x) {
  const T size = abs(x);
  const T capped = smaller(size, 1e17);  // its square must not overflow
  return sign(x) * log1p(size + size * (capped / (1 + sqrt(1 + capped * capped))));
}

/// 1 - x^2/(n (n + 1)) [1 - x^2/((n + 2) (n + 3)) [...]], to the rounding for |x| <= pi/4. It is cos(x) for
/// n = 1, and sin(x)/x for n = 2.
template <int N, InLanes T>
KAMSCAN_INLINE T taylor_series(T x2) {
  constexpr int terms = static_cast<int>(by_precision<T>(8, 5));
  T sum{};
  unrolled<terms + 1>([&](auto step) KAMSCAN_LAMBDA {
    constexpr double coefficient = [](int term) {
      double product = 1;
      for (int k = 0; k < term; ++k) product /= -(N + 2.0 * k) * (N + 2 * k + 1);
      return product;
    }(terms - step);
    sum = step == 0 ? all<T>(coefficient) : sum * x2 + RealOf<T>(coefficient);
  });
  return sum;
}

/// sin(x + Quarters pi/2). The compiler shares all but the last line between a sine and its cosine.
template <int Quarters, InLanes T>
KAMSCAN_INLINE T shifted_sine(T x) {
  // Cody and Waite: the first two parts of pi/2 have so few bits that their multiples are exact.
  constexpr auto first = by_precision<T>(0x1.921fb544p0, 0x1.92p0);
  constexpr auto second = by_precision<T>(0x1.0b4611a6p-34, 0x1.fb4p-12);
  constexpr auto third = by_precision<T>(0x1.3198a2e037073p-69, 0x1.4442d2p-24);
  constexpr auto without_fraction = by_precision<T>(0x1.8p52, 0x1.8p23);
  const T shifted = x * RealOf<T>(4 / two_pi) + without_fraction;
  const T quarters = shifted - without_fraction;
  const T rest = ((x - quarters * first) - quarters * second) - quarters * third;
  const T sine = rest * taylor_series<2>(rest * rest);
  const T cosine = taylor_series<1>(rest * rest);
  const auto quadrant = as_bits(shifted) + Quarters;
  const T size = select((quadrant & 1U) == 0, sine, cosine);
  return __builtin_bit_cast(T, as_bits(size) ^ ((quadrant & 2U) << (8 * sizeof(RealOf<T>) - 2)));
}

// clang-format off
template <InLanes T> KAMSCAN_INLINE T sin(T x) { return shifted_sine<0>(x); }
template <InLanes T> KAMSCAN_INLINE T cos(T x) { return shifted_sine<1>(x); }
// clang-format on

}  // namespace kamscan::kernel
