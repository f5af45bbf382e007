#include <cuda_runtime_api.h>
#include <fmt/format.h>

#include <algorithm>

#include "engine/device/device.hpp"

namespace kamscan {
namespace {

/// Of MSM with a deviation vector, as `./dev budget` counts them.
constexpr double instructions_a_crossing = 171'000;

void estimate_speeds(GpuSpecification& gpu, const cudaDeviceProp& properties, bool single) {
  // The units of a multiprocessor, from the table of throughputs in NVIDIA's programming guide.
  const int capability = 10 * properties.major + properties.minor;
  const double single_units = capability == 60 || (capability >= 70 && capability <= 80) ? 64 : 128;
  const double units = single ? single_units : single_units / gpu.single_to_double;
  // Few warps of these kernels fit a multiprocessor, which leaves half of many units idle.
  const double use = units >= 16 ? 0.5 : 0.9;
  gpu.speed = use * units * properties.multiProcessorCount * gpu.hertz / instructions_a_crossing;
  gpu.orbit_speed = gpu.hertz / std::max(properties.warpSize / units, 2.0) / instructions_a_crossing;
}

}  // namespace

CudaSupport cuda_support() {
  int count = 0;
  const cudaError_t error = cudaGetDeviceCount(&count);
  int driver = 0;
  const bool has_driver = cudaDriverGetVersion(&driver) == cudaSuccess && driver != 0;
  if (error == cudaSuccess && count > 0) return {count, {}, driver, CUDART_VERSION};
  if (error == cudaSuccess || error == cudaErrorNoDevice) {
    return {0, "no CUDA GPU is visible; check nvidia-smi and CUDA_VISIBLE_DEVICES"};
  }
  if (!has_driver) return {0, "no NVIDIA driver is installed"};
  if (error == cudaErrorInsufficientDriver) {
    return {0, fmt::format(
                   "the NVIDIA driver supports CUDA {}.{}, but this kamscan was built with {}.{}; update the "
                   "driver, or build with an older toolkit",
                   driver / 1000, driver % 1000 / 10, CUDART_VERSION / 1000, CUDART_VERSION % 1000 / 10)};
  }
  return {0, fmt::format("CUDA does not start: {}; check nvidia-smi", cudaGetErrorString(error))};
}

std::vector<GpuSpecification> gpu_specifications(bool single) {
  std::vector<GpuSpecification> gpus;
  const int count = cuda_support().devices;
  for (int ordinal = 0; ordinal < count; ++ordinal) {
    cudaDeviceProp properties{};
    int kilohertz = 0;
    int ratio = 0;
    if (cudaGetDeviceProperties(&properties, ordinal) != cudaSuccess ||
        cudaDeviceGetAttribute(&kilohertz, cudaDevAttrClockRate, ordinal) != cudaSuccess ||
        cudaDeviceGetAttribute(&ratio, cudaDevAttrSingleToDoublePrecisionPerfRatio, ordinal) != cudaSuccess) {
      continue;
    }
    GpuSpecification gpu{ordinal, {}};
    for (const char byte : properties.uuid.bytes)
      gpu.uuid += fmt::format("{:02x}", static_cast<unsigned char>(byte));
    gpu.hertz = 1e3 * std::max(kilohertz, 1);
    gpu.single_to_double = std::max(ratio, 1);
    estimate_speeds(gpu, properties, single);
    gpus.push_back(gpu);
  }
  return gpus;
}

}  // namespace kamscan
