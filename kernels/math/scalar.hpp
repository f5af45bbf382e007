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
using std::cos;
using std::exp;
using std::log;
using std::sin;
using std::sinh;
using std::sqrt;
using std::tanh;

// These serve numbers, lanes and a mixture of the two alike.
// clang-format off
template <class T> KAMSCAN_INLINE T all(double number) { return number - T{}; }
template <class Mask, class A, class B> KAMSCAN_INLINE auto select(Mask condition, A yes, B no) { return condition ? yes : no; }
/// Both give `b` if either is NaN.
template <class A, class B> KAMSCAN_INLINE auto smaller(A a, B b) { return a < b ? a : b; }
template <class A, class B> KAMSCAN_INLINE auto larger(A a, B b) { return a > b ? a : b; }
template <class T> KAMSCAN_INLINE T sign(T x) { return x >= 0.0 ? 1.0 : -1.0; }
template <class T> KAMSCAN_INLINE T reciprocal(T x) { return 1.0 / x; }
// clang-format on

/// The bits of a positive double are nearly its logarithm, so x^(-1/16) is this constant minus a sixteenth of
/// the bits of x, to within 4%.
constexpr std::uint64_t root_bias = 0x3fef000000000000ULL + (0x3fef000000000000ULL >> 4U);

KAMSCAN_INLINE double rough_inverse_16th_root(double x) {
  std::uint64_t bits = 0;
  std::memcpy(&bits, &x, sizeof bits);
  bits = root_bias - (bits >> 4U);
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
