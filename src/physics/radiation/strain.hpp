#pragma once

#include "physics/spacetime/spacetime.hpp"

namespace kamscan::inspiral {

/// What the strain depends on besides the parameters and variables of quadrupole_dynamics.
struct StrainSymbols {
  Expr theta_view = Expr::variable("@theta_view");
  Expr phi_view = Expr::variable("@phi_view");
  /// The last clock.
  Expr node = Expr::variable("@node");
};

/// h_plus and h_cross in units of q M/D (Babak et al. 2007, gr-qc/0607007), from the mass quadrupole and, if
/// asked, the mass octupole and current quadrupole.
Exprs strain_formulas(const Spacetime& spacetime, bool with_octupole);

}  // namespace kamscan::inspiral
