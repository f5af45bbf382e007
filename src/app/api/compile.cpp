#include "kamscan/compile.hpp"

#include <fmt/core.h>

#include "base/text.hpp"
#include "engine/device/device.hpp"
#include "engine/kernel/cache.hpp"
#include "engine/kernel/compiled_kernel.hpp"
#include "engine/kernel/toolchain.hpp"
#include "kamscan/error.hpp"
#include "physics/open_model.hpp"

namespace kamscan {
namespace {

std::vector<BackEnd> back_ends_to_compile(const std::string& device, const Observer& observer) {
  if (device == "cpu") return {BackEnd::cpu};
  if (device == "cuda" || device.starts_with("cuda:")) {
    if (!has_back_end(BackEnd::cuda)) throw Failure(cuda_support().obstacle);
    return {BackEnd::cuda};
  }
  if (device != "auto")
    throw InputError(fmt::format("--device {} is not a device; write auto, cpu or cuda", device));
  if (!has_back_end(BackEnd::cuda)) return {BackEnd::cpu};
  try {
    find_compiler(BackEnd::cuda);
  } catch (const Failure& absent) {
    if (observer.note)
      observer.note(fmt::format("warning: compiling for the CPU only; for a GPU, {}", absent.what()));
    return {BackEnd::cpu};
  }
  return {BackEnd::cpu, BackEnd::cuda};
}

}  // namespace

std::string compile(const std::string& model, const std::string& device, const Observer& observer) {
  const std::unique_ptr<Model> opened = open_model(model);
  const ModelInfo& info = opened->info();
  int kernels = 0;
  int fresh = 0;
  for (const BackEnd back_end : back_ends_to_compile(device, observer)) {
    for (const Variant variant : info.variants) {
      Kernel kernel(*opened, variant);
      if (link_built_in(kernel)) continue;
      ++kernels;
      fresh += CompiledKernel(info.name, kernel.system, back_end, observer).keep() ? 1 : 0;
    }
  }
  if (kernels == 0) return fmt::format("{} is built in; there is nothing to compile", info.name);
  return fmt::format("{} holds the {} of {}; {} compiled now", cache_folder().string(),
                     counted(kernels, "kernel"), info.name, fresh);
}

}  // namespace kamscan
