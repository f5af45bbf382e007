#pragma once

#include "physics/spacetime/spacetime.hpp"

namespace kamscan {

/// Kerr's black hole, whose parameter is `a`, for the models that add to it.
Spacetime kerr_black_hole();

/// The model `kerr` for any spin, with starts in r alone.
Spacetime kerr_with_any_spin();

}  // namespace kamscan
