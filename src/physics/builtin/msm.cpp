#include <fmt/format.h>

#include <cmath>

#include "equations/symbolic/polynomial.hpp"
#include "physics/builtin/builtin.hpp"
#include "physics/geodesic/geodesic_model.hpp"
#include "physics/model/conventions.hpp"

namespace kamscan {
namespace {

/// The constants of Manko, Sanabria-Gomez and Manko's solution without charge or magnetic dipole; see
/// docs/models.md.
struct MsmConstants {
  Expr a = Expr::variable("a");
  Expr b = Expr::variable("b");
  Expr c = a - b;
  Expr d = (1 - c) * (1 + c) / 4;
  Expr delta = -square(b) / (4 * d);
  Expr kappa2 = d + delta;
  Expr h = c * (d - delta) - b;
  Expr twist = 4 * delta * d - square(b);
};

/// alpha W = numerator/(32 sigma^3) and g = big_d/(16 sigma^3 u^2).
template <class Number>
struct MsmFunctions {
  Number sigma;
  Number big_d;
  Number numerator;
};

/// Each function of the metric is multiplied by the power of u = 1/x that makes it a polynomial in u and y =
/// v^2 u^2.
template <class Number>
MsmFunctions<Number> msm_functions(const Number& u, const Number& y, const Expr& mass2) {
  const auto [a, b, c, d, delta, kappa2, h, twist] = MsmConstants();
  const Symbols p;
  const Number z = square(u) - y;
  const Number lambda = 1 - kappa2 * square(u);
  const Number sigma = 1 - kappa2 * y;
  const Number w = lambda + delta * z;

  const Number big_p = 2 * (4 + u * (4 + u * (1 - square(a) + square(b))) -
                            2 * y * ((2 * delta + a * b - square(b)) + twist * u));
  const Number r_tail = 8 * delta * lambda + (4 * square(delta) + c * h) * z;
  const Number big_r = 4 * square(lambda) + z * r_tail;
  const Number big_s = -4 * (c + y * (c * (2 * delta - kappa2) + b));
  const Number big_t = 8 * (b + b * u) * w - z * (4 * h + (c * twist + 2 * h) * u);
  const Number big_a = big_r + u * big_p;
  const Number big_b = u * big_t + lambda * big_s;
  const Number big_d = big_r * big_a - z * big_s * big_b;

  // (R^2 - 16 sigma^3 lambda)/z: what is left of the terms in Lz^2/s once the pole on the axis is cancelled.
  const Number axis = r_tail * (big_r + 4 * square(lambda)) -
                      16 * kappa2 * lambda * (sigma * (sigma + lambda) + square(lambda));
  const Number momentum = p.momentum * square(u);
  const Number energy_b = p.energy * big_b;
  return {sigma, big_d,
          momentum * (momentum * axis + 2 * big_r * energy_b) + z * square(energy_b) +
              lambda * (mass2 * big_d - square(p.energy * big_a + momentum * big_s))};
}

}  // namespace

std::unique_ptr<Model> make_msm() {
  const MsmConstants k;
  Spacetime msm;
  msm.name = "msm";
  msm.summary = "Manko, Sanabria-Gomez and Manko's bumpy black hole; Tomimatsu-Sato at b = 0";
  msm.example = "a=0.999 b=2.1 E=0.97 Lz=3 rho=10:13:4";
  msm.parameters = {{"a", "M", "spin"}, {"b", "M", "quadrupole parameter"}};
  msm.domain.check = [](Parameters values) -> std::optional<DomainError> {
    if (std::abs(std::abs(values[0] - values[1]) - 1) > 1e-12) return {};
    return DomainError{
        1, fmt::format("a = {} and b = {} have |a - b| = 1, where the msm metric is singular; move b off it",
                       values[0], values[1])};
  };
  msm.use_weyl_coordinates(k.kappa2);
  msm.derived = {{conventions::quadrupole_excess(), -square(1 + square(k.b) - square(k.a)) / (16 * k.d)}};

  const Symbols p;
  const Expr y = square(p.v) * square(p.u);
  const MsmFunctions<Expr> nested = msm_functions(p.u, y, p.mass2);
  const Expr over_sigma3 = pow(nested.sigma, -3);
  msm.metric.alpha_w = nested.numerator * over_sigma3 / 32;
  msm.metric.g = nested.big_d * over_sigma3 / (16 * square(p.u));

  using symbolic::Polynomial;
  const MsmFunctions<Polynomial> expanded = msm_functions(Polynomial::u(), Polynomial::y(), 1);
  msm.hints.expanded = {(expanded.numerator * (1.0 / 32)).at(p.u, y) * over_sigma3,
                        (expanded.big_d * (1.0 / 16)).at(p.u, y) * over_sigma3 / square(p.u), y};
  return std::make_unique<GeodesicModel>(std::move(msm));
}

}  // namespace kamscan
