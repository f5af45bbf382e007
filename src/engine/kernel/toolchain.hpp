#pragma once

#include <functional>
#include <string>
#include <vector>

#include "engine/kernel/cpu_target.hpp"
#include "engine/kernel/kernel.hpp"

namespace kamscan {

/// What a kernel is compiled for.
struct Target {
  BackEnd back_end = BackEnd::cpu;
  /// Of no account for CUDA.
  const kernel::CpuTarget* cpu = &cpu_target();

  [[nodiscard]] bool is_cuda() const { return back_end == BackEnd::cuda; }
};

/// All that decides what a source compiles to: the headers, the flags and the target. It leaves out the
/// compiler, which a node that only reads the cache does not have.
std::string toolchain_identity(Target target);

/// The compiler's path, and the arguments that came with it. Throws Failure if there is none.
std::vector<std::string> find_compiler(BackEnd back_end);

/// The bytes of a shared object. Throws Failure with the compiler's words, or what `heed` throws.
std::string compile_shared_object(const std::string& source, Target target,
                                  const std::function<void()>& heed);

}  // namespace kamscan
