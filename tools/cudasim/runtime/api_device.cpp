// Device selection, properties, errors and versions.
#include <cstdio>

#include "memory.h"
#include "streams.h"

namespace cudasim {
namespace {

cudaDeviceProp properties(const Device& device) {
  const Architecture& arch = config().arch;
  cudaDeviceProp p = {};
  std::snprintf(p.name, sizeof p.name, "cudasim sm_%d", arch.version);
  p.pciBusID = config().serials[device.id] + 1;
  p.uuid.bytes[15] = static_cast<char>(p.pciBusID);
  p.major = arch.version / 10;
  p.minor = arch.version % 10;
  p.multiProcessorCount = config().multiprocessors;
  p.totalGlobalMem = config().memory;
  p.totalConstMem = 64 << 10;
  p.l2CacheSize = 4 << 20;
  p.memoryBusWidth = 256;
  p.memPitch = 0x7fffffff;
  p.textureAlignment = p.surfaceAlignment = 512;
  p.warpSize = 32;
  p.regsPerBlock = p.regsPerMultiprocessor = kRegisterFile;
  p.maxThreadsPerBlock = p.maxThreadsDim[0] = p.maxThreadsDim[1] = kMaxBlockThreads;
  p.maxThreadsDim[2] = 64;
  p.maxGridSize[0] = 0x7fffffff;
  p.maxGridSize[1] = p.maxGridSize[2] = 65535;
  p.maxThreadsPerMultiProcessor = arch.threads;
  p.maxBlocksPerMultiProcessor = arch.blocks;
  p.sharedMemPerBlock = kDefaultSharedLimit;
  p.sharedMemPerBlockOptin = arch.shared_optin();
  p.sharedMemPerMultiprocessor = arch.shared;
  p.reservedSharedMemPerBlock = arch.reserved_shared_per_block;
  p.asyncEngineCount = 2;
  p.canMapHostMemory = p.concurrentKernels = p.unifiedAddressing = p.streamPrioritiesSupported =
      p.managedMemory = p.concurrentManagedAccess = p.cooperativeLaunch = p.hostRegisterSupported =
          p.memoryPoolsSupported = p.canUseHostPointerForRegisteredMem = 1;
  return p;
}

int attribute_value(const cudaDeviceProp& p, cudaDeviceAttr attribute) {
  switch (attribute) {
    case cudaDevAttrMaxThreadsPerBlock:
      return p.maxThreadsPerBlock;
    case cudaDevAttrMaxBlockDimX:
    case cudaDevAttrMaxBlockDimY:
    case cudaDevAttrMaxBlockDimZ:
      return p.maxThreadsDim[attribute - cudaDevAttrMaxBlockDimX];
    case cudaDevAttrMaxGridDimX:
    case cudaDevAttrMaxGridDimY:
    case cudaDevAttrMaxGridDimZ:
      return p.maxGridSize[attribute - cudaDevAttrMaxGridDimX];
    case cudaDevAttrMaxSharedMemoryPerBlock:
      return static_cast<int>(p.sharedMemPerBlock);
    case cudaDevAttrMaxSharedMemoryPerBlockOptin:
      return static_cast<int>(p.sharedMemPerBlockOptin);
    case cudaDevAttrMaxSharedMemoryPerMultiprocessor:
      return static_cast<int>(p.sharedMemPerMultiprocessor);
    case cudaDevAttrReservedSharedMemoryPerBlock:
      return static_cast<int>(p.reservedSharedMemPerBlock);
    case cudaDevAttrTotalConstantMemory:
      return static_cast<int>(p.totalConstMem);
    case cudaDevAttrWarpSize:
      return p.warpSize;
    case cudaDevAttrMaxPitch:
      return static_cast<int>(p.memPitch);
    case cudaDevAttrTextureAlignment:
      return static_cast<int>(p.textureAlignment);
    case cudaDevAttrMaxRegistersPerBlock:
      return p.regsPerBlock;
    case cudaDevAttrMaxRegistersPerMultiprocessor:
      return p.regsPerMultiprocessor;
    case cudaDevAttrMultiProcessorCount:
      return p.multiProcessorCount;
    case cudaDevAttrMaxThreadsPerMultiProcessor:
      return p.maxThreadsPerMultiProcessor;
    case cudaDevAttrMaxBlocksPerMultiprocessor:
      return p.maxBlocksPerMultiProcessor;
    case cudaDevAttrComputeCapabilityMajor:
      return p.major;
    case cudaDevAttrComputeCapabilityMinor:
      return p.minor;
    case cudaDevAttrL2CacheSize:
      return p.l2CacheSize;
    case cudaDevAttrGlobalMemoryBusWidth:
      return p.memoryBusWidth;
    case cudaDevAttrAsyncEngineCount:
      return p.asyncEngineCount;
    case cudaDevAttrPciBusId:
      return p.pciBusID;
    case cudaDevAttrSingleToDoublePrecisionPerfRatio:
      return config().arch.version == 80 ? 2 : p.major == 7 ? 32 : 64;
    case cudaDevAttrClockRate:
      return p.pciBusID - 1 == config().slow_serial ? 10000 : 1000000;
    case cudaDevAttrMemoryClockRate:
      return 1000000;
    case cudaDevAttrCanMapHostMemory:
    case cudaDevAttrCanUseHostPointerForRegisteredMem:
    case cudaDevAttrConcurrentKernels:
    case cudaDevAttrConcurrentManagedAccess:
    case cudaDevAttrCooperativeLaunch:
    case cudaDevAttrGpuOverlap:
    case cudaDevAttrHostRegisterSupported:
    case cudaDevAttrManagedMemory:
    case cudaDevAttrMemoryPoolsSupported:
    case cudaDevAttrStreamPrioritiesSupported:
    case cudaDevAttrUnifiedAddressing:
      return 1;
    case cudaDevAttrClusterLaunch:
    case cudaDevAttrComputeMode:
    case cudaDevAttrEccEnabled:
    case cudaDevAttrIntegrated:
    case cudaDevAttrKernelExecTimeout:
    case cudaDevAttrPageableMemoryAccess:
    case cudaDevAttrPciDeviceId:
    case cudaDevAttrPciDomainId:
    case cudaDevAttrTccDriver:
      return 0;
    default:
      fatal(format("unsupported attribute %d in cudaDeviceGetAttribute", attribute));
  }
}

size_t& limit_of(cudaLimit limit) {
  require(current_device().limits.count(limit), cudaErrorUnsupportedLimit);
  return current_device().limits[limit];
}

}  // namespace

extern "C" {

cudaError_t cudaPeekAtLastError() {
  const std::scoped_lock lock(runtime_mutex());
  const cudaError_t sticky = config().devices ? current_device().sticky : cudaSuccess;
  return sticky != cudaSuccess ? sticky : host_thread.last_error;
}

cudaError_t cudaGetLastError() {
  const cudaError_t error = cudaPeekAtLastError();
  host_thread.last_error = cudaSuccess;
  return error;
}

cudaError_t cudaRuntimeGetVersion(int* version) {
  if (!version) return cudaErrorInvalidValue;
  *version = CUDART_VERSION;
  return cudaSuccess;
}

cudaError_t cudaDriverGetVersion(int* version) { return cudaRuntimeGetVersion(version); }

cudaError_t cudaGetDeviceCount(int* count) {
  if (count) *count = 0;
  return query([&] { out(count) = config().devices; });
}

cudaError_t cudaGetDevice(int* id) {
  return query([&] { out(id) = host_thread.device; });
}

cudaError_t cudaSetDevice(int id) {
  return query([&] { host_thread.device = device(id).id; });
}

cudaError_t cudaInitDevice(int id, unsigned, unsigned) {
  return query([&] { device(id); });
}

cudaError_t cudaGetDeviceProperties(cudaDeviceProp* result, int id) {
  return query([&] { out(result) = properties(device(id)); });
}

cudaError_t cudaDeviceGetAttribute(int* value, cudaDeviceAttr attribute, int id) {
  return query([&] { out(value) = attribute_value(properties(device(id)), attribute); });
}

cudaError_t cudaDeviceGetPCIBusId(char* text, int size, int id) {
  return query([&] { std::snprintf(&out(text), size, "0000:%02X:00.0", properties(device(id)).pciBusID); });
}

cudaError_t cudaSetDeviceFlags(unsigned flags) {
  return api([&] { current_device().flags = flags; });
}

cudaError_t cudaGetDeviceFlags(unsigned* flags) {
  return api([&] { out(flags) = current_device().flags; });
}

cudaError_t cudaDeviceSetLimit(cudaLimit limit, size_t value) {
  return api([&] { limit_of(limit) = value; });
}

cudaError_t cudaDeviceGetLimit(size_t* value, cudaLimit limit) {
  return api([&] { out(value) = limit_of(limit); });
}

cudaError_t cudaDeviceSetCacheConfig(cudaFuncCache) {
  return api([] {});
}

cudaError_t cudaProfilerStart() { return cudaSuccess; }
cudaError_t cudaProfilerStop() { return cudaSuccess; }

cudaError_t cudaDeviceSynchronize() {
  return api([] {
    run_device(current_device());
    current_device().check();
  });
}

cudaError_t cudaDeviceReset() {
  return query([] {
    Device& device = current_device();
    run_device(device);
    destroy_streams(device);
    release_all(device);
    device = Device{device.id};
    host_thread.last_error = cudaSuccess;
  });
}

cudaError_t cudaDeviceCanAccessPeer(int* can, int id, int peer) {
  return query([&] { out(can) = &device(id) != &device(peer); });
}

cudaError_t cudaDeviceEnablePeerAccess(int peer, unsigned) {
  return api([&] {
    require(&device(peer) != &current_device(), cudaErrorInvalidDevice);
    require(current_device().peers.insert(peer).second, cudaErrorPeerAccessAlreadyEnabled);
  });
}

cudaError_t cudaDeviceDisablePeerAccess(int peer) {
  return api([&] {
    run_device(current_device());
    require(current_device().peers.erase(peer), cudaErrorPeerAccessNotEnabled);
  });
}

}  // extern "C"
}  // namespace cudasim
