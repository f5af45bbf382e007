#pragma once

#include <cmath>
#include <cstdint>
#include <cstring>
#include <limits>
#include <type_traits>
#include <utility>

#ifdef __CUDACC__
#define KAMSCAN_INLINE __host__ __device__ __forceinline__
#define KAMSCAN_LAMBDA
#define KAMSCAN_UNROLL _Pragma("unroll")
#define KAMSCAN_ROLLED _Pragma("unroll 1")
#else
#define KAMSCAN_INLINE inline __attribute__((always_inline))
#define KAMSCAN_LAMBDA __attribute__((always_inline))
#define KAMSCAN_UNROLL _Pragma("GCC unroll 128")
#define KAMSCAN_ROLLED _Pragma("GCC unroll 1")
#endif

/// A loop from 0 that is unrolled, so that the arrays it indexes can live in registers.
// NOLINTBEGIN(bugprone-macro-parentheses): `index` is declared here
#define KAMSCAN_FOR(index, count) \
  KAMSCAN_UNROLL for (int index = 0; (index) < std::integral_constant<int, (count)>::value; ++(index))
// NOLINTEND(bugprone-macro-parentheses)

// The vocabulary of the kernels for one orbit at a time. math/lanes.hpp gives the same for SIMD lanes.
namespace kamscan::kernel {

constexpr double infinity = std::numeric_limits<double>::infinity();
constexpr double not_measured = std::numeric_limits<double>::quiet_NaN();
constexpr double two_pi = 6.283185307179586476925;

using std::abs;
using std::asinh;
using std::atan;
using std::atan2;
using std::cos;
using std::exp;
using std::log;
using std::sin;
using std::sinh;
using std::sqrt;
using std::tanh;

// Kernels are templates in a number type T: double, float, or lanes of either. Literals in them are whole
// numbers or RealOf<T>, since a double would turn the arithmetic of a float into that of a double.
template <class T>
constexpr auto element_of(T number) {
  if constexpr (std::is_arithmetic_v<T>) {
    return number;
  } else {
    return +number[0];
  }
}
template <class T>
using RealOf = decltype(element_of(T{}));

/// One value for double precision, and another for single.
template <class T>
KAMSCAN_INLINE constexpr RealOf<T> by_precision(double for_double, double for_single) {
  return static_cast<RealOf<T>>(std::is_same_v<RealOf<T>, float> ? for_single : for_double);
}

/// The type in which two operands meet, of which one may be a literal.
template <class A, class B>
using Common = std::conditional_t<!std::is_arithmetic_v<A> || std::is_integral_v<B> ||
                                      (std::is_same_v<A, float> && std::is_arithmetic_v<B>),
                                  A, B>;

template <class T, class Number>
KAMSCAN_INLINE T all(Number number) {
  if constexpr (std::is_arithmetic_v<Number>) {
    return static_cast<RealOf<T>>(number) - T{};
  } else {
    return number;
  }
}

// clang-format off
template <class Mask, class A, class B, class T = Common<A, B>> KAMSCAN_INLINE T select(Mask condition, A yes, B no) { return condition ? all<T>(yes) : all<T>(no); }
/// Both give `b` if either is NaN.
template <class A, class B, class T = Common<A, B>> KAMSCAN_INLINE T smaller(A a, B b) { return all<T>(a) < all<T>(b) ? all<T>(a) : all<T>(b); }
template <class A, class B, class T = Common<A, B>> KAMSCAN_INLINE T larger(A a, B b) { return all<T>(a) > all<T>(b) ? all<T>(a) : all<T>(b); }
template <class T> KAMSCAN_INLINE T sign(T x) { return select(x >= 0, all<T>(1), -1); }
template <class T> KAMSCAN_INLINE T reciprocal(T x) { return 1 / x; }
template <class T> KAMSCAN_INLINE bool any_positive(T x) requires std::is_arithmetic_v<T> { return x > 0; }
// clang-format on
#ifdef __CUDA_ARCH__
/// One instruction, and right to a unit in the last place. The exact quotient takes a dozen.
__device__ __forceinline__ float reciprocal(float x) { return __fdividef(1, x); }
#endif

/// The nearest whole number, for sizes up to a quarter of the largest that have a fraction.
template <class T>
KAMSCAN_INLINE T rounded(T x) {
  constexpr auto without_fraction = by_precision<T>(0x1.8p52, 0x1.8p23);
  return (x + without_fraction) - without_fraction;
}

template <class Real>
using BitsOf = std::conditional_t<sizeof(Real) == 4, std::uint32_t, std::uint64_t>;

/// The bits of a positive number are nearly its logarithm, so x^(-1/16) is this constant minus a sixteenth of
/// the bits of x, to within 4%.
template <class Real>
constexpr auto root_bias =
    static_cast<BitsOf<Real>>((sizeof(Real) == 4 ? 0x3f780000ULL : 0x3fef000000000000ULL) / 16 * 17);

template <class Real>
KAMSCAN_INLINE Real rough_inverse_16th_root(Real x) requires std::is_arithmetic_v<Real> {
  BitsOf<Real> bits = 0;
  std::memcpy(&bits, &x, sizeof bits);
  bits = root_bias<Real> - (bits >> 4U);
  std::memcpy(&x, &bits, sizeof bits);
  return x;
}

/// Calls `body` with std::integral_constant 0, 1, ..., Count - 1.
template <int Count, class Body>
KAMSCAN_INLINE void unrolled(Body&& body) {
  [&]<int... I>(std::integer_sequence<int, I...>) KAMSCAN_LAMBDA {
    (body(std::integral_constant<int, I>{}), ...);
  }
  (std::make_integer_sequence<int, Count>{});
}

}  // namespace kamscan::kernel
