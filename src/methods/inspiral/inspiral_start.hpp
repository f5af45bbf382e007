#pragma once

#include <string>

#include "methods/inspiral/elements.hpp"

namespace kamscan::inspiral {

/// How one inspiral begins.
struct InspiralStart {
  /// Of the initial geodesic. It is not `running` if there is no inspiral to follow.
  SectionStart start;
  Multipoles body;
  Elements elements;
  double mass_ratio = 0;
  Fluxes fluxes;
  /// dE/dt and dLz/dt: the fluxes times the mass ratio.
  double energy_rate = 0;
  double momentum_rate = 0;
  /// Why the start is `invalid`.
  std::string domain_error;
  /// Whether it is left out because its geodesic is not bound, and so has no fluxes.
  bool unbound = false;
};

}  // namespace kamscan::inspiral
