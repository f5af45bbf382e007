#include "engine/kernel/kernel.hpp"

#include <fmt/format.h>

#include "engine/kernel/compiled_kernel.hpp"
#include "kamscan/error.hpp"

#define KAMSCAN_MODEL(name, identifier)                                      \
  extern "C" void kamscan_cpu_##identifier(int, kamscan::kernel::CpuEntry*); \
  extern "C" void kamscan_cuda_##identifier(int, kamscan::kernel::CudaEntry*);
#include "compiled_models.inc"
#undef KAMSCAN_MODEL

namespace kamscan {
namespace {

void link_built_in(const std::string& model, Kernel& kernel) {
  const int variant = kernel.system.variant.key();
#ifdef KAMSCAN_WITH_CUDA
#define KAMSCAN_LINK_CUDA(identifier) kamscan_cuda_##identifier(variant, &kernel.cuda)
#else
#define KAMSCAN_LINK_CUDA(identifier)
#endif
#define KAMSCAN_MODEL(name, identifier)             \
  if (model == (name)) {                            \
    kamscan_cpu_##identifier(variant, &kernel.cpu); \
    KAMSCAN_LINK_CUDA(identifier);                  \
  }
#include "compiled_models.inc"  // NOLINT(readability-duplicate-include)
#undef KAMSCAN_MODEL
  if (kernel.cpu == nullptr) {
    throw Failure(fmt::format(
        "this build leaves out the kernels of {0}; build again with {0} in KAMSCAN_MODELS", model));
  }
}

}  // namespace

bool has_back_end([[maybe_unused]] BackEnd back_end) {
#ifdef KAMSCAN_WITH_CUDA
  return true;
#else
  return back_end == BackEnd::cpu;
#endif
}

Kernel::Kernel(const Model& model, Variant variant, BackEnd back_end, const Observer& observer)
    : system(model.dynamics(variant), variant) {
  static std::atomic<std::uint64_t> kernels_made = 0;
  serial = ++kernels_made;
  constants = {system.parameters, system.constants};
  Exprs inputs = system.constants;
  inputs.insert(inputs.end(), system.state.begin(), system.state.end());
  rates = {inputs, system.rates};
  extras = {inputs, system.dynamics.extra_values()};
  inputs.insert(inputs.end(), system.rate_symbols.begin(), system.rate_symbols.end());
  for (const codegen::Surface& kink : system.kinks)
    kinks.emplace_back(inputs, Exprs{kink.distance, kink.speed, kink.bend, kink.rounding});
  inputs = system.parameters;
  inputs.insert(inputs.end(), system.state.begin(), system.state.begin() + system.shape.variables());
  start = {inputs, substitute(system.dynamics.variables(), system.dynamics.start_values)};
  winding = {inputs, system.dynamics.winding};
  if (model.info().built_in) {
    link_built_in(model.info().name, *this);
  } else {
    CompiledKernel(model.info().name, system, back_end, observer).link(*this);
  }
}

const Kernel& KernelSet::get(Variant variant) {
  const std::scoped_lock lock(mutex_);
  std::unique_ptr<Kernel>& kernel = kernels_[variant.key()];
  if (!kernel) {
    const bool observed = std::this_thread::get_id() == observed_thread_;
    kernel = std::make_unique<Kernel>(model_, variant, back_end_, observed ? observer_ : Observer{});
  }
  return *kernel;
}

}  // namespace kamscan
