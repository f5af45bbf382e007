// Launches, kernel attributes and occupancy.
#include <algorithm>
#include <cstring>

#include "grid.h"
#include "streams.h"

namespace cudasim {
namespace {

size_t round_up(size_t value, size_t unit) { return (value + unit - 1) / unit * unit; }

// Registers are handed out per warp, in units of 256, from four equal partitions.
int warps_that_fit(const SimKernel& code) {
  return static_cast<int>(kRegisterFile / 4 / round_up(code.registers * 32, 256) * 4);
}

int max_block_threads(const SimKernel& code) {
  return std::min({static_cast<int>(code.max_threads), kMaxBlockThreads, 32 * warps_that_fit(code)});
}

int blocks_per_sm(Kernel& kernel, int threads, size_t dynamic_shared) {
  const Architecture& arch = config().arch;
  if (threads > kMaxBlockThreads || dynamic_shared > kernel.max_dynamic_shared(current_device())) return 0;
  const int warps = (threads + 31) / 32;
  const size_t shared =
      round_up(kernel.code().static_shared + dynamic_shared + arch.reserved_shared_per_block, 128);
  return std::min({arch.blocks, arch.threads / 32 / warps, warps_that_fit(kernel.code()) / warps,
                   shared ? static_cast<int>(arch.shared / shared) : arch.blocks});
}

void check_launch(Launch& launch, const Stream& stream) {
  const auto refuse = [&](cudaError_t code, const std::string& why) {
    reject(code, "launch of " + demangle(launch.kernel.name) + ": " + why);
  };
  const SimKernel& code = launch.kernel.code();
  const dim3 g = launch.grid, b = launch.block;
  const u64 threads = static_cast<u64>(b.x) * b.y * b.z;
  if (!g.x || !g.y || !g.z || g.x > 0x7fffffff || g.y > 65535 || g.z > 65535)
    refuse(cudaErrorInvalidConfiguration, format("invalid grid (%u,%u,%u)", g.x, g.y, g.z));
  if (!threads || b.z > 64 || std::max<u64>({b.x, b.y, threads}) > kMaxBlockThreads)
    refuse(cudaErrorInvalidConfiguration, format("invalid block (%u,%u,%u)", b.x, b.y, b.z));
  if (threads > code.max_threads)
    refuse(cudaErrorInvalidValue,
           format("%lu threads exceed its launch bound of %u", threads, code.max_threads));
  if (static_cast<int>(threads) > max_block_threads(code))
    refuse(cudaErrorLaunchOutOfResources,
           format("%lu threads of %u registers do not fit", threads, code.registers));
  if (launch.dynamic_shared > launch.kernel.max_dynamic_shared(launch.device))
    refuse(cudaErrorInvalidValue,
           format("%zu bytes of dynamic shared memory are too many", launch.dynamic_shared));
  if (code.params_size > 32764) refuse(cudaErrorInvalidValue, "its parameters exceed 32764 bytes");
  if (&stream.device != &launch.device)
    refuse(cudaErrorInvalidResourceHandle,
           format("the stream is device %d's, but device %d is current", stream.device.id, launch.device.id));
  launch.blocks_per_sm = blocks_per_sm(launch.kernel, static_cast<int>(threads), launch.dynamic_shared);
  if (!launch.blocks_per_sm)
    refuse(cudaErrorLaunchOutOfResources, "a block does not fit on a multiprocessor");
  if (launch.cooperative &&
      static_cast<u64>(g.x) * g.y * g.z > static_cast<u64>(launch.blocks_per_sm) * config().multiprocessors)
    refuse(cudaErrorCooperativeLaunchTooLarge, "its blocks cannot all be resident");
}

cudaError_t launch_kernel(const void* function, dim3 grid, dim3 block, void** arguments, size_t shared,
                          cudaStream_t handle, bool cooperative) {
  return api([&] {
    Launch launch{find_kernel(function), current_device(), grid, block, shared, 0, cooperative, {}, {}};
    Stream& stream = find_stream(handle);
    check_launch(launch, stream);
    const SimKernel& code = launch.kernel.code();
    launch.params.resize(code.params_size);
    for (u32 i = 0; i < code.param_count; ++i)
      std::memcpy(&launch.params[code.params[i].offset], arguments[i], code.params[i].size);
    for (u32 i = 0; i < code.symbol_count; ++i) {
      const AllocationPtr variable = launch.kernel.module.variable(code.symbols[i], launch.device);
      launch.symbols.push_back({variable->address, variable->host});
    }
    static long launches;
    stream.enqueue([launch = std::move(launch), fail = ++launches == config().fail_launch]() mutable {
      if (!fail) return Grid(launch).run();
      raise_sticky(launch.device, cudaErrorLaunchFailure,
                   "injected failure of " + demangle(launch.kernel.name));
    });
  });
}

// <<<...>>> pushes its configuration before evaluating arguments, which may launch in turn.
struct CallConfiguration {
  dim3 grid, block;
  size_t shared = 0;
  cudaStream_t stream = nullptr;
};
thread_local CallConfiguration configurations[16];
thread_local size_t configuration_count;

}  // namespace

extern "C" {

unsigned __cudaPushCallConfiguration(dim3 grid, dim3 block, size_t shared, cudaStream_t stream) {
  if (configuration_count == std::size(configurations)) fatal("launches nested too deeply");
  configurations[configuration_count++] = {grid, block, shared, stream};
  return 0;
}

cudaError_t __cudaPopCallConfiguration(dim3* grid, dim3* block, size_t* shared, cudaStream_t* stream) {
  if (!configuration_count) return host_thread.last_error = cudaErrorMissingConfiguration;
  const CallConfiguration& c = configurations[--configuration_count];
  *grid = c.grid, *block = c.block, *shared = c.shared, *stream = c.stream;
  return cudaSuccess;
}

cudaError_t __cudaLaunchKernel(cudaKernel_t kernel, dim3 grid, dim3 block, void** arguments, size_t shared,
                               cudaStream_t stream) {
  return launch_kernel(kernel, grid, block, arguments, shared, stream, false);
}

cudaError_t cudaLaunchKernel(const void* function, dim3 grid, dim3 block, void** arguments, size_t shared,
                             cudaStream_t stream) {
  return launch_kernel(function, grid, block, arguments, shared, stream, false);
}

cudaError_t cudaLaunchCooperativeKernel(const void* function, dim3 grid, dim3 block, void** arguments,
                                        size_t shared, cudaStream_t stream) {
  return launch_kernel(function, grid, block, arguments, shared, stream, true);
}

cudaError_t cudaLaunchKernelExC(const cudaLaunchConfig_t* c, const void* function, void** arguments) {
  bool cooperative = false;
  for (const cudaLaunchAttribute* a = c->attrs; a < c->attrs + c->numAttrs; ++a) {
    if (a->id == cudaLaunchAttributeCooperative)
      cooperative = a->val.cooperative;
    else if (a->id != cudaLaunchAttributeIgnore && a->id != cudaLaunchAttributePriority &&
             a->id != cudaLaunchAttributeProgrammaticStreamSerialization)
      fatal(format("unsupported launch attribute %d in cudaLaunchKernelExC", a->id));
  }
  return launch_kernel(function, c->gridDim, c->blockDim, arguments, c->dynamicSmemBytes, c->stream,
                       cooperative);
}

cudaError_t cudaGetKernel(cudaKernel_t* kernel, const void* function) {
  return api([&] {
    find_kernel(function);
    out(kernel) = static_cast<cudaKernel_t>(const_cast<void*>(function));
  });
}

cudaError_t cudaFuncGetName(const char** name, const void* function) {
  return api([&] { out(name) = find_kernel(function).name.c_str(); });
}

cudaError_t cudaFuncGetAttributes(cudaFuncAttributes* attributes, const void* function) {
  return api([&] {
    Kernel& kernel = find_kernel(function);
    cudaFuncAttributes& a = out(attributes) = {};
    a.sharedSizeBytes = kernel.code().static_shared;
    a.localSizeBytes = kernel.code().frame_bytes;
    a.numRegs = static_cast<int>(kernel.code().registers);
    a.maxThreadsPerBlock = max_block_threads(kernel.code());
    a.ptxVersion = kernel.module.ptx().version;
    a.binaryVersion = config().arch.version;
    a.maxDynamicSharedSizeBytes = static_cast<int>(kernel.max_dynamic_shared(current_device()));
    a.preferredShmemCarveout = cudaSharedmemCarveoutDefault;
  });
}

cudaError_t cudaFuncSetAttribute(const void* function, cudaFuncAttribute attribute, int value) {
  return api([&] {
    Kernel& kernel = find_kernel(function);
    if (attribute == cudaFuncAttributeMaxDynamicSharedMemorySize) {
      require(value >= 0 && value + kernel.code().static_shared <= config().arch.shared_optin());
      kernel.dynamic_shared_limit[host_thread.device] = value;
    } else if (attribute != cudaFuncAttributePreferredSharedMemoryCarveout) {
      fatal(format("unsupported attribute %d in cudaFuncSetAttribute", attribute));
    }
  });
}

cudaError_t cudaFuncSetCacheConfig(const void* function, cudaFuncCache) {
  return api([&] { find_kernel(function); });
}

cudaError_t cudaOccupancyMaxActiveBlocksPerMultiprocessor(int* blocks, const void* function, int threads,
                                                          size_t shared) {
  return api([&] {
    require(threads > 0);
    out(blocks) = blocks_per_sm(find_kernel(function), threads, shared);
  });
}

cudaError_t cudaOccupancyMaxActiveBlocksPerMultiprocessorWithFlags(int* blocks, const void* function,
                                                                   int threads, size_t shared, unsigned) {
  return cudaOccupancyMaxActiveBlocksPerMultiprocessor(blocks, function, threads, shared);
}

}  // extern "C"

PER_THREAD(__cudaLaunchKernel, _ptsz);
PER_THREAD(cudaLaunchKernel, _ptsz);
PER_THREAD(cudaLaunchCooperativeKernel, _ptsz);
PER_THREAD(cudaLaunchKernelExC, _ptsz);

}  // namespace cudasim
