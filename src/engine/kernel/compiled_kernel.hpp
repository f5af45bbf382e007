#pragma once

#include <string>

#include "engine/kernel/kernel.hpp"
#include "engine/kernel/toolchain.hpp"
#include "equations/codegen/system.hpp"
#include "kamscan/run.hpp"

namespace kamscan {

/// A kernel that is not built in: from the cache, or else compiled now.
class CompiledKernel {
 public:
  /// `model` is for messages.
  CompiledKernel(std::string model, const codegen::System& system, Target target, Observer observer);

  /// Sees that the cache holds it, and returns whether that took a compilation. Throws Failure.
  [[nodiscard]] bool keep() const;
  /// Sets the kernel's entry for the back end. The code stays loaded until the process ends.
  void link(Kernel& kernel) const;

 private:
  struct Object {
    std::string bytes;
    bool compiled = false;
    /// Why the cache did not take it.
    std::string not_kept = {};
  };
  [[nodiscard]] Object obtain() const;
  [[nodiscard]] void* entry_finder() const;
  [[nodiscard]] std::string description() const;
  void note(const std::string& text) const;

  std::string model_;
  Variant variant_;
  Target target_;
  Observer observer_;
  std::string key_;
  std::string source_;
};

}  // namespace kamscan
