#pragma once

#include <string>

#include "kamscan/run.hpp"

namespace kamscan {

/// Puts every kernel that a command may want for a formula file into the cache, and returns a summary.
/// `device` is "cpu", "cuda", or "auto" for both if this build and this machine can compile for CUDA. No GPU
/// is needed.
std::string compile(const std::string& model, const std::string& device = "auto",
                    const Observer& observer = {});

/// The same for the model of a job, with its options `device`, `light` and `naked`. The equations of a
/// formula file can depend on the values of its parameters.
std::string compile_for(const Job& job, const Observer& observer = {});

}  // namespace kamscan
