#pragma once

#include "physics/spacetime/spacetime.hpp"

namespace kamscan {

/// How section coordinates follow from x: position = sqrt(x^2 - kappa2) + shift.
struct Chart {
  /// 1 for starts in r, 0 for starts in rho.
  Expr is_r = Expr::variable("@chart");
  Expr kappa2;
  Expr shift;

  explicit Chart(const Section& section)
      : kappa2((1 - is_r) * section.kappa2.value_or(0)), shift(is_r * section.r_shift.value_or(0)) {}
};

/// The u and v of a position on the section.
std::pair<Expr, Expr> place_on(const Section& section, const Expr& position);

/// du/dv in the direction normal to the section, as a function of the place.
Expr tilt_of_normal(const Section& section);

/// The model's own, then E, Lz and Chart::is_r.
Exprs geodesic_parameters(const Spacetime& spacetime);

/// Partial derivatives of a function of the place, E and Lz.
struct Slopes {
  Expr u;
  Expr v;
  Expr energy;
  Expr momentum;
};
Slopes slopes_of(const Expr& function, const Spacetime& spacetime);

/// The rates of the coordinates on which the metric does not depend.
struct CyclicRates {
  Expr t;
  /// Without its term Lz/s.
  Expr phi;
};
CyclicRates cyclic_rates(const Spacetime& spacetime);

/// s p_v, which is v' unless the metric has a cross term.
Expr vertical_momentum(const Metric& metric);

/// Geodesics in the variables (u, v, u', v', C), followed by the integrated function if there is one. With
/// `frequencies` they have the clocks t and phi. For `single`, see Variant.
Dynamics geodesic_dynamics(const Spacetime& spacetime, bool frequencies = false, bool single = false);

}  // namespace kamscan
