#pragma once

#include "physics/geodesic/spacetime.hpp"

namespace kamscan {

/// How section coordinates follow from x: position = sqrt(x^2 - kappa2) + shift.
struct Chart {
  /// 1 for starts in r, 0 for starts in rho.
  Expr is_r = Expr::variable("@chart");
  Expr kappa2;
  Expr shift;

  explicit Chart(const Spacetime& spacetime)
      : kappa2((1 - is_r) * spacetime.kappa2.value_or(0)), shift(is_r * spacetime.r_shift.value_or(0)) {}
};

/// The model's own, then E, Lz and Chart::is_r. An inspiral appends dE/dt, dLz/dt and a pace. If
/// that is positive, the clock runs evenly in lambda at that rate, in place of tau.
Exprs geodesic_parameters(const Spacetime& spacetime);

/// Geodesics in the variables (u, v, u', v', C), in which they are nearly harmonic oscillators; then the
/// integrated function, if any. An inspiral adds t and mu^2, which are also its extras.
Dynamics geodesic_dynamics(const Spacetime& spacetime, Variant variant);

}  // namespace kamscan
