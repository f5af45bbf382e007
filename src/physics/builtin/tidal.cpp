// The shortest of the models, and the pattern for another: name it, declare its parameters, and state its
// metric as formulas. Equations, kernels and every command follow from that.
//
// A static, axisymmetric vacuum has Weyl's form
//
//     ds^2 = -e^(2 nu) dt^2 + e^(-2 nu) [e^(2 psi) (d rho^2 + dz^2) + rho^2 d phi^2],
//
// where nu solves Laplace's equation in flat space. So sources add up: nu = nu_hole + U. Far matter gives the
// harmonic U = Q (2 z^2 - rho^2)/4. Then psi follows from two integrals,
//
//     d psi/d rho = rho (nu_rho^2 - nu_z^2),        d psi/dz = 2 rho nu_rho nu_z,
//
// with psi = 0 on the axis. U with itself gives the term in Q^2 below, and U with the hole the term in Q.

#include <fmt/format.h>

#include <cmath>

#include "physics/builtin/builtin.hpp"
#include "physics/geodesic/geodesic_model.hpp"
#include "physics/spacetime/static_weyl.hpp"

namespace kamscan {

std::unique_ptr<Model> make_tidal() {
  const WeylPlace at;
  const Expr q = Expr::variable("Q");  // arithmetic with an Expr is recorded, not carried out

  Spacetime tidal;
  tidal.name = "tidal";
  tidal.summary = "Schwarzschild black hole in the quadrupole field of distant matter";
  tidal.example = "Q=1e-5 E=0.96 Lz=3 rho=6:9:4";
  tidal.parameters = {{"Q", "1/M^2", "tidal field; positive for matter in the equator, such as a far ring"}};
  tidal.domain.check = [](Parameters values) -> std::optional<DomainError> {
    if (std::abs(values[0]) <= 1) return {};
    return DomainError{0,
                       fmt::format("Q = {} leaves no room outside the horizon; tidal needs -1 <= Q <= 1, and "
                                   "orbits are bound at Q of about 1e-5",
                                   values[0])};
  };
  // U, and what it adds to psi. Without the second, psi would be integrated along each orbit.
  const Expr z2 = square(at.z);
  superpose_on_schwarzschild(tidal, q * (2 * z2 - at.rho2) / 4,
                             square(q) * at.rho2 * (at.rho2 - 8 * z2) / 16 - q * at.x * Symbols().s);
  // There the tidal potential has reached 1 on the equator. Further out, the metric grows like exp(x^4).
  tidal.domain.outer_u = sqrt(abs(q)) / 2;
  return std::make_unique<GeodesicModel>(std::move(tidal));
}

}  // namespace kamscan
