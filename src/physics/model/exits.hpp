#pragma once

#include "physics/model/model.hpp"

namespace kamscan {

/// Makes the steps of an orbit end where `distance` vanishes, and keeps them from passing it unseen.
void land_on(Dynamics& dynamics, const Expr& distance);

/// Ends orbits at the exits. `timescale` is about InitialState::timescale, as a formula of the state. For
/// `single`, see Variant.
void add_exits(Dynamics& dynamics, const std::vector<Exit>& exits, const Expr& timescale, bool single);

}  // namespace kamscan
