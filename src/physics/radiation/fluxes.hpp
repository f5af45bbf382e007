#pragma once

#include <string>

#include "kernels/math/scalar.hpp"

namespace kamscan::inspiral {

/// The spin of the central body, and its quadrupole in excess of Kerr's.
struct Multipoles {
  double a = 0;
  double delta_q = 0;
};

/// The shape of a bound geodesic. The inclination is in radians.
struct Elements {
  double p = kernel::not_measured;
  double e = kernel::not_measured;
  double iota = kernel::not_measured;
};

/// Rates in coordinate time, for unit mass ratio.
struct Fluxes {
  double energy = kernel::not_measured;
  double momentum = kernel::not_measured;
  /// dQ/dt over sqrt(Q). The inspiral does not use it.
  double carter = kernel::not_measured;
};

enum class FluxModel { pn2, fit };

/// Gair and Glampedakis's kludge; see docs/inspirals.md. NaN if `fit` has no circular orbit to start from.
Fluxes kludge_fluxes(FluxModel model, Multipoles body, Elements orbit);

/// Why the model cannot be used for this orbit; empty if it can.
std::string flux_domain_error(FluxModel model, Multipoles body, Elements orbit);

}  // namespace kamscan::inspiral
