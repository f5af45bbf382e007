#pragma once

#include <map>
#include <memory>
#include <mutex>

#include "codegen/system.hpp"
#include "kernels/entry.hpp"
#include "models/model.hpp"
#include "symbolic/tape.hpp"

namespace kamscan {

enum class BackEnd { cpu, cuda };

/// One variant of a model's equations, ready to run on one back end.
struct Kernel {
  Kernel(const Model& model, Variant variant, BackEnd back_end);

  codegen::System system;
  /// From the parameters, limits and state: the rates and constants, as they lie among an orbit's values.
  symbolic::Tape first_values;
  /// From the parameters, limits and the orbit's variables: the winding coordinates.
  symbolic::Tape winding;
  kernel::CpuEntry cpu = nullptr;
  kernel::CudaEntry cuda;
};

/// A model's kernels, each set up when it is first wanted. Safe to use from several threads.
class KernelSet {
 public:
  KernelSet(const Model& model, BackEnd back_end) : model_(model), back_end_(back_end) {}
  const Kernel& get(Variant variant);

 private:
  const Model& model_;
  BackEnd back_end_;
  std::mutex mutex_;
  std::map<int, std::unique_ptr<Kernel>> kernels_;
};

}  // namespace kamscan
