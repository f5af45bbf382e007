#include "modules.h"

#include <cstring>
#include <deque>

#include "translate.h"

namespace cudasim {
namespace {

struct Registry {
  // Queued launches point into these, so they outlive the library that registered them.
  std::deque<Module> modules;
  std::deque<Kernel> kernels;
  std::map<const void*, Kernel*> by_function;
  std::map<const void*, std::pair<Module*, std::string>> by_variable;
};

Module& module_of(void** handle) { return *reinterpret_cast<Module*>(handle); }

}  // namespace

const PtxImage& Module::ptx() {
  if (!ptx_.version) ptx_ = find_ptx(fatbin_, config().arch.version);
  if (!ptx_.version)
    reject(cudaErrorNoKernelImageForDevice,
           format("the program embeds no PTX for compute_%d or older", config().arch.version));
  return ptx_;
}

AllocationPtr Module::variable(const std::string& name, Device& device) {
  if (!variables_) variables_ = load_variables(ptx());
  const SimVariable* v = variables_;
  while (v->name && v->name != name) ++v;
  require(v->name, cudaErrorInvalidSymbol);

  AllocationPtr& instance = instances_[{name, v->managed ? -1 : device.id}];
  if (instance && instance->live) return instance;
  instance = allocate(v->managed    ? Kind::managed
                      : v->constant ? Kind::constant
                                    : Kind::device,
                      device, v->size, true);
  std::memset(instance->host, 0, v->size);
  std::memcpy(instance->host, v->initial, v->initial_size);
  for (const SimRelocation* r = v->relocations; r < v->relocations + v->relocation_count; ++r) {
    const u64 address = variable(r->target, device)->address + r->addend;
    std::memcpy(instance->host + r->offset, &address, sizeof address);
  }
  return instance;
}

const SimKernel& Kernel::code() {
  if (!loaded) loaded = load_kernel(module.ptx(), name);
  return *loaded;
}

size_t Kernel::max_dynamic_shared(const Device& device) {
  const auto set = dynamic_shared_limit.find(device.id);
  return set != dynamic_shared_limit.end() ? set->second : kDefaultSharedLimit - code().static_shared;
}

bool has_modules() { return !global<Registry>().modules.empty(); }

Kernel& find_kernel(const void* function) {
  const auto found = global<Registry>().by_function.find(function);
  require(found != global<Registry>().by_function.end(), cudaErrorInvalidDeviceFunction);
  return *found->second;
}

AllocationPtr find_symbol(const void* host_variable, Device& device) {
  const auto found = global<Registry>().by_variable.find(host_variable);
  require(found != global<Registry>().by_variable.end(), cudaErrorInvalidSymbol);
  return found->second.first->variable(found->second.second, device);
}

// The calls nvcc generates around a program's start and end.
extern "C" {

void** __cudaRegisterFatBinary(void* fatbin) {
  const std::scoped_lock lock(runtime_mutex());
  return reinterpret_cast<void**>(&global<Registry>().modules.emplace_back(fatbin));
}

void __cudaRegisterFatBinaryEnd(void**) {}

// Nothing to undo: a library loaded later at the same address overwrites the stale entries.
void __cudaUnregisterFatBinary(void**) {}

void __cudaRegisterFunction(void** handle, const char* stub, char*, const char* name, int, uint3*, uint3*,
                            dim3*, dim3*, int*) {
  const std::scoped_lock lock(runtime_mutex());
  auto& registry = global<Registry>();
  Kernel* kernel = &registry.kernels.emplace_back(Kernel{module_of(handle), name});
  registry.by_function[stub] = kernel;
}

void __cudaRegisterVar(void** handle, char* host_variable, char*, const char* name, int, size_t, int, int) {
  const std::scoped_lock lock(runtime_mutex());
  global<Registry>().by_variable[host_variable] = {&module_of(handle), name};
}

void __cudaRegisterManagedVar(void** handle, void** pointer, char*, const char* name, int, size_t, int, int) {
  const std::scoped_lock lock(runtime_mutex());
  module_of(handle).managed_pointers[pointer] = name;
}

char __cudaInitModule(void** handle) {
  return cudaSuccess == query([&] {
           Module& module = module_of(handle);
           for (const auto& [pointer, name] : module.managed_pointers) {
             *pointer = module.variable(name, current_device())->host;
             global<Registry>().by_variable[*pointer] = {&module, name};
           }
         });
}

// nvcc's launch stubs ask once and keep the answer, so this must work without a device too.
cudaError_t __cudaGetKernel(cudaKernel_t* kernel, const void* function) {
  *kernel = static_cast<cudaKernel_t>(const_cast<void*>(function));
  return cudaSuccess;
}

}  // extern "C"
}  // namespace cudasim
