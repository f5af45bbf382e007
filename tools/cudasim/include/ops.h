/* PTX operations that take more than one C operator. Included by every translated kernel. */
#pragma once
#include "abi.h"

typedef _Bool pred;
typedef unsigned __int128 u128;
typedef __int128 s128;

typedef union {
  u32 u;
  f32 f;
} Pun32;
typedef union {
  u64 u;
  f64 f;
} Pun64;
#define as_f32(x) (((Pun32)(u32)(x)).f)
#define as_f64(x) (((Pun64)(u64)(x)).f)
#define bits_f32(x) (((Pun32)(f32)(x)).u)
#define bits_f64(x) (((Pun64)(f64)(x)).u)

#define INLINE static inline __attribute__((always_inline))
#define OUTLINE static __attribute__((noinline))
#ifdef SIM_LARGE /* inlined checks would dominate the compile time */
#define CHECKED OUTLINE
#else
#define CHECKED INLINE
#endif

/* ---- Checked memory access: each returns where the bytes are on the host. ---- */

INLINE int fits(u64 offset, u32 size, u64 limit) {
  return __builtin_expect(offset < limit && offset + size <= limit && !(offset & (size - 1)), 1);
}

CHECKED void* at_global(SimThread* t, u64 address, u32 size, int write, const char* site) {
  const SimSpan* span = &t->spans[SIM_SPAN_INDEX(address)];
  const u64 offset = address - span->address;
  if (fits(offset, size, write ? span->writable : span->readable)) return span->host + offset;
  return sim_lookup(t, address, size, write, site);
}

CHECKED void* at_shared(SimThread* t, u32 offset, u32 size, const char* site) {
  if (!fits(offset, size, t->shared_size)) sim_bad_access(t, offset, size, t->shared_size, site);
  return t->shared + offset;
}

CHECKED void* at_local(SimThread* t, u64 address, u32 size, const char* site) {
  const u64 offset = address - (u64)t->local;
  if (!fits(offset, size, t->local_size)) sim_bad_access(t, offset, size, t->local_size, site);
  return (void*)address;
}

/* ---- Floating point ---- */

enum { ROUND_rm = 0x3f80, ROUND_rp = 0x5f80, ROUND_rz = 0x7f80, ROUND_rn = 0x1f80 }; /* MXCSR */

/* Evaluates `expression` of a, b, c in a rounding mode; volatile pins it between the switches. */
#define ROUNDED(name, Result, Source, expression)                  \
  OUTLINE Result name(u32 mode, Source a_, Source b_, Source c_) { \
    volatile Source a = a_, b = b_, c = c_;                        \
    __builtin_ia32_ldmxcsr(mode);                                  \
    volatile Result result = expression;                           \
    __builtin_ia32_ldmxcsr(ROUND_rn);                              \
    return result;                                                 \
  }

#define FLOAT_OPS(T, suffix)                                                     \
  ROUNDED(add_##T, T, T, a + b)                                                  \
  ROUNDED(sub_##T, T, T, a - b)                                                  \
  ROUNDED(mul_##T, T, T, a* b)                                                   \
  ROUNDED(div_##T, T, T, a / b)                                                  \
  ROUNDED(rcp_##T, T, T, 1 / a)                                                  \
  ROUNDED(sqrt_##T, T, T, __builtin_sqrt##suffix(a))                             \
  ROUNDED(fma_##T, T, T, __builtin_fma##suffix(a, b, c))                         \
  ROUNDED(T##_from_s64, T, s64, a)                                               \
  ROUNDED(T##_from_u64, T, u64, a)                                               \
  /* A NaN loses to a number, and -0 is below +0. */                             \
  static inline T min_##T(T a, T b) {                                            \
    return a == b ? as_##T(bits_##T(a) | bits_##T(b)) : a < b || b != b ? a : b; \
  }                                                                              \
  static inline T max_##T(T a, T b) {                                            \
    return a == b ? as_##T(bits_##T(a) & bits_##T(b)) : a > b || b != b ? a : b; \
  }                                                                              \
  static inline T saturate_##T(T a) { return a > 1 ? 1 : a > 0 ? a : 0; }
FLOAT_OPS(f32, f)
FLOAT_OPS(f64, )
ROUNDED(f32_from_f64, f32, f64, a)

static inline f32 flush_f32(f32 a) { return __builtin_fabsf(a) < 0x1p-126f ? __builtin_copysignf(0, a) : a; }
static inline f64 flush_f64(f64 a) { return __builtin_fabs(a) < 0x1p-1022 ? __builtin_copysign(0, a) : a; }

/* The approximate FP64 instructions read and write the upper word only: 20 mantissa bits. */
static inline f64 upper_word(f64 a) { return as_f64(a != a ? 0x7ffffffful << 32 : bits_f64(a) >> 32 << 32); }

/* Conversions of a whole number saturate. */
static inline s64 to_signed(f64 a, int bits, s64 if_nan) {
  const u64 limit = 1ul << (bits - 1);
  return a != a ? if_nan : a >= (f64)limit ? limit - 1 : a <= -(f64)limit ? -limit : (s64)a;
}
static inline u64 to_unsigned(f64 a, int bits, u64 if_nan) {
  return a != a ? if_nan : a >= 2.0 * (1ul << (bits - 1)) ? ~0ul >> (64 - bits) : a > 0 ? (u64)a : 0;
}

/* ---- Integers and bits ---- */

static inline s128 clamp(s128 a, s128 low, s128 high) { return a < low ? low : a > high ? high : a; }
static inline u64 low_bits(u32 count) { return count >= 64 ? ~0ul : (1ul << count) - 1; }
static inline int top_bit(u64 a) { return a ? 63 - __builtin_clzl(a) : -1; }

static inline u64 reverse_bits(u64 a) {
  a = (a & 0x5555555555555555) << 1 | (a >> 1 & 0x5555555555555555);
  a = (a & 0x3333333333333333) << 2 | (a >> 2 & 0x3333333333333333);
  a = (a & 0x0f0f0f0f0f0f0f0f) << 4 | (a >> 4 & 0x0f0f0f0f0f0f0f0f);
  return __builtin_bswap64(a);
}

/* `a` arrives extended according to its own signedness. */
static inline u64 extract_field(s128 a, u8 start, u8 length, int is_signed) {
  if (!length) return 0;
  const u64 field = a >> (start > 64 ? 64 : start), mask = low_bits(length);
  return is_signed && field & (mask ^ mask >> 1) ? field | ~mask : field & mask;
}

static inline u64 insert_field(u64 field, u64 base, u8 start, u8 length) {
  if (start >= 64) return base;
  const u64 mask = low_bits(length) << start;
  return (base & ~mask) | (field << start & mask);
}

static inline u32 permute_bytes(u32 a, u32 b, u32 selectors) {
  u32 result = 0;
  for (int i = 0; i < 4; ++i, selectors >>= 4) {
    const s8 byte = ((u64)b << 32 | a) >> 8 * (selectors & 7);
    result |= (u32)(u8)(selectors & 8 ? byte >> 7 : byte) << 8 * i;
  }
  return result;
}

static inline u32 logic_table(u32 a, u32 b, u32 c, u32 table) {
  u32 result = 0;
  for (int row = 0; row < 8; ++row)
    if (table >> row & 1) result |= (row & 4 ? a : ~a) & (row & 2 ? b : ~b) & (row & 1 ? c : ~c);
  return result;
}

static inline u32 nth_set_bit(u32 mask, u32 base, s32 n) {
  if (!n) return base < 32 && mask >> base & 1 ? base : ~0u;
  const int step = n > 0 ? 1 : -1;
  for (u32 bit = base; bit < 32; bit += step)
    if (mask >> bit & 1 && !(n -= step)) return bit;
  return ~0u;
}

/* ---- Warps ---- */

enum { SHUFFLE_up, SHUFFLE_down, SHUFFLE_bfly, SHUFFLE_idx };

/* The value in the low half; in bit 32, whether the source lane was in range. */
OUTLINE u64 shuffle(SimThread* t, int mode, u32 value, u32 b, u32 c, u32 mask, const char* site) {
  const int lane = t->laneid, delta = b & 31, segment = c >> 8 & 31;
  const int first = lane & segment, bound = first | (c & 31 & ~segment);
  const int source = mode == SHUFFLE_up     ? lane - delta
                     : mode == SHUFFLE_down ? lane + delta
                     : mode == SHUFFLE_bfly ? lane ^ delta
                                            : first | (delta & ~segment);
  const int valid = mode == SHUFFLE_up ? source >= bound : source <= bound;
  return (u64)valid << 32 | (u32)sim_warp(t, SIM_SHUFFLE, mask, value, valid ? source : lane, site);
}
