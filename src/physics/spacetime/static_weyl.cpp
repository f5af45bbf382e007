#include "physics/spacetime/static_weyl.hpp"

#include "base/numerics.hpp"
#include "equations/symbolic/derivative.hpp"
#include "equations/symbolic/surfaces.hpp"
#include "equations/symbolic/tape.hpp"

namespace kamscan {

void superpose_on_schwarzschild(Spacetime& spacetime, const Expr& potential, const Expr& added_psi) {
  const Symbols p;
  spacetime.use_weyl_coordinates(1);
  spacetime.section.r_shift = 1;
  spacetime.metric.conformal_factor = exp(2 * added_psi);
  const Expr depth = exp(-2 * potential);
  const Expr r2 = square(1 + p.u);
  const Expr scaled_g = r2 * depth * spacetime.metric.conformal_factor;
  spacetime.metric.g = scaled_g * square(1 / p.u);
  spacetime.metric.alpha_w = scaled_g * (p.mass2 * (1 - square(p.u)) - square(p.energy) * r2 * depth) / 2;
  // Both vanish on the axis. An orbit keeps s above Lz^2/(2 C), so rounding is never magnified.
  spacetime.metric.plain_w = square(p.momentum) * (spacetime.metric.conformal_factor - 1) / (2 * p.s);
}

void superpose_on_schwarzschild(Spacetime& spacetime, const Expr& potential) {
  const Symbols p;
  superpose_on_schwarzschild(spacetime, potential, p.integrated_function);

  // Weyl's equations for psi in spheroidal coordinates, less their terms for the hole alone.
  const Exprs slope = symbolic::gradient(potential, Exprs{p.u, p.v});
  const Expr u2 = square(p.u);
  const Expr pull = 1 - (1 - u2) * slope[0];  // (x^2 - 1) d nu/dx
  const Expr squares = -u2 * slope[0] * (1 + pull) - p.s * square(slope[1]);
  const Expr mixed = 2 * p.u * pull * slope[1];
  const Expr by_sigma = 1 / (1 - u2 * square(p.v));
  const Expr by_u = p.s * (p.v * mixed - squares) * by_sigma / p.u;
  const Expr by_v = ((1 - u2) * p.v * squares + p.s * mixed) * by_sigma;
  spacetime.hints.known_slopes.push_back({potential, slope[0], slope[1]});

  Exprs inputs = spacetime.parameter_symbols();
  const std::size_t count = inputs.size();
  inputs.insert(inputs.end(), {p.u, p.v});
  // The path keeps x fixed, from the axis down. It stays off the horizon, and meets the equator only at its
  // end.
  const bool is_disc = !kinks_of({potential}, {p.u, p.v}).empty();
  const auto on_equator = [count, is_disc, integrand = symbolic::Tape(inputs, Exprs{by_v})](
                              Parameters parameters, double u) {
    std::vector<double> fixed(parameters.begin(), parameters.begin() + static_cast<std::ptrdiff_t>(count));
    fixed.insert(fixed.end(), {u, 0});
    const auto slope_at = [&](double v) {
      double value = 0;
      fixed.back() = v;
      integrand.evaluate(fixed, {&value, 1});
      return value;
    };
    if (!is_disc) return -integral(0, 1, slope_at);
    // v = t^4 smooths the root at a rim. The 1 makes the tolerance absolute, as the tiny psi deep inside
    // needs.
    return 1 - integral(0, 1, [&](double t) { return 1 + 4 * t * t * t * slope_at(t * t * t * t); });
  };
  spacetime.metric.integrated_function = {by_u, by_v, on_equator};
}

}  // namespace kamscan
