// The first Kuzmin-Toomre disc, inverted in a sphere of radius b, round a Schwarzschild hole. Its density
// vanishes at the horizon and at infinity. See docs/systems.md.

#include "equations/symbolic/derivative.hpp"
#include "equations/symbolic/tape.hpp"
#include "physics/builtin/builtin.hpp"
#include "physics/builtin/disc.hpp"
#include "physics/geodesic/geodesic_model.hpp"
#include "physics/spacetime/static_weyl.hpp"

namespace kamscan {

std::unique_ptr<Model> make_kuzmin_disc() {
  const WeylPlace at;
  const Expr mass = Expr::variable("disc_mass");
  const Expr b = Expr::variable("disc_radius");

  Spacetime disc;
  disc.name = "kuzmin-disc";
  disc.summary = "Schwarzschild black hole inside a thin, inverted Kuzmin-Toomre disc";
  disc.example = "disc_mass=0.1 disc_radius=30 E=0.96 Lz=3.6 rho=7:10:4";
  give_disc_parameters(disc, "Weyl radius that sets the size of the disc");

  const Expr v = abs(Symbols().v);
  const Expr height = at.x * v;
  const Expr zeta = height + b;
  const Expr distance = sqrt(at.rho2 + square(zeta));
  const Expr inverse = 1 / distance;
  const Expr inverse2 = square(inverse);
  const Expr potential = -mass * inverse * (1 - b * zeta * inverse2 / 2);
  const Expr with_itself = -square(mass * inverse2) * at.rho2 *
                           (0.5 - b * inverse2 * (zeta - b * inverse2 * (8 * square(zeta) - at.rho2) / 16));
  // That of Kuzmin's own disc, in a form that is regular at b = 1. The ends of the horizon are x -+ v away.
  const Expr with_hole =
      mass * inverse *
      ((2 * height + b - 1) / (at.x - v + distance) - (2 * height + b + 1) / (at.x + v + distance));
  const Expr added_psi = with_itself + with_hole + b * derivative(with_hole, b) / 2;

  // A step costs half as much if that is carried along the orbit, and the closed form gives only its start.
  superpose_on_schwarzschild(disc, potential);
  const symbolic::Tape closed_form(Exprs{mass, b, Symbols().u, Symbols().v}, Exprs{added_psi});
  if (auto& carried = disc.metric.integrated_function) {
    carried->on_equator = [closed_form](Parameters parameters, double u) {
      return closed_form(std::array{parameters[0], parameters[1], u, 0.0})[0];
    };
  }
  return std::make_unique<GeodesicModel>(std::move(disc));
}

}  // namespace kamscan
