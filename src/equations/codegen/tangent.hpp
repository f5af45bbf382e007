#pragma once

#include <vector>

#include "equations/codegen/dynamics.hpp"

namespace kamscan::codegen {

/// The changes of `forces` along each of `deviations` in turn, in whichever form takes the fewest operations.
Exprs cheapest_tangents(const Exprs& forces, const Exprs& variables, const Exprs& shared_subexpressions,
                        const std::vector<Exprs>& deviations);

}  // namespace kamscan::codegen
