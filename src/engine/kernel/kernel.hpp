#pragma once

#include <map>
#include <memory>
#include <mutex>
#include <thread>

#include "equations/codegen/system.hpp"
#include "equations/symbolic/tape.hpp"
#include "kamscan/run.hpp"
#include "kernels/entry.hpp"
#include "physics/model/model.hpp"

namespace kamscan {

enum class BackEnd { cpu, cuda };

/// Whether this build has it.
bool has_back_end(BackEnd back_end);

/// One variant of a model's equations, ready to run on one back end.
struct Kernel {
  /// Without its entries yet.
  Kernel(const Model& model, Variant variant);

  codegen::System system;
  std::uint64_t digest;
  /// From the parameters and limits.
  symbolic::Tape constants;
  /// From the constants and the state.
  symbolic::Tape rates;
  /// From the same: Dynamics::extras.
  symbolic::Tape extras;
  /// From those and the rates: the distance, speed, bend and rounding of each kink.
  std::vector<symbolic::Tape> kinks;
  /// From the parameters, the limits and the variables as the model gives them: the first value of each
  /// variable.
  symbolic::Tape start;
  /// From the parameters, limits and the orbit's variables: the winding coordinates.
  symbolic::Tape winding;
  kernel::CpuEntry cpu = nullptr;
  kernel::CudaEntry cuda;
};

/// Sets the entries, if the program was built with this kernel.
bool link_built_in(Kernel& kernel);

/// A model's kernels, each set up when it is first wanted. One that is not built in may have to be compiled,
/// which the observer hears of and can stop. Safe to use from several threads.
class KernelSet {
 public:
  KernelSet(const Model& model, BackEnd back_end, Observer observer = {})
      : model_(model), back_end_(back_end), observer_(std::move(observer)) {}
  const Kernel& get(Variant variant);

 private:
  const Model& model_;
  BackEnd back_end_;
  Observer observer_;
  std::thread::id observed_thread_ = std::this_thread::get_id();
  std::mutex mutex_;
  std::map<int, std::unique_ptr<Kernel>> kernels_;
};

}  // namespace kamscan
