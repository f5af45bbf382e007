#pragma once

#include <string>

#include "kamscan/run.hpp"

namespace kamscan {

/// Puts every kernel that a command may want for a formula file into the cache, and returns a summary.
/// `device` is "cpu", "cuda", or "auto" for both if this build and this machine can compile for CUDA. No GPU
/// is needed.
std::string compile(const std::string& model, const std::string& device = "auto",
                    const Observer& observer = {});

}  // namespace kamscan
