#pragma once

#include <functional>
#include <vector>

#include "engine/device/engine.hpp"
#include "methods/section/rotation_estimate.hpp"

namespace kamscan {

using StartOf = std::function<SectionStart(std::size_t orbit)>;

/// The rotation numbers of a finished batch. Where the angles about the centre are not enough, they come from
/// the radial phase or, on a fixed point, from the linearised return map; `start_of` is asked for those
/// alone.
std::vector<RotationNumber> rotations_of(const Batch& batch, const StartOf& start_of,
                                         const BatchRunner& runner);

/// Turns `plunged` into `inaccurate` for each orbit whose integrals show that it is bound, or that only the
/// errors of the integration decide its fate.
void review_plunges(Batch& batch, const StartOf& start_of, const Engine& engine);

}  // namespace kamscan
