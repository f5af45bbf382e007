// Copies and fills, each as asynchronous as a real runtime makes it.
#include <cstring>

#include "modules.h"
#include "stats.h"
#include "streams.h"

namespace cudasim {
namespace {

enum class Side { host, device, either };
enum class Call { blocking, async };

struct Shape {
  size_t width, height = 1;
  size_t extent(size_t pitch) const { return pitch * (height - 1) + width; }
};

// One end of a transfer, checked against the allocation it points into.
struct End {
  AllocationPtr allocation;  // null for pageable host memory
  u8* bytes;
  size_t pitch;

  End(const char* role, const void* pointer, size_t row_bytes, Shape shape, Side side)
      : allocation(find_allocation(reinterpret_cast<u64>(pointer))),
        bytes(static_cast<u8*>(const_cast<void*>(pointer))),
        pitch(row_bytes) {
    const u64 address = reinterpret_cast<u64>(pointer);
    const auto refuse = [&](const char* problem) {
      reject(cudaErrorInvalidValue,
             format("%s of %zu bytes %s: ", role, shape.extent(pitch), problem) + describe_address(address));
    };
    require(shape.width <= pitch, cudaErrorInvalidPitchValue);
    if (!allocation && (!pointer || side == Side::device || find_near(address))) refuse("is not valid");
    if (!allocation) return;
    if (side == Side::host && on_device()) refuse("should be host memory");
    if (shape.extent(pitch) > allocation->address + allocation->size - address)
      refuse("overruns its allocation");
    bytes = allocation->at(address);
  }

  bool on_device() const { return allocation && allocation->on_device(); }
};

void copy(void* to_pointer, size_t to_pitch, const void* from_pointer, size_t from_pitch, Shape shape,
          cudaMemcpyKind kind, cudaStream_t handle, Call call) {
  require(kind >= 0 && kind <= cudaMemcpyDefault, cudaErrorInvalidMemcpyDirection);
  Stream& stream = find_stream(handle);
  if (!shape.width || !shape.height) return;
  const auto side = [&](int bit) {
    return kind == cudaMemcpyDefault ? Side::either : kind & bit ? Side::device : Side::host;
  };
  const End to("copy destination", to_pointer, to_pitch, shape, side(cudaMemcpyHostToDevice));
  const End from("copy source", from_pointer, from_pitch, shape, side(cudaMemcpyDeviceToHost));

  if (to.on_device() != from.on_device()) {
    const bool pinned = to.allocation && from.allocation;
    (pinned ? host_stats().pinned_bytes : host_stats().pageable_bytes) += shape.width * shape.height;
  }

  // Pageable memory is read, or written, before even an async call returns.
  const bool waits = !to.allocation || (call == Call::blocking && !(to.on_device() && from.on_device()));
  std::vector<u8> staged;
  if (!from.allocation && !waits) staged.assign(from.bytes, from.bytes + shape.extent(from.pitch));
  const Mark done = stream.enqueue([to, from, shape, staged = std::move(staged)] {
    const u8* source = staged.empty() ? from.bytes : staged.data();
    for (size_t row = 0; row < shape.height; ++row)
      std::memmove(to.bytes + row * to.pitch, source + row * from.pitch, shape.width);
  });
  if (waits) done.wait();
}

void copy(void* to, const void* from, size_t size, cudaMemcpyKind kind, cudaStream_t stream, Call call) {
  copy(to, size, from, size, {size}, kind, stream, call);
}

// Even cudaMemset returns before device memory is filled.
void fill(void* pointer, size_t pitch, int value, Shape shape, cudaStream_t handle, Call call) {
  Stream& stream = find_stream(handle);
  if (!shape.width || !shape.height) return;
  const End to("memset", pointer, pitch, shape, Side::device);
  const Mark done = stream.enqueue([=] {
    for (size_t row = 0; row < shape.height; ++row) std::memset(to.bytes + row * pitch, value, shape.width);
  });
  if (call == Call::blocking && !to.on_device()) done.wait();
}

void* within_symbol(const void* symbol, size_t offset, size_t size) {
  const AllocationPtr variable = find_symbol(symbol, current_device());
  if (offset > variable->size || size > variable->size - offset)
    reject(cudaErrorInvalidValue,
           format("%zu bytes at offset %zu overrun ", size, offset) + variable->describe());
  return reinterpret_cast<void*>(variable->address + offset);
}

}  // namespace

extern "C" {

cudaError_t cudaMemcpy(void* to, const void* from, size_t size, cudaMemcpyKind kind) {
  return api([&] { copy(to, from, size, kind, nullptr, Call::blocking); });
}

cudaError_t cudaMemcpyAsync(void* to, const void* from, size_t size, cudaMemcpyKind kind,
                            cudaStream_t stream) {
  return api([&] { copy(to, from, size, kind, stream, Call::async); });
}

cudaError_t cudaMemcpy2D(void* to, size_t to_pitch, const void* from, size_t from_pitch, size_t width,
                         size_t height, cudaMemcpyKind kind) {
  return api([&] { copy(to, to_pitch, from, from_pitch, {width, height}, kind, nullptr, Call::blocking); });
}

cudaError_t cudaMemcpy2DAsync(void* to, size_t to_pitch, const void* from, size_t from_pitch, size_t width,
                              size_t height, cudaMemcpyKind kind, cudaStream_t stream) {
  return api([&] { copy(to, to_pitch, from, from_pitch, {width, height}, kind, stream, Call::async); });
}

cudaError_t cudaMemcpyPeer(void* to, int to_device, const void* from, int from_device, size_t size) {
  return api([&] {
    run_device(device(to_device));
    run_device(device(from_device));
    copy(to, from, size, cudaMemcpyDeviceToDevice, nullptr, Call::blocking);
    run_device(current_device());
  });
}

cudaError_t cudaMemcpyPeerAsync(void* to, int, const void* from, int, size_t size, cudaStream_t stream) {
  return cudaMemcpyAsync(to, from, size, cudaMemcpyDeviceToDevice, stream);
}

cudaError_t cudaMemcpyToSymbol(const void* symbol, const void* from, size_t size, size_t offset,
                               cudaMemcpyKind kind) {
  return api([&] { copy(within_symbol(symbol, offset, size), from, size, kind, nullptr, Call::blocking); });
}

cudaError_t cudaMemcpyToSymbolAsync(const void* symbol, const void* from, size_t size, size_t offset,
                                    cudaMemcpyKind kind, cudaStream_t stream) {
  return api([&] { copy(within_symbol(symbol, offset, size), from, size, kind, stream, Call::async); });
}

cudaError_t cudaMemcpyFromSymbol(void* to, const void* symbol, size_t size, size_t offset,
                                 cudaMemcpyKind kind) {
  return api([&] { copy(to, within_symbol(symbol, offset, size), size, kind, nullptr, Call::blocking); });
}

cudaError_t cudaMemcpyFromSymbolAsync(void* to, const void* symbol, size_t size, size_t offset,
                                      cudaMemcpyKind kind, cudaStream_t stream) {
  return api([&] { copy(to, within_symbol(symbol, offset, size), size, kind, stream, Call::async); });
}

cudaError_t cudaMemset(void* pointer, int value, size_t size) {
  return api([&] { fill(pointer, size, value, {size}, nullptr, Call::blocking); });
}

cudaError_t cudaMemsetAsync(void* pointer, int value, size_t size, cudaStream_t stream) {
  return api([&] { fill(pointer, size, value, {size}, stream, Call::async); });
}

cudaError_t cudaMemset2D(void* pointer, size_t pitch, int value, size_t width, size_t height) {
  return api([&] { fill(pointer, pitch, value, {width, height}, nullptr, Call::blocking); });
}

cudaError_t cudaMemset2DAsync(void* pointer, size_t pitch, int value, size_t width, size_t height,
                              cudaStream_t stream) {
  return api([&] { fill(pointer, pitch, value, {width, height}, stream, Call::async); });
}

}  // extern "C"

PER_THREAD(cudaMemcpy, _ptds);
PER_THREAD(cudaMemcpyAsync, _ptsz);
PER_THREAD(cudaMemcpy2D, _ptds);
PER_THREAD(cudaMemcpy2DAsync, _ptsz);
PER_THREAD(cudaMemcpyToSymbol, _ptds);
PER_THREAD(cudaMemcpyToSymbolAsync, _ptsz);
PER_THREAD(cudaMemcpyFromSymbol, _ptds);
PER_THREAD(cudaMemcpyFromSymbolAsync, _ptsz);
PER_THREAD(cudaMemset, _ptds);
PER_THREAD(cudaMemsetAsync, _ptsz);
PER_THREAD(cudaMemset2D, _ptds);
PER_THREAD(cudaMemset2DAsync, _ptsz);

}  // namespace cudasim
