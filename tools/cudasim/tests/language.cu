// Integer arithmetic, calls, variables and address spaces, against the same code on the host.
#include <cassert>
#include <cstdint>
#include <random>

#include "check.h"

using u32 = uint32_t;
using u64 = uint64_t;

#define FUNCTION __host__ __device__ __noinline__

struct Bundle {
  u64 words[5];
  short tail[3];
};

FUNCTION Bundle rotate(Bundle b, unsigned by) {
  Bundle result = b;
  for (unsigned i = 0; i < 5; ++i) result.words[(i + by) % 5] = b.words[i] + b.tail[by % 3];
  return result;
}

FUNCTION u64 fibonacci(int n) { return n < 2 ? n : fibonacci(n - 1) * 3 + fibonacci(n - 2); }
FUNCTION u64 twice(u64 a) { return 2 * a; }
FUNCTION u64 square(u64 a) { return a * a; }
FUNCTION void bump(u64* anywhere) { ++*anywhere; }

struct Shape {
  __host__ __device__ virtual u64 size(u64 a) const = 0;
};
struct Line : Shape {
  FUNCTION u64 size(u64 a) const override { return a + 1; }
};
struct Cube : Shape {
  FUNCTION u64 size(u64 a) const override { return a * a * a; }
};
FUNCTION u64 measure(const Shape& shape, u64 a) { return shape.size(a); }

__host__ __device__ u64 exercise(u64 a, u64 b) {
  u64 hash = 0;
  const auto mix = [&](u64 value) { hash = (hash ^ value ^ hash >> 29) * 0x9e3779b97f4a7c15; };
  const int i = a, j = b | 2;
  const u32 s = b % 32;
  mix(i / (j & ~1)), mix(i % (j & ~1)), mix(u32(i) / u32(j)), mix(a / (b >> 20 | 1)),
      mix(int64_t(a) % 1000003);
  mix(i >> s), mix(u32(i) >> s), mix(a << b % 64), mix(int64_t(a) >> b % 64),
      mix(u32(a) << s | u32(a) >> (-s & 31));
  mix(int64_t(i) * j), mix(short(a) * int8_t(b)), mix(uint16_t(u32(a) * u32(b))), mix(i < j ? i : j),
      mix(a > b ? a : b);
  mix(a >> 7 & 0x1ff), mix(int(u32(i) << 9) >> 20), mix(double(a) / 4), mix(int64_t(float(j) / 4));
  const unsigned __int128 wide = (unsigned __int128)a * b + ((unsigned __int128)b << 64 | a);
  mix(wide >> 64), mix(wide), mix(wide / (b | 1));
  mix(rotate({{a, b, 3, 4, 5}, {short(a), -2, 7}}, s).words[b % 5]);
  mix(fibonacci(s % 9));
  mix((a & 64 ? twice : square)(b));
  mix(a & 128 ? measure(Line(), b) : measure(Cube(), b));
  bump(&hash);
  return hash;
}

__global__ void exercise_all(const ulonglong2* in, u64* out) {
  out[threadIdx.x] = exercise(in[threadIdx.x].x, in[threadIdx.x].y);
}

#define PTX(instruction, ...)                      \
  [&] {                                            \
    u32 result;                                    \
    asm(instruction : "=r"(result) : __VA_ARGS__); \
    return result;                                 \
  }()

// `x` is 0x80f01234, unknown to the compiler.
__global__ void bit_instructions(u32 x) {
  assert(__popc(x) == 10 && __clz(x >> 5) == 5 && __clzll(x) == 32 && __ffs(x) == 3 && __clz(x & 1) == 32);
  assert(__brev(x) == 0x2c480f01 && __byte_perm(x, 0xaabbccdd, 0x4703) == 0xddaa3480);
  assert(__funnelshift_l(x, 1, 36) == 0x18 && __funnelshift_rc(x, 7, 40) == 7);
  assert(__umulhi(x, 16) == 8 && __mulhi(x, 16) == -8 && __umul64hi(u64(x) << 32, 256) == 0x80);
  assert(__mul24(x, 1) == int(0xfff01234) && __sad(x & 15, 9, 1) == 6 && __fns(x, 3, 2) == 5);
  assert(PTX("bfe.s32 %0, %1, 20, 4;", "r"(x)) == ~0u && PTX("bfe.u32 %0, %1, 28, 9;", "r"(x)) == 8);
  assert(PTX("bfi.b32 %0, 0xab, %1, 28, 8;", "r"(x)) == 0xb0f01234 && PTX("bfind.s32 %0, %1;", "r"(x)) == 30);
  assert(PTX("lop3.b32 %0, %1, 0xffff, 1, 0xea;", "r"(x)) == 0x1235 &&
         PTX("shr.s32 %0, %1, 77;", "r"(x)) == ~0u);
  assert(PTX("cvt.sat.u8.s32 %0, %1;", "r"(x)) == 0 && PTX("add.sat.s32 %0, %1, %1;", "r"(x)) == 0x80000000);
  for (u32 i = 0; i < x % 5 + 3; ++i)
    assert(PTX("{ table: .branchtargets a, b; brx.idx %1, table; a: mov.u32 %0, 7; bra end;"
               "b: { .reg .u32 a; mov.u32 a, 9; mov.u32 %0, a; } end: }",
               "r"(i % 2)) == 7 + i % 2 * 2);
}

__constant__ double scale[2] = {1, 2};
__device__ int numbers[3] = {10, 20};
__device__ int* second = numbers + 1;
__managed__ int answer = 2;

__global__ void variables(const __grid_constant__ Bundle bundle, int one, u64* out) {
  __shared__ u64 in_shared;
  in_shared = *out = 5;
  bump(&in_shared), bump(out);
  assert(__isShared(&in_shared) && __isGlobal(out) && in_shared == 6 && *out == 6);
  int* heap = new int[4]{1, 2, 3, 4};
  numbers[2] = *second * scale[one] + bundle.words[one] + heap[one];
  delete[] heap;
  answer *= 21;
  printf("%s %d %5.2f %llx%%\n", "printed", one, scale[one], 1ull << 40);
}

int main() {
  std::mt19937_64 random(3);
  std::vector<ulonglong2> in(256);
  for (ulonglong2& pair : in) pair = {random(), random()};
  DeviceArray<ulonglong2> device_in(in);
  DeviceArray<u64> out(in.size());
  exercise_all<<<1, in.size()>>>(device_in.data, out.data);
  const std::vector<u64> got = out.read();
  for (size_t i = 0; i < in.size(); ++i) CHECK(got[i] == exercise(in[i].x, in[i].y));

  bit_instructions<<<1, 1>>>(0x80f01234);
  OK(cudaDeviceSynchronize());

  const double three = 3;
  int third;
  OK(cudaMemcpyToSymbol(scale, &three, sizeof three, sizeof(double)));
  variables<<<1, 1>>>({{0, 100}, {}}, 1, out.data);
  OK(cudaMemcpyFromSymbol(&third, numbers, sizeof third, 2 * sizeof(int)));
  CHECK(third == 162 && answer == 42);
}
