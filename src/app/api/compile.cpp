#include "kamscan/compile.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <atomic>
#include <future>
#include <mutex>
#include <utility>

#include "base/machine.hpp"
#include "base/parse/suggest.hpp"
#include "base/text.hpp"
#include "engine/device/engine.hpp"
#include "engine/kernel/cache.hpp"
#include "engine/kernel/compiled_kernel.hpp"
#include "engine/kernel/toolchain.hpp"
#include "io/job/form_choice.hpp"
#include "kamscan/error.hpp"
#include "physics/open_model.hpp"

namespace kamscan {
namespace {

std::vector<Target> targets_for(const std::string& device, const Observer& observer) {
  std::vector<Target> targets;
  // The nodes that run the jobs may have other processors than this one.
  for (const kernel::CpuTarget* cpu : cpu_targets()) targets.push_back({BackEnd::cpu, cpu});
  if (device == "cpu") return targets;
  if (device == "cuda" || device.starts_with("cuda:")) {
    if (!has_back_end(BackEnd::cuda)) throw Failure(cuda_support().obstacle);
    return {{BackEnd::cuda}};
  }
  if (device != "auto")
    throw InputError(fmt::format("--device {} is not a device; write auto, cpu or cuda", device));
  if (!has_back_end(BackEnd::cuda)) return targets;
  try {
    find_compiler(BackEnd::cuda);
  } catch (const Failure& absent) {
    if (observer.note)
      observer.note(fmt::format("warning: compiling for the CPU only; for a GPU, {}", absent.what()));
    return targets;
  }
  targets.push_back({BackEnd::cuda});
  return targets;
}

void check_quantities(const Job& job, const ModelInfo& info) {
  Forms forms;
  for (const StartForm& form : info.forms) forms.push_back(form.quantities);
  const std::vector<std::string> names = quantity_names(forms);
  for (const Quantity& given : job.quantities) {
    if (match_name(given.name, names)) continue;
    throw InputError(fmt::format("{} has no quantity {}. {}", info.name, in_quotes(given.name),
                                 did_you_mean(given.name, names)));
  }
}

/// Runs compilers side by side. Only the calling thread speaks to the observer.
class Compilation {
 public:
  void add(const std::string& model, const codegen::System& system, Target target) {
    const auto note = [this](const std::string& text) {
      const std::scoped_lock lock(mutex_);
      notes_.push_back(text);
    };
    kernels_.emplace_back(model, system, target, Observer{{}, note, [this] { return stop_.load(); }});
  }

  [[nodiscard]] std::size_t size() const { return kernels_.size(); }

  /// Returns how many were not in the cache.
  int run(const Observer& observer) {
    constexpr double bytes_a_compiler = 1.5e9;
    const int room = std::max(static_cast<int>(usable_memory_bytes() / bytes_a_compiler), 1);
    std::vector<std::future<void>> workers(std::min(default_threads(), room));
    for (auto& worker : workers) worker = std::async(std::launch::async, [this] { work(); });
    for (const auto& worker : workers) {
      for (bool has_ended = false; !has_ended;) {
        has_ended = worker.wait_for(std::chrono::milliseconds(20)) == std::future_status::ready;
        if (observer.should_stop && observer.should_stop()) stop_ = true;
        for (const std::string& note : take_notes()) {
          if (observer.note) observer.note(note);
        }
      }
    }
    if (first_error_) std::rethrow_exception(first_error_);
    return compiled_;
  }

 private:
  void work() {
    try {
      for (std::size_t i = next_++; i < kernels_.size(); i = next_++) {
        if (stop_) throw Stopped("stopped while compiling");
        compiled_ += kernels_[i].keep() ? 1 : 0;
      }
    } catch (...) {
      const std::scoped_lock lock(mutex_);
      if (!first_error_) first_error_ = std::current_exception();
      stop_ = true;
    }
  }

  std::vector<std::string> take_notes() {
    const std::scoped_lock lock(mutex_);
    return std::exchange(notes_, {});
  }

  std::vector<CompiledKernel> kernels_;
  std::atomic<std::size_t> next_ = 0;
  std::atomic<int> compiled_ = 0;
  std::atomic<bool> stop_ = false;
  std::mutex mutex_;
  std::vector<std::string> notes_;
  std::exception_ptr first_error_;
};

}  // namespace

std::string compile_for(const Job& job, const Observer& observer) {
  const std::unique_ptr<Model> model = open_model(job);
  const ModelInfo& info = model->info();
  check_quantities(job, info);
  const auto device = job.options.find("device");
  const std::vector<Target> targets =
      targets_for(device == job.options.end() ? "auto" : option_text(device->second), observer);
  Compilation compilation;
  for (const Variant variant : info.variants) {
    Kernel kernel(*model, variant);
    if (link_built_in(kernel)) continue;
    for (const Target target : targets) compilation.add(info.name, kernel.system, target);
  }
  if (compilation.size() == 0) return fmt::format("{} is built in; there is nothing to compile", info.name);
  return fmt::format("{} holds the {} of {}; {} compiled now", cache_folder().string(),
                     counted(compilation.size(), "kernel"), info.name, compilation.run(observer));
}

std::string compile(const std::string& model, const std::string& device, const Observer& observer) {
  return compile_for({"", model, {}, {{"device", device}}}, observer);
}

}  // namespace kamscan
