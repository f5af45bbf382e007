#pragma once

#include <vector>

#include "physics/spacetime/spacetime.hpp"

namespace kamscan::inspiral {

/// The geodesic equations, changed so that E and Lz run linearly with t. The rest mass then varies. The
/// extras are t, mu2, E and Lz.
Dynamics constant_flux_dynamics(Spacetime spacetime);

/// Their parameters, from those of the initial geodesic. If `fixed_clock_rate` is positive, the clock runs
/// evenly in lambda at that rate, in place of tau.
std::vector<double> constant_flux_parameters(Parameters geodesic, double energy_rate, double momentum_rate,
                                             double fixed_clock_rate = 0);

}  // namespace kamscan::inspiral
