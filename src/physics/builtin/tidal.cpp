#include <fmt/format.h>

#include <cmath>

#include "physics/builtin/builtin.hpp"
#include "physics/geodesic/geodesic_model.hpp"
#include "physics/geodesic/static_weyl.hpp"

namespace kamscan {

std::unique_ptr<Model> make_tidal() {
  const WeylPlace at;
  const Expr q = Expr::variable("Q");

  Spacetime tidal;
  tidal.name = "tidal";
  tidal.summary = "Schwarzschild black hole in the quadrupole field of distant matter";
  tidal.example = "Q=1e-5 E=0.96 Lz=3 rho=6:9:4";
  tidal.parameters = {{"Q", "1/M^2", "tidal field; positive for matter in the equator, such as a far ring"}};
  tidal.domain_error = [](Parameters values) -> std::optional<DomainError> {
    if (std::abs(values[0]) <= 1) return {};
    return DomainError{0,
                       fmt::format("Q = {} leaves no room outside the horizon; tidal needs -1 <= Q <= 1, and "
                                   "orbits are bound at Q of about 1e-5",
                                   values[0])};
  };
  const Expr z2 = square(at.z);
  superpose_on_schwarzschild(tidal, q * (2 * z2 - at.rho2) / 4,
                             square(q) * at.rho2 * (at.rho2 - 8 * z2) / 16 - q * at.x * Particle().s);
  // There the tidal potential has reached 1 on the equator. Further out, the metric grows like exp(x^4).
  tidal.outer_u = sqrt(abs(q)) / 2;
  return std::make_unique<GeodesicModel>(std::move(tidal));
}

}  // namespace kamscan
