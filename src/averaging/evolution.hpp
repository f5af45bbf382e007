#pragma once

#include <vector>

#include "averaging/equations.hpp"
#include "kamscan/averaging.hpp"

namespace kamscan::averaging {

/// Follows one start, which fits the model. `constants` are ε and the parameters.
Inspiral follow(const Equations& equations, const Start& start, const std::vector<double>& constants,
                const Settings& settings, const Monitor& monitor);

}  // namespace kamscan::averaging
