#include "physics/geodesic/geodesic_equations.hpp"

#include "base/lists.hpp"
#include "equations/symbolic/derivative.hpp"
#include "equations/symbolic/surfaces.hpp"

namespace kamscan {
namespace {

/// Partial derivatives of a function of the particle.
struct Slopes {
  Expr u;
  Expr v;
  Expr energy;
  Expr momentum;
};

Slopes slopes_of(const Expr& function, const Spacetime& spacetime) {
  const Particle p;
  std::vector<Spacetime::KnownSlopes> known = spacetime.known_slopes;
  if (spacetime.integrated_function)
    known.push_back(
        {p.integrated_function, spacetime.integrated_function->by_u, spacetime.integrated_function->by_v});
  Exprs leaves{p.u, p.v, p.energy, p.momentum};
  for (const Spacetime::KnownSlopes& part : known) leaves.push_back(part.function);
  const Exprs by = symbolic::gradient(function, leaves);
  Slopes slopes{by[0], by[1], by[2], by[3]};
  for (std::size_t i = 0; i < known.size(); ++i) {
    slopes.u += by[4 + i] * known[i].by_u;
    slopes.v += by[4 + i] * known[i].by_v;
  }
  return slopes;
}

/// Adds what Spacetime::cross_term does to the equations, in which `vertical` = s p_v then differs from v'.
/// Returns its share in the smooth term of phi', in units of Lz/(2 C - Lz^2).
Expr add_cross_term(Dynamics& dynamics, const Spacetime& spacetime, const Expr& vertical, const Expr& force) {
  if (spacetime.cross_term.is_zero()) return 0;
  const Particle p;
  const Expr& cross_term = spacetime.cross_term;
  const Expr& du = dynamics.velocities[0];
  const Expr& dv = dynamics.velocities[1];
  const Expr& c = dynamics.first_order[0];
  const Slopes by = slopes_of(cross_term, spacetime);
  const Expr vertical_rate = dynamics.accelerations[1] - p.s * du * by.v * vertical;
  dynamics.accelerations[0] += spacetime.alpha * (by.v * dv * vertical + cross_term * vertical_rate);
  dynamics.accelerations[1] = vertical_rate + p.s * cross_term * dynamics.accelerations[0] +
                              (p.s * (by.u * du + by.v * dv) - 2 * p.v * dv * cross_term) * du;
  dynamics.first_order_rates[0] =
      du * (2 * cross_term * p.v * c - by.v * square(vertical)) - vertical * force;
  return du * vertical * (cross_term + p.v * by.v);
}

/// Forward mode, which on a polynomial is Horner's rule for the derivative.
Slopes slopes_of(const Spacetime::Expanded& expanded) {
  const Particle p;
  const Exprs function{expanded.alpha_w};
  const Exprs variables{p.u, expanded.shared_subexpression};
  const Expr by_u = directional_derivative(function, variables, Exprs{1, 0})[0];
  const Expr by_shared = directional_derivative(function, variables, Exprs{0, 1})[0];
  return {by_u + by_shared * derivative(expanded.shared_subexpression, p.u),
          by_shared * derivative(expanded.shared_subexpression, p.v),
          {},
          {}};
}

void add_margins(Dynamics& dynamics, const Spacetime& spacetime) {
  const Particle p;
  const Expr margin = Limits::inner_margin_symbol();
  const Expr by_radius = 1 / Limits::escape_radius_symbol();
  const Expr outer_u = larger(by_radius, spacetime.outer_u);
  dynamics.plunge_margin = 1 - p.u * (spacetime.inner_x + margin);
  dynamics.escape_margin = p.u - outer_u;
  // g/x^2 is 1 in flat space, and vanishes like the squared distance from a ring singularity.
  const Expr by_g = dynamics.clock_rates[0] * square(p.u) - square(margin);
  const Expr& by_model = spacetime.singular_margin;
  dynamics.singular_margin = by_model.is_number() ? by_g : smaller(by_g, by_model);
}

/// `functions` are the parts of the metric, in the forms from which the equations were derived.
void add_surfaces(Dynamics& dynamics, const Spacetime& spacetime, Exprs functions) {
  const Particle p;
  if (spacetime.integrated_function)
    append(functions, {spacetime.integrated_function->by_u, spacetime.integrated_function->by_v});
  for (const Spacetime::KnownSlopes& part : spacetime.known_slopes) append(functions, {part.by_u, part.by_v});
  const Exprs position{p.u, p.v};
  const Exprs positive{p.u, p.s};
  dynamics.kinks = kinks_of(functions, position, positive);
  // The margins of a built-in model keep its orbits from all its singularities.
  if (spacetime.built_in) return;
  dynamics.poles = poles_of(functions, position, positive);
  dynamics.horizon = spacetime.alpha / square(p.u);
  dynamics.checks_escape = true;
}

/// Lets E and Lz run linearly with t in all that has been derived for fixed ones.
void let_constants_run(Dynamics& dynamics, const Expr& t, const Expr& energy_rate,
                       const Expr& momentum_rate) {
  const Particle p;
  const std::vector<std::pair<Expr, Expr>> running{{p.energy, p.energy + energy_rate * t},
                                                   {p.momentum, p.momentum + momentum_rate * t}};
  for (Exprs* formulas : {&dynamics.accelerations, &dynamics.first_order_rates, &dynamics.first_order_scales,
                          &dynamics.clock_rates}) {
    *formulas = substitute(*formulas, running);
  }
  dynamics.drift = substitute(Exprs{dynamics.drift}, running)[0];
}

}  // namespace

Exprs geodesic_parameters(const Spacetime& spacetime) {
  const Particle p;
  return chained(spacetime.parameter_symbols(), {p.energy, p.momentum, Chart(spacetime).is_r});
}

Dynamics geodesic_dynamics(const Spacetime& spacetime, Variant variant) {
  const Particle p;
  const Expr du = Expr::variable("@du");
  const Expr dv = Expr::variable("@dv");
  const Expr c = Expr::variable("@C");  // s p_v^2/2 + Lz^2/(2 s)
  const Expr& alpha = spacetime.alpha;
  const Exprs potentials = substitute(Exprs{spacetime.alpha_w, spacetime.plain_w},
                                      {{p.mass2, variant.inspiral ? p.mass2 : Expr(1)}});
  const Slopes d_alpha = slopes_of(alpha, spacetime);
  Slopes d_alpha_w = slopes_of(potentials[0], spacetime);
  const Slopes d_plain_w = slopes_of(potentials[1], spacetime);
  const Expr t_rate = -(d_alpha_w.energy / alpha + d_plain_w.energy);
  if (variant.frequencies && spacetime.alpha_w_near_axis)
    d_alpha_w.momentum =
        derivative(substitute(Exprs{*spacetime.alpha_w_near_axis}, {{p.mass2, 1}})[0], p.momentum);
  const Expr w_by_momentum = d_alpha_w.momentum / alpha + d_plain_w.momentum;

  const bool expand = spacetime.expanded && !variant.inspiral;
  const Expr& alpha_w = expand ? spacetime.expanded->alpha_w : potentials[0];
  const Expr& plain_w = potentials[1];
  const Expr& g = expand ? spacetime.expanded->g : spacetime.g;
  if (expand) d_alpha_w = slopes_of(*spacetime.expanded);

  // G = alpha d/dv [(C + W)/alpha]
  const Expr tilt = d_alpha.v / alpha;
  const Expr force = d_alpha_w.v / alpha + d_plain_w.v - tilt * (c + plain_w + 2 * alpha_w / alpha);

  Dynamics dynamics;
  dynamics.parameters = geodesic_parameters(spacetime);
  if (expand) dynamics.shared_subexpressions = {spacetime.expanded->shared_subexpression};
  dynamics.positions = {p.u, p.v};
  dynamics.velocities = {du, dv};
  dynamics.accelerations = {-d_alpha_w.u - d_alpha.u * (c + plain_w) - alpha * d_plain_w.u + tilt * du * dv,
                            -2 * c * p.v - p.s * force};
  dynamics.first_order = {c};
  dynamics.first_order_rates = {-dv * force};
  dynamics.first_order_scales = {abs(c) + 1};
  const Expr vertical = dv - spacetime.cross_term * p.s * du;
  const Expr cross_part = add_cross_term(dynamics, spacetime, vertical, force);
  if (spacetime.integrated_function) {
    dynamics.first_order.push_back(p.integrated_function);
    dynamics.first_order_rates.push_back(spacetime.integrated_function->by_u * du +
                                         spacetime.integrated_function->by_v * dv);
    dynamics.first_order_scales.emplace_back(0.1);
  }
  dynamics.clock_rates = {g};
  if (variant.frequencies) {
    // phi' has the term Lz/s, a spike on nearly polar orbits. It is the derivative of atan2(Lz v, v'), which
    // gains one turn a crossing, less the smooth term below.
    const Expr smooth =
        p.momentum * (p.v * force + cross_part) / (square(vertical) + 2 * abs(c) * square(p.v));
    dynamics.clock_rates.insert(dynamics.clock_rates.end(), {t_rate, w_by_momentum - smooth});
    dynamics.turn = kernel::two_pi * sign(p.momentum);
  }
  dynamics.height = p.v;
  dynamics.inward = du;
  add_margins(dynamics, spacetime);
  add_surfaces(dynamics, spacetime,
               {alpha, alpha_w, plain_w, g, spacetime.cross_term, variant.frequencies ? potentials[0] : 0});

  const Chart chart(spacetime);
  const Expr x = 1 / p.u;
  const Expr radius = sqrt(square(x) - chart.kappa2);
  dynamics.point = {radius + chart.shift, -du * x * square(x) / (g * radius)};
  dynamics.winding = {p.u, du / sqrt(2 * abs(c) + 1)};
  if (!variant.inspiral) dynamics.separation = c;
  dynamics.drift =
      ((square(du) + 2 * alpha_w) / alpha + 2 * plain_w + (square(vertical) + square(p.momentum)) / p.s) / g;

  if (variant.inspiral) {
    const Expr t = Expr::variable("@t");
    const Expr energy_rate = Expr::variable("@Edot");
    const Expr momentum_rate = Expr::variable("@Ldot");
    const Expr torque = momentum_rate * t_rate;
    const Expr spike = p.momentum / p.s;
    const Expr fixed_clock_rate = Expr::variable("@pace");
    dynamics.parameters.insert(dynamics.parameters.end(), {energy_rate, momentum_rate, fixed_clock_rate});
    dynamics.clock_rates[0] = unit_step(-fixed_clock_rate) * g + fixed_clock_rate;
    dynamics.first_order_rates[0] += spike * torque;
    // mu^2 = -2H changes with the explicit time dependence of H.
    const Expr mass2_rate = 2 * (square(t_rate) * energy_rate - (w_by_momentum + spike) * torque) / g;
    dynamics.first_order.insert(dynamics.first_order.end(), {t, p.mass2});
    dynamics.first_order_rates.insert(dynamics.first_order_rates.end(), {t_rate, mass2_rate});
    dynamics.first_order_scales.insert(dynamics.first_order_scales.end(), {10 * abs(t_rate), 1});
    dynamics.extras = {t, p.mass2};
    let_constants_run(dynamics, t, energy_rate, momentum_rate);
  }
  return dynamics;
}

}  // namespace kamscan
