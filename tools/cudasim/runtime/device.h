// Per-device state, and the wrapper every runtime call runs in.
#pragma once
#include <map>
#include <mutex>
#include <set>

#include "config.h"
#include "report.h"

namespace cudasim {

// Global state is never destroyed: programs call the runtime from their own static destructors.
template <class T>
T& global() {
  static T* const instance = new T;
  return *instance;
}

struct Device {
  int id = 0;
  cudaError_t sticky = cudaSuccess;
  size_t memory_used = 0;
  unsigned flags = 0;
  std::set<int> peers = {};
  std::map<cudaLimit, size_t> limits = {
      {cudaLimitStackSize, 1024}, {cudaLimitPrintfFifoSize, 1 << 20}, {cudaLimitMallocHeapSize, 8 << 20}};

  void check() const { require(sticky == cudaSuccess, sticky); }
};

struct HostThread {
  int device = 0;
  cudaError_t last_error = cudaSuccess;
  bool per_thread_stream = false;  // inside a _ptsz or _ptds call
};
inline thread_local HostThread host_thread;

Device& device(int id);
inline Device& current_device() { return device(host_thread.device); }

// Fails if there is no device, or in the forked child of a process that has used one.
void initialise();
bool is_in_use();

// Reports a fault and makes it the result of every later call on the device.
void raise_sticky(Device& device, cudaError_t code, const std::string& message);

// One lock serialises all calls, and with them all kernels.
using Lock = std::scoped_lock<std::recursive_mutex>;
inline std::recursive_mutex& runtime_mutex() { return global<std::recursive_mutex>(); }

// Runs a call that works even after a fault.
template <class Body>
cudaError_t query(Body body) {
  const std::scoped_lock lock(runtime_mutex());
  try {
    initialise();
    body();
    return cudaSuccess;
  } catch (const Failure& failure) {
    if (failure.code != cudaErrorNotReady) host_thread.last_error = failure.code;
    return failure.code;
  }
}

// Runs a call that needs a healthy current device.
template <class Body>
cudaError_t api(Body body) {
  return query([&] {
    current_device().check();
    body();
  });
}

template <class T>
T& out(T* pointer) {
  require(pointer);
  return *pointer;
}

// Exports `name` + `suffix`, the variant for which stream 0 is the calling thread's own stream.
template <auto Function>
struct PerThread;
template <class... Arguments, cudaError_t (*Function)(Arguments...)>
struct PerThread<Function> {
  static cudaError_t call(Arguments... arguments) {
    host_thread.per_thread_stream = true;
    const cudaError_t result = Function(arguments...);
    host_thread.per_thread_stream = false;
    return result;
  }
};
#define PER_THREAD(name, suffix)                                                                         \
  extern "C" {                                                                                           \
  __attribute__((used, visibility("hidden"))) auto* target_##name = PerThread<name>::call;               \
  }                                                                                                      \
  asm(".pushsection .text; .globl " #name #suffix "; .type " #name #suffix ", @function; " #name #suffix \
      ": jmp *target_" #name "(%rip); .popsection")

}  // namespace cudasim
