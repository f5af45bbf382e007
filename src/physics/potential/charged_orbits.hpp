#pragma once

#include <optional>

#include "physics/potential/effective_potential.hpp"

namespace kamscan::potential {

/// The charge that circles at a place with no radial force on it. `branch` = +-1 picks the one for which that
/// force rises or falls with the speed.
std::optional<Kinetic> charge_in_balance(const Equator& place, double branch);

}  // namespace kamscan::potential
