// Device FP64 and FP32 mathematics against the host's libm and FPU.
#include <algorithm>
#include <cfenv>
#include <cmath>
#include <cstring>
#include <random>

#include "check.h"

template <class Function>
__global__ void apply(Function f, const double* x, const double* y, double* result, int n) {
  const int i = blockIdx.x * blockDim.x + threadIdx.x;
  if (i < n) result[i] = f(x[i], y[i]);
}

using Values = std::vector<double>;

template <class Function>
Values on_device(Function f, const Values& x, const Values& y) {
  DeviceArray<double> dx(x), dy(y), result(x.size());
  apply<<<(x.size() + 127) / 128, 128>>>(f, dx.data, dy.data, result.data, x.size());
  return result.read();
}

// Random magnitudes from 2^low to 2^high, with the special values among them.
Values sample(int low, int high) {
  static std::mt19937_64 random(2);
  Values values = {0.0, -0.0, 1.0, -1.0, 0.5, 2.5, INFINITY, -INFINITY, NAN, 5e-324, 1e-310, 1e308};
  while (values.size() < 3000) {
    const double exponent = std::uniform_real_distribution<>(low, high)(random);
    values.push_back((random() % 2 ? 1 : -1) * std::exp2(exponent) * (1 + (random() >> 12) * 0x1p-53));
  }
  std::shuffle(values.begin(), values.begin() + 16, random);
  return values;
}

template <class Device, class Host>
void compare(const char* name, Device device, Host host, double ulps, int low, int high) {
  const Values x = sample(low, high), y = sample(low, high), got = on_device(device, x, y);
  for (size_t i = 0; i < x.size(); ++i) {
    const double want = host(x[i], y[i]);
    const double ulp = std::fabs(want - std::nextafter(want, 0));
    const bool same = !std::memcmp(&got[i], &want, sizeof want) || (std::isnan(got[i]) && std::isnan(want));
    if (same || (ulps && std::fabs(got[i] - want) <= ulps * std::fmax(ulp, 5e-324))) continue;
    std::fprintf(stderr, "%s at %a, %a: got %a, want %a\n", name, x[i], y[i], got[i], want);
    std::exit(1);
  }
}

#define COMPARE(device, host, ulps, low, high)                                 \
  compare(                                                                     \
      #device, [] __device__(double x, double y) -> double { return device; }, \
      [](double x, double y) -> double { return host; }, ulps, low, high)
#define SAME(expression, ulps, low, high) COMPARE(expression, expression, ulps, low, high)

// `expression` of volatile a and b, evaluated by the host FPU in rounding mode `mode`.
#define IN_MODE(mode, expression)                   \
  [](double x, double y) {                          \
    volatile double a = x, b = y;                   \
    std::fesetround(mode);                          \
    volatile double result = ((void)b, expression); \
    std::fesetround(FE_TONEAREST);                  \
    return double(result);                          \
  }(x, y)

void library_functions() {
  SAME(sin(x), 2, -30, 10);
  SAME(sin(x), 2, 10, 1000);  // the slow argument reduction
  SAME(cos(x), 2, -30, 1000);
  SAME(tan(x), 3, -30, 100);
  SAME(exp(x), 2, -20, 10);
  SAME(expm1(x), 2, -40, 9);
  SAME(log(x), 2, -1060, 1020);
  SAME(log1p(x), 2, -60, 20);
  SAME(log10(x), 2, -100, 100);
  SAME(atan2(x, y), 3, -50, 50);
  SAME(asin(x), 3, -30, 0);
  SAME(acos(x), 3, -30, 0);
  SAME(pow(fabs(x), y), 3, -8, 8);
  SAME(pow(x, rint(y)), 3, -3, 5);
  SAME(hypot(x, y), 3, -600, 600);
  SAME(sinh(x), 3, -20, 10);
  SAME(tanh(x), 3, -20, 6);
  SAME(erf(x), 3, -20, 4);
  COMPARE(cbrt(x), cbrtl(x), 2, -1060, 1020);
  COMPARE(rsqrt(x), 1 / sqrtl(x), 1, -1060, 1020);
  SAME(sinf(x), 3 << 29, -20, 100);
  SAME(logf(x), 2 << 29, -100, 100);
  SAME(powf(fabsf(x), y), 5.0 * (1 << 29), -3, 3);
}

void exact_functions() {
  SAME(x / y, 0, -1060, 1020);
  SAME(sqrt(x), 0, -1060, 1020);
  SAME(fma(x, y, -1.0), 0, -2, 2);
  SAME(fmod(x, y), 0, -100, 100);
  SAME(remainder(x, y), 0, -20, 20);
  SAME(ldexp(x, int(fmin(fmax(y, -900.0), 900.0))), 0, -5, 10);
  SAME(nextafter(x, y), 0, -1060, 20);
  SAME(copysign(floor(x) + ceil(y) + trunc(x * y) + rint(y) + round(x), y), 0, -3, 60);
  SAME(float(x), 0, -160, 140);
  SAME(isnan(x) + 2 * isinf(y) * isinf(y) + 4 * isfinite(x) + 8 * (x < y) + 16 * !(x >= y) + 32 * (x != y), 0,
       -2, 2);
  COMPARE(__double2int_rz(x), x != x ? -0x1p31 : fmin(fmax(trunc(x), -0x1p31), 0x1p31 - 1) + 0.0, 0, -2, 40);
  COMPARE(__double2ull_ru(x), x != x ? 0x1p63 : fmin(fmax(ceil(x), 0.0), 0x1p64) + 0.0, 0, -2, 70);
}

void rounding_modes() {
  COMPARE(__dadd_rd(x, y), IN_MODE(FE_DOWNWARD, a + b), 0, -20, 20);
  COMPARE(__dmul_ru(x, y), IN_MODE(FE_UPWARD, a * b), 0, -20, 20);
  COMPARE(__ddiv_rz(x, y), IN_MODE(FE_TOWARDZERO, a / b), 0, -20, 20);
  COMPARE(__dsqrt_ru(x), IN_MODE(FE_UPWARD, sqrt(a)), 0, -20, 20);
  COMPARE(__fma_rd(x, y, x), IN_MODE(FE_DOWNWARD, fma(a, b, a)), 0, -20, 20);
  COMPARE(__double2float_ru(x), IN_MODE(FE_UPWARD, float(a)), 0, -160, 140);
}

void fusing_and_seeds() {
  const Values x = {1 + 0x1p-30}, y = {1 - 0x1p-30}, three = {3};
  CHECK(on_device([] __device__(double a, double b) { return __dmul_rn(a, b) - 1; }, x, y)[0] == 0);
  CHECK(on_device([] __device__(double a, double b) { return a * b - 1; }, x, y)[0] == -0x1p-60);
  const auto seed = [] __device__(double a, double) {
    asm("rcp.approx.ftz.f64 %0, %0;" : "+d"(a));
    return a;
  };
  const double error = std::fabs(3 * on_device(seed, three, three)[0] - 1);
  CHECK(error > 0x1p-30 && error < 0x1p-19);
}

int main() {
  library_functions();
  exact_functions();
  rounding_modes();
  fusing_and_seeds();
}
