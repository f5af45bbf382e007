#pragma once

#include <vector>

#include "physics/spacetime/spacetime.hpp"

namespace kamscan::inspiral {

constexpr Variant quadrupole_variant{.frequencies = true, .quadrupole = true};

/// The geodesic equations with the reaction force of quadrupole radiation. All variables are of first order:
/// those of a geodesic, then the changes of E and Lz, and last the time lambda itself. The clocks are tau, t
/// and the longitude of the ascending node, which at a crossing is phi. The extras are mu2, which stays 1, E
/// and Lz.
Dynamics quadrupole_dynamics(const Spacetime& spacetime);

/// Their parameters, from those of the initial geodesic.
std::vector<double> quadrupole_parameters(Parameters geodesic, double mass_ratio);

}  // namespace kamscan::inspiral
