// Kepler orbits under an adaptive Runge-Kutta pair, pulled from a work queue, against the same
// code on the host. Built without contraction, so the two must agree to the last bit.
#include <chrono>
#include <cmath>
#include <cstring>
#include <set>

#include "check.h"

struct Orbit {
  double y[4];
  long steps;
};

// Dormand-Prince 5(4): the stage weights, then the error weights.
#define TABLEAU                                                                       \
  {                                                                                   \
    {1. / 5}, {3. / 40, 9. / 40}, {44. / 45, -56. / 15, 32. / 9},                     \
        {19372. / 6561, -25360. / 2187, 64448. / 6561, -212. / 729},                  \
        {9017. / 3168, -355. / 33, 46732. / 5247, 49. / 176, -5103. / 18656},         \
        {35. / 384, 0, 500. / 1113, 125. / 192, -2187. / 6784, 11. / 84}, {           \
      71. / 57600, 0, -71. / 16695, 71. / 1920, -17253. / 339200, 22. / 525, -1. / 40 \
    }                                                                                 \
  }
__constant__ double device_tableau[7][7] = TABLEAU;
double host_tableau[7][7] = TABLEAU;

__host__ __device__ double weight(int row, int stage) {
#ifdef __CUDA_ARCH__
  return device_tableau[row][stage];
#else
  return host_tableau[row][stage];
#endif
}

__host__ __device__ void kepler(const double* y, double* slope) {
  const double r2 = y[0] * y[0] + y[1] * y[1], pull = -1 / (r2 * sqrt(r2));
  slope[0] = y[2], slope[1] = y[3], slope[2] = pull * y[0], slope[3] = pull * y[1];
}

struct Stepper {
  Orbit orbit;
  double left, h;

  __host__ __device__ void start(int i, int n) {
    const double e = 0.95 * (i * 37 % n) / n;
    *this = {{{1 - e, 0, 0, sqrt((1 + e) / (1 - e))}, 0}, 6 * M_PI, 1e-3};
  }

  __host__ __device__ void step() {
    double k[7][4], y[4], error = 1e-30;
    h = h < left ? h : left;
    kepler(orbit.y, k[0]);
    for (int stage = 1; stage < 7; ++stage) {
      for (int c = 0; c < 4; ++c) {
        double sum = 0;
        for (int j = 0; j < stage; ++j) sum += weight(stage - 1, j) * k[j][c];
        y[c] = orbit.y[c] + h * sum;
      }
      kepler(y, k[stage]);
    }
    for (int c = 0; c < 4; ++c) {
      double sum = 0;
      for (int j = 0; j < 7; ++j) sum += weight(6, j) * k[j][c];
      error += fabs(h * sum) / 1e-11;
    }
    if (error <= 1) {
      for (int c = 0; c < 4; ++c) orbit.y[c] = y[c];
      left -= h;
    }
    const double factor = 0.9 / sqrt(sqrt(error));
    h *= factor < 0.2 ? 0.2 : factor > 4 ? 4 : factor;
    ++orbit.steps;
  }
};

__host__ __device__ Orbit integrate(int i, int n) {
  Stepper stepper;
  for (stepper.start(i, n); stepper.left > 0;) stepper.step();
  return stepper.orbit;
}

__global__ void queue_kernel(Orbit* orbits, int* owners, int* next, int n) {
  for (int i; (i = atomicAdd(next, 1)) < n;) {
    orbits[i] = integrate(i, n);
    owners[i] = blockIdx.x * blockDim.x + threadIdx.x;
  }
}

// Lanes step together and refill as they finish; the warp leaves when none has work.
__global__ void voting_kernel(Orbit* orbits, int* owners, int* next, int n) {
  Stepper stepper;
  int i = atomicAdd(next, 1);
  stepper.start(i, n);
  while (__any_sync(~0u, i < n)) {
    if (i >= n) continue;
    stepper.step();
    if (stepper.left > 0) continue;
    orbits[i] = stepper.orbit;
    owners[i] = blockIdx.x * blockDim.x + threadIdx.x;
    stepper.start(i = atomicAdd(next, 1), n);
  }
}

// The shortest of three runs, so that translation does not count.
template <class Work>
double seconds(Work work) {
  double best = INFINITY;
  for (int run = 0; run < 3; ++run) {
    const auto start = std::chrono::steady_clock::now();
    work();
    best = std::fmin(best, std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
  }
  return best;
}

int main() {
  const int n = 1000, blocks = 3, threads = 64;
  std::vector<Orbit> want(n);
  const double native = seconds([&] {
    for (int i = 0; i < n; ++i) want[i] = integrate(i, n);
  });
  for (const Orbit& orbit : want) CHECK(fabs(orbit.y[1]) < 1e-5);  // three whole periods

  for (const auto kernel : {queue_kernel, voting_kernel}) {
    DeviceArray<Orbit> orbits(n);
    DeviceArray<int> owners(n), next(1);
    const double simulated = seconds([&] {
      OK(cudaMemsetAsync(next.data, 0, sizeof(int)));
      kernel<<<blocks, threads>>>(orbits.data, owners.data, next.data, n);
      OK(cudaDeviceSynchronize());
    });
    CHECK(!std::memcmp(orbits.read().data(), want.data(), n * sizeof(Orbit)));
    const std::vector<int> owner = owners.read();
    CHECK(std::set<int>(owner.begin(), owner.end()).size() == blocks * threads);  // all had a share
    std::printf("%s: %.1f times native\n", kernel == queue_kernel ? "work queue" : "vote per step",
                simulated / native);
  }
}
