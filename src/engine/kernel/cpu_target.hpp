#pragma once

#include <vector>

#include "kernels/cpu/features.hpp"

namespace kamscan {

/// The instruction sets of this build, narrowest first, or only the one that KAMSCAN_SIMD names. Throws
/// Failure if the build has none of that name.
std::vector<const kernel::CpuTarget*> cpu_targets();

/// The widest of those that the processor has. Throws Failure if it has none.
const kernel::CpuTarget& cpu_target();

}  // namespace kamscan
