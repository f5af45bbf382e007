#pragma once

namespace kamscan::kernel {

constexpr int peak_block_size = 256;

/// Runs multiply_and_add in every thread. Returns a cudaError_t.
int launch_peak(int blocks, int rounds, void* stream);

}  // namespace kamscan::kernel
