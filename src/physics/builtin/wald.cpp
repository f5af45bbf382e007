// A charge round a Kerr hole in a magnetic field that is uniform far away (Wald 1974).
// The four-potential is B/2 times the Killing vector xi = d/dphi + 2 a d/dt, which leaves the hole uncharged.
// So
//
//     2 H = g^mn p_m p_n - q B xi.p + (q B/2)^2 xi.xi,        xi.p = Lz - 2 a E,
//
// and Sigma xi.xi is a polynomial in r and v.

#include "physics/builtin/builtin.hpp"
#include "physics/builtin/kerr.hpp"
#include "physics/geodesic/geodesic_model.hpp"
#include "physics/model/conventions.hpp"

namespace kamscan {

std::unique_ptr<Model> make_wald() {
  const Symbols p;
  const Expr a = Expr::variable("a");
  const Expr b = Expr::variable("B");

  Spacetime wald = kerr_black_hole();
  wald.name = "wald";
  wald.summary = "Charged particle round a Kerr black hole in a uniform magnetic field";
  wald.example = "a=0.9 B=1e-3 E=0.95 Lz=3 r=6:9:4";
  wald.parameters.push_back({"B", "1/M", "magnetic field far away, along the axis"});
  wald.give_charge();
  wald.domain.check = [](Parameters values) { return conventions::check_spin("wald", values); };

  const Expr r = 1 / p.u + 1;
  const Expr sigma = wald.metric.g;
  const Expr a2 = square(a);
  const Expr one_plus_v2 = 1 + square(p.v);
  const Expr dragging = r * one_plus_v2 / sigma;
  wald.field = {a * b * (dragging - 1), b * p.s * (square(r) + a2 - 2 * a2 * dragging) / 2};

  const Expr larmor = wald.particle.charge * b / 2;
  const Expr half_larmor2 = square(larmor) / 2;
  const Expr constant = -larmor * (p.momentum - 2 * a * p.energy) - 4 * a2 * half_larmor2;
  wald.metric.plain_w += sigma * (half_larmor2 * (square(r) + a2) * p.s + constant) +
                         (a2 * square(larmor)) * r * square(one_plus_v2);
  return std::make_unique<GeodesicModel>(std::move(wald));
}

}  // namespace kamscan
