#include <fmt/format.h>

#include <cmath>

#include "models/builtin.hpp"
#include "models/geodesic_model.hpp"

namespace kamscan {

/// Manko, Sanabria-Gomez and Manko's solution without charge or magnetic dipole; see docs/models.md. Each
/// function of that page is multiplied by the power of u = 1/x that makes it a polynomial in u and z = s u^2.
std::unique_ptr<Model> make_msm() {
  const Particle p;
  const Expr a = Expr::variable("a");
  const Expr b = Expr::variable("b");
  const Expr c = a - b;
  const Expr d = (1 - c) * (1 + c) / 4;
  const Expr delta = -square(b) / (4 * d);
  const Expr kappa2 = d + delta;
  const Expr h = c * (d - delta) - b;
  const Expr twist = 4 * delta * d - square(b);

  const Expr& u = p.u;
  const Expr u2 = square(u);
  const Expr v2 = square(p.v) * u2;
  const Expr z = u2 - v2;
  const Expr lambda = 1 - kappa2 * u2;
  const Expr sigma = 1 - kappa2 * v2;
  const Expr w = lambda + delta * z;

  const Expr big_p = 2 * (4 + u * (4 + u * (1 - square(a) + square(b))) -
                          2 * v2 * ((2 * delta + a * b - square(b)) + twist * u));
  const Expr r_tail = 8 * delta * lambda + (4 * square(delta) + c * h) * z;
  const Expr big_r = 4 * square(lambda) + z * r_tail;
  const Expr big_s = -4 * (c + v2 * (c * (2 * delta - kappa2) + b));
  const Expr big_t = 8 * (b + b * u) * w - z * (4 * h + (c * twist + 2 * h) * u);
  const Expr big_a = big_r + u * big_p;
  const Expr big_b = u * big_t + lambda * big_s;
  const Expr big_d = big_r * big_a - z * big_s * big_b;

  // (R^2 - 16 sigma^3 lambda)/z: what is left of the terms in Lz^2/s once the pole on the axis is cancelled.
  const Expr axis = r_tail * (big_r + 4 * square(lambda)) -
                    16 * kappa2 * lambda * (sigma * (sigma + lambda) + square(lambda));
  const Expr momentum = p.momentum * u2;
  const Expr energy_b = p.energy * big_b;
  const Expr numerator = momentum * (momentum * axis + 2 * big_r * energy_b) + z * square(energy_b) +
                         lambda * (p.mass2 * big_d - square(p.energy * big_a + momentum * big_s));
  const Expr inverse_sigma3 = pow(sigma, -3);

  Spacetime msm;
  msm.name = "msm";
  msm.summary = "Manko, Sanabria-Gomez and Manko's bumpy black hole; Tomimatsu-Sato at b = 0";
  msm.parameters = {{"a", "M", "spin"}, {"b", "M", "quadrupole parameter"}};
  msm.objection = [](Parameters values) -> std::optional<Objection> {
    if (std::abs(std::abs(values[0] - values[1]) - 1) > 1e-12) return {};
    return Objection{
        1, fmt::format("a = {} and b = {} have |a - b| = 1, where the msm metric is singular; move b off it",
                       values[0], values[1])};
  };
  msm.use_weyl_coordinates(kappa2);
  msm.alpha_w = numerator * inverse_sigma3 / 32;
  msm.g = big_d * inverse_sigma3 / (16 * u2);
  msm.derived = {{{"delta_Q", "M^3", "quadrupole in excess of Kerr's; positive is prolate"},
                  -square(1 + square(b) - square(a)) / (16 * d)}};
  return std::make_unique<GeodesicModel>(std::move(msm));
}

}  // namespace kamscan
