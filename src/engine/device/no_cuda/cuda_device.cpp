#include "engine/device/device.hpp"
#include "kamscan/error.hpp"

namespace kamscan {

CudaSupport cuda_support() {
  return {0, "this kamscan was built without CUDA; put nvcc on PATH and build it again"};
}

std::vector<GpuSpecification> gpu_specifications(bool /*single*/) { return {}; }

std::unique_ptr<Device> open_cuda(int /*ordinal*/, int /*streams*/, bool /*single*/) {
  throw Failure(cuda_support().obstacle);
}

}  // namespace kamscan
