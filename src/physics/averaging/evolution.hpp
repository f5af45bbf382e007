#pragma once

#include <vector>

#include "kamscan/averaging.hpp"
#include "physics/averaging/equations.hpp"

namespace kamscan::averaging {

/// Follows one start, which fits the model. `constants` are ε and the parameters.
Inspiral follow(const Equations& equations, const Start& start, const std::vector<double>& constants,
                const Settings& settings, const Monitor& monitor);

}  // namespace kamscan::averaging
