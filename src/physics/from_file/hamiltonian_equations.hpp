#pragma once

#include "physics/from_file/hamiltonian_file.hpp"

namespace kamscan::user_models {

inline Expr energy_symbol() { return Expr::variable("@E"); }

/// Hamilton's equations. The parameters are the file's, E, and the half width and half height of a well on
/// the section. After the file's variables comes one that never changes: the orbit's timescale, which puts
/// each variable and its rate on one error scale, whatever their units.
/// With a drive, the time and the energy follow it, and the middle of the searched range stands in place of
/// E.
Dynamics hamiltonian_dynamics(const HamiltonianFile& system, bool single);

/// About the square of the highest frequency near a state, in a form that does not depend on the units of the
/// variables.
Expr local_frequency2(const HamiltonianFile& system);

}  // namespace kamscan::user_models
