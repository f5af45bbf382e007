#pragma once

#include <vector>

#include "equations/codegen/dynamics.hpp"
#include "kernels/integrate/surface.hpp"

namespace kamscan::codegen {

using Surface = kernel::Surface<Expr>;

/// The dynamics as they are on one side of each kink, and smoothly continued past it: `sides[k]`, which is 1
/// or -1, takes the place of the sign of kink k. Each kink is multiplied by its side, which makes it
/// positive.
Dynamics on_sides(Dynamics dynamics, const Exprs& sides);

/// The zero of `distance`, as an orbit sees it. `direction` holds the rates of the variables, in symbols that
/// the kernel has at hand.
Surface surface_of(const Expr& distance, const Dynamics& dynamics, const Exprs& direction,
                   const std::vector<Exprs>& deviations, double relative_rounding);

/// The drift, relative to the terms of which it is the sum if those are above 1.
Expr relative_drift(const Dynamics& dynamics);

}  // namespace kamscan::codegen
