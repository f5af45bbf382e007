#pragma once

#include <functional>
#include <string>
#include <vector>

#include "engine/kernel/kernel.hpp"

namespace kamscan {

/// All that decides what a source compiles to: the headers, the flags and the target. It leaves out the
/// compiler, which a node that only reads the cache does not have.
std::string toolchain_identity(BackEnd back_end);

/// The compiler's path, and the arguments that came with it. Throws Failure if there is none.
std::vector<std::string> find_compiler(BackEnd back_end);

/// The bytes of a shared object. Throws Failure with the compiler's words, or what `heed` throws.
std::string compile_shared_object(const std::string& source, BackEnd back_end,
                                  const std::function<void()>& heed);

}  // namespace kamscan
