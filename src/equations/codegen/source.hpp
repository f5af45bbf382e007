#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "equations/codegen/system.hpp"

namespace kamscan::codegen {

/// An array that generated code reads: `name[i]` holds `symbols[i]`.
struct Array {
  std::string name;
  Exprs symbols;
};

/// Straight-line C++ in the number type T that makes the assignments. Only numbers and names made up here go
/// into it, never a variable's own name.
std::string statements(const std::vector<Array>& arrays, const std::vector<Assignment>& assignments,
                       bool single = false);

/// The arithmetic operations in one evaluation of the rates.
std::size_t operation_count(const System& system);
/// The same for one step: its evaluations of the rates, and its sums of stages.
std::size_t operations_per_step(const System& system);

/// A translation unit with the systems' kernels, which exports kamscan_cpu_`space` or kamscan_cuda_`space`.
std::string cpu_source(const std::string& space, const std::vector<System>& systems);
std::string cuda_source(const std::string& space, const std::vector<System>& systems);

/// Tells the code of this system from that of any other.
std::uint64_t digest(const System& system);

}  // namespace kamscan::codegen
