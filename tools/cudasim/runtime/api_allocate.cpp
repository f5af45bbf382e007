// Allocating, freeing and inspecting memory.
#include "modules.h"
#include "streams.h"

namespace cudasim {
namespace {

void allocate_for_program(void** pointer, Kind kind, Device& device, size_t size) {
  out(pointer) = nullptr;
  if (!size) return;
  static long allocations;
  if (++allocations == config().fail_allocation)
    reject(cudaErrorMemoryAllocation, "injected allocation failure");
  if (kind == Kind::device && size > config().memory - device.memory_used)
    run_device(device);  // queued frees
  *pointer = reinterpret_cast<void*>(allocate(kind, device, size)->address);
}

AllocationPtr to_free(const char* call, void* pointer, Kind kind, Kind other_kind) {
  const AllocationPtr a = find_allocation(reinterpret_cast<u64>(pointer));
  if (!a || a->address != reinterpret_cast<u64>(pointer) || a->is_variable || a->free_queued ||
      (a->kind != kind && a->kind != other_kind))
    reject(cudaErrorInvalidValue,
           format("invalid %s: ", call) + describe_address(reinterpret_cast<u64>(pointer)));
  return a;
}

AllocationPtr host_allocation(const void* pointer) {
  const AllocationPtr a = find_allocation(reinterpret_cast<u64>(pointer));
  require(a && !a->on_device());
  return a;
}

}  // namespace

extern "C" {

cudaError_t cudaMalloc(void** pointer, size_t size) {
  return api([&] { allocate_for_program(pointer, Kind::device, current_device(), size); });
}

cudaError_t cudaMallocAsync(void** pointer, size_t size, cudaStream_t stream) {
  return api([&] { allocate_for_program(pointer, Kind::device, find_stream(stream).device, size); });
}

cudaError_t cudaMallocPitch(void** pointer, size_t* pitch, size_t width, size_t height) {
  return api([&] {
    out(pitch) = (width + 511) / 512 * 512;
    allocate_for_program(pointer, Kind::device, current_device(), *pitch * height);
  });
}

cudaError_t cudaMallocManaged(void** pointer, size_t size, unsigned) {
  return api([&] { allocate_for_program(pointer, Kind::managed, current_device(), size); });
}

cudaError_t cudaHostAlloc(void** pointer, size_t size, unsigned) {
  return api([&] { allocate_for_program(pointer, Kind::pinned, current_device(), size); });
}

cudaError_t cudaMallocHost(void** pointer, size_t size) {
  return cudaHostAlloc(pointer, size, cudaHostAllocDefault);
}

cudaError_t cudaHostRegister(void* pointer, size_t size, unsigned) {
  return api([&] {
    require(pointer && size);
    register_host_range(current_device(), pointer, size);
  });
}

cudaError_t cudaFree(void* pointer) {
  return api([&] {
    if (!pointer) return;
    const AllocationPtr allocation = to_free("cudaFree", pointer, Kind::device, Kind::managed);
    run_device(device(allocation->device));
    run_device(current_device());
    release(allocation);
    current_device().check();
  });
}

cudaError_t cudaFreeAsync(void* pointer, cudaStream_t stream) {
  return api([&] {
    if (!pointer) return;
    const AllocationPtr allocation = to_free("cudaFreeAsync", pointer, Kind::device, Kind::device);
    find_stream(stream).enqueue([allocation] { release(allocation); });
    allocation->free_queued = true;
  });
}

cudaError_t cudaFreeHost(void* pointer) {
  return api([&] {
    if (!pointer) return;
    const AllocationPtr allocation = to_free("cudaFreeHost", pointer, Kind::pinned, Kind::pinned);
    run_all_devices();
    release(allocation);
  });
}

cudaError_t cudaHostUnregister(void* pointer) {
  return api([&] {
    const AllocationPtr a = find_allocation(reinterpret_cast<u64>(pointer));
    require(a && a->kind == Kind::registered && a->address == reinterpret_cast<u64>(pointer),
            cudaErrorHostMemoryNotRegistered);
    run_all_devices();
    release(a);
  });
}

cudaError_t cudaHostGetDevicePointer(void** result, void* pointer, unsigned) {
  return api([&] {
    host_allocation(pointer);
    out(result) = pointer;
  });
}

cudaError_t cudaMemPrefetchAsync(const void* pointer, size_t, cudaMemLocation, unsigned,
                                 cudaStream_t stream) {
  return api([&] {
    require(host_allocation(pointer)->kind == Kind::managed);
    find_stream(stream);
  });
}

cudaError_t cudaMemAdvise(const void* pointer, size_t, cudaMemoryAdvise, cudaMemLocation) {
  return api([&] { require(host_allocation(pointer)->kind == Kind::managed); });
}

// Freed memory returns to the device at once, so a pool has nothing to keep or to trim.
cudaError_t cudaDeviceGetDefaultMemPool(cudaMemPool_t* pool, int id) {
  return api([&] { out(pool) = reinterpret_cast<cudaMemPool_t>(&device(id)); });
}

cudaError_t cudaMemPoolSetAttribute(cudaMemPool_t pool, cudaMemPoolAttr, void* value) {
  return api([&] { require(pool && value); });
}

cudaError_t cudaMemPoolTrimTo(cudaMemPool_t pool, size_t) {
  return api([&] { require(pool); });
}

cudaError_t cudaMemGetInfo(size_t* available, size_t* total) {
  return api([&] {
    if (available) *available = config().memory - current_device().memory_used;
    if (total) *total = config().memory;
  });
}

cudaError_t cudaPointerGetAttributes(cudaPointerAttributes* attributes, const void* pointer) {
  return api([&] {
    cudaPointerAttributes& result = out(attributes) = {};
    const AllocationPtr a = find_allocation(reinterpret_cast<u64>(pointer));
    result.device = a ? a->device : cudaInvalidDeviceId;
    result.type = !a                         ? cudaMemoryTypeUnregistered
                  : a->on_device()           ? cudaMemoryTypeDevice
                  : a->kind == Kind::managed ? cudaMemoryTypeManaged
                                             : cudaMemoryTypeHost;
    if (a) result.devicePointer = const_cast<void*>(pointer);
    if (!a || !a->on_device()) result.hostPointer = const_cast<void*>(pointer);
  });
}

cudaError_t cudaGetSymbolAddress(void** pointer, const void* symbol) {
  return api([&] { out(pointer) = reinterpret_cast<void*>(find_symbol(symbol, current_device())->address); });
}

cudaError_t cudaGetSymbolSize(size_t* size, const void* symbol) {
  return api([&] { out(size) = find_symbol(symbol, current_device())->size; });
}

}  // extern "C"

PER_THREAD(cudaMallocAsync, _ptsz);
PER_THREAD(cudaFreeAsync, _ptsz);
PER_THREAD(cudaMemPrefetchAsync, _ptsz);

}  // namespace cudasim
