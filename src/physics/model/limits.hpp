#pragma once

#include "physics/model/model.hpp"

namespace kamscan {

/// The limits for one parameter set, of which those that are automatic have been scaled: the inner margin to
/// a small mass, and the escape radius to a large one and to the farthest bound orbits.
Limits limits_for(const Model& model, Parameters parameters, const Limits& limits);

/// The same for one orbit, whose automatic escape radius also lies well beyond its start.
Limits limits_for(const Model& model, Parameters parameters, const Point& start, const Limits& limits);

}  // namespace kamscan
