#pragma once

#include "kernels/cpu/features.hpp"

namespace kamscan {

/// The widest instruction set of this build that the processor has, or the one that KAMSCAN_SIMD names.
/// Throws Failure if there is none.
const kernel::CpuTarget& cpu_target();

}  // namespace kamscan
