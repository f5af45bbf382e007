#pragma once

#include "physics/spacetime/spacetime.hpp"

namespace kamscan {

/// Weyl's coordinates round a hole of unit mass. Only rho^2 is offered, since rho is not smooth on the axis.
struct WeylPlace {
  Expr x = 1 / Symbols().u;
  Expr rho2 = (square(x) - 1) * Symbols().s;
  Expr z = x * Symbols().v;
  /// rho^2 + z^2
  Expr radius2 = square(x) - Symbols().s;
};

/// Gives a spacetime the metric of a Schwarzschild hole in the field of a static source. `potential` is the
/// source's Newtonian potential at WeylPlace: harmonic, and even in z. What the source adds to psi is carried
/// along each orbit, from a quadrature at its start. The spacetime's parameters must be set.
void superpose_on_schwarzschild(Spacetime& spacetime, const Expr& potential);

/// The same, where what the source adds to psi is known in closed form.
void superpose_on_schwarzschild(Spacetime& spacetime, const Expr& potential, const Expr& added_psi);

}  // namespace kamscan
