// The first Morgan-Morgan disc, inverted in the sphere through its rim, round a Schwarzschild hole (Lemos and
// Letelier 1994). It is empty inside the Weyl radius b. See docs/systems.md.
//
// With R^2 = rho^2 + z^2, and the oblate spheroidal coordinates Y and y of the inverted point,
//
//     U = -4 m/(3 pi R) [arccot Y + q_2(Y) P_2(y)],        2 q_2 = (3 Y^2 + 1) arccot Y - 3 Y,
//
// where (R y)^2 - (R Y)^2 = R^2 - b^2 and (R y) (R Y) = b |z|.

#include <numbers>

#include "physics/builtin/builtin.hpp"
#include "physics/builtin/disc.hpp"
#include "physics/geodesic/geodesic_model.hpp"
#include "physics/spacetime/static_weyl.hpp"

namespace kamscan {

std::unique_ptr<Model> make_morgan_disc() {
  const WeylPlace at;
  const Expr mass = Expr::variable("disc_mass");
  const Expr b = Expr::variable("disc_radius");

  Spacetime disc;
  disc.name = "morgan-disc";
  disc.summary = "Schwarzschild black hole inside a thin, inverted Morgan-Morgan disc";
  disc.example = "disc_mass=0.1 disc_radius=30 E=0.96 Lz=3.6 rho=7:10:4";
  give_disc_parameters(disc, "Weyl radius of the disc's inner rim");

  // The greater of R y and R Y is a sum without cancellation, and the other follows from their product.
  const Expr excess = at.radius2 - square(b);
  const Expr product = b * at.x * abs(Symbols().v);
  // The last term keeps the rim itself from being 0/0, and changes U there by 1e-15 of itself.
  const Expr root = sqrt(square(excess) + 4 * square(b * at.z) + square(1e-10 * square(b)));
  const Expr greater = sqrt((root + abs(excess)) / 2);
  const Expr is_outside = unit_step(excess);
  const Expr inverse = 1 / sqrt(at.radius2);
  const Expr big_y = (is_outside * product / greater + (1 - is_outside) * greater) * inverse;
  const Expr y2 = square(big_y) + excess * square(inverse);

  const Expr arccot = 2 * atan(1 / (big_y + sqrt(1 + square(big_y))));
  const Expr q2 = ((3 * square(big_y) + 1) * arccot - 3 * big_y) / 2;
  superpose_on_schwarzschild(disc,
                             -4 / (3 * std::numbers::pi) * mass * inverse * (arccot + q2 * (3 * y2 - 1) / 2));
  return std::make_unique<GeodesicModel>(std::move(disc));
}

}  // namespace kamscan
