#include "engine/kernel/kernel.hpp"

#include "engine/kernel/compiled_kernel.hpp"
#include "engine/kernel/cpu_target.hpp"
#include "equations/codegen/source.hpp"

#define KAMSCAN_MODEL(name, identifier) \
  extern "C" void kamscan_cuda_##identifier(std::uint64_t, kamscan::kernel::CudaEntry*);
#include "compiled_models.inc"
#undef KAMSCAN_MODEL

namespace kamscan {

bool link_built_in(Kernel& kernel) {
  kernel.cpu = cpu_target().find_entry(kernel.digest);
#ifdef KAMSCAN_WITH_CUDA
#define KAMSCAN_MODEL(name, identifier) kamscan_cuda_##identifier(kernel.digest, &kernel.cuda);
#include "compiled_models.inc"  // NOLINT(readability-duplicate-include)
#undef KAMSCAN_MODEL
#endif
  return kernel.cpu != nullptr;
}

bool has_back_end([[maybe_unused]] BackEnd back_end) {
#ifdef KAMSCAN_WITH_CUDA
  return true;
#else
  return back_end == BackEnd::cpu;
#endif
}

Kernel::Kernel(const Model& model, Variant variant)
    : system(model.dynamics(variant), variant), digest(codegen::digest(system)) {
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
}

const Kernel& KernelSet::get(Variant variant) {
  const std::scoped_lock lock(mutex_);
  std::unique_ptr<Kernel>& kernel = kernels_[variant.key()];
  if (!kernel) {
    const bool observed = std::this_thread::get_id() == observed_thread_;
    auto made = std::make_unique<Kernel>(model_, variant);
    const std::string& name = model_.info().name;
    if (!link_built_in(*made))
      CompiledKernel(name, made->system, {back_end_}, observed ? observer_ : Observer{}).link(*made);
    kernel = std::move(made);
  }
  return *kernel;
}

}  // namespace kamscan
