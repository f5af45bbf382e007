#include "kernels/cuda/peak.hpp"
#include "kernels/math/peak.hpp"

namespace kamscan::kernel {
namespace {

__global__ void keep_busy(double seed, int rounds, double* sink) {
  const double result = multiply_and_add(seed, rounds);
  if (result < 0) *sink = result;  // never, but the compiler cannot know
}

}  // namespace

int launch_peak(int blocks, int rounds, void* stream) {
  keep_busy<<<blocks, peak_block_size, 0, static_cast<cudaStream_t>(stream)>>>(0.5, rounds, nullptr);
  return cudaGetLastError();
}

}  // namespace kamscan::kernel
