#include "physics/geodesic/start_formulas.hpp"

#include <numbers>
#include <tuple>

#include "equations/symbolic/derivative.hpp"
#include "physics/spacetime/geodesic_equations.hpp"

namespace kamscan {

StartFormulas::StartFormulas(const Spacetime& spacetime) {
  const Symbols p;
  const Metric& metric = spacetime.metric;
  const Section& section = spacetime.section;
  std::tie(u, v) = place_on(section, position);
  place_ = {{p.u, u}, {p.v, v}, {p.mass2, spacetime.particle.mass2}};
  if (metric.integrated_function)
    function_slope_ = at_start(metric.integrated_function->by_u) * derivative(u, position);

  du = section.level_z.is_zero() ? -velocity * (position - Chart(section).shift) * u * square(u)
                                 : velocity * derivative(u, position);
  du *= at_start(metric.g);
  const Expr dv = section.level_z * du;
  const Expr tilt = at_start(tilt_of_normal(section));
  const Expr alpha = at_start(metric.alpha);
  const Expr s = at_start(p.s);
  // s p_v = along + normal w
  const Expr cross = s * at_start(metric.cross_term);
  const Expr along = dv - cross * du;
  const Expr normal = 1 - cross * tilt;

  // K = 0, in which the two parts of the velocity do not mix.
  vertical2 = (-(square(du) + 2 * at_start(metric.alpha_w)) / alpha - 2 * at_start(metric.plain_w) -
               (square(along) + square(p.momentum)) / s) /
              (square(tilt) / alpha + square(normal) / s);
  if (spacetime.particle.is_charged()) {
    // Where the electric potential exceeds E, the mass shell has solutions that run backwards in time.
    const Expr forwards = unit_step(at_start(cyclic_rates(spacetime).t));
    vertical2 = forwards * vertical2 - (1 - forwards) * abs(vertical2);
  }
  const Expr c = (along * (along + 2 * normal * w) + square(normal) * w2 + square(p.momentum)) / (2 * s);
  state = {u, v, du + tilt * w, dv + w, c, p.integrated_function};
}

Exprs StartFormulas::changes(const Exprs& formulas, double side, const Expr& of_w, const Expr& of_w2) const {
  const double step = 1 / std::numbers::sqrt2;
  return directional_derivative(formulas, Exprs{position, velocity, Symbols().integrated_function, w, w2},
                                Exprs{step, side * step, step * function_slope_, of_w, of_w2});
}

}  // namespace kamscan
