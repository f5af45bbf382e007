// The equations of motion of every spacetime, from its three functions alpha, W and g.
//
// In the time lambda, with d tau = g d lambda, the Hamiltonian is
//
//     K = alpha p_u^2/2 + C + W = 0,        C = s p_v^2/2 + Lz^2/(2 s),        s = 1 - v^2.
//
// Hamilton's equations give u' = alpha p_u and v' = s p_v. Differentiate both once more, and replace
// alpha p_u^2/2 by -(C + W), which K = 0 allows. With partial derivatives at fixed C, that leaves
//
//     u'' = -d/du [alpha (C + W)] + (alpha_v/alpha) u' v'
//     v'' = -2 C v - s G,        C' = -v' G,        G = alpha d/dv [(C + W)/alpha].
//
// In a spherical metric G = 0, so C is half the squared angular momentum and v a harmonic oscillator. So is u
// on a Kepler orbit of any eccentricity. That is why these variables take so few steps. Nothing is infinite
// on the axis, nor at the horizon as long as alpha W is not.

#include "physics/spacetime/geodesic_equations.hpp"

#include "base/lists.hpp"
#include "equations/symbolic/derivative.hpp"
#include "equations/symbolic/surfaces.hpp"
#include "physics/model/exits.hpp"

namespace kamscan {
namespace {

/// Adds what Metric::cross_term does to the equations. Returns its share in the smooth term of phi', in units
/// of Lz/(2 C - Lz^2).
Expr add_cross_term(Dynamics& dynamics, const Spacetime& spacetime, const Expr& force) {
  const Expr& cross = spacetime.metric.cross_term;
  if (cross.is_zero()) return 0;
  const Symbols p;
  const Expr vertical = vertical_momentum(spacetime.metric);
  const Slopes by = slopes_of(cross, spacetime);
  const Expr vertical_rate = dynamics.accelerations[1] - p.s * p.du * by.v * vertical;
  dynamics.accelerations[0] += spacetime.metric.alpha * (by.v * p.dv * vertical + cross * vertical_rate);
  dynamics.accelerations[1] = vertical_rate + p.s * cross * dynamics.accelerations[0] +
                              (p.s * (by.u * p.du + by.v * p.dv) - 2 * p.v * p.dv * cross) * p.du;
  dynamics.first_order_rates[0] = p.du * (2 * cross * p.v * p.c - by.v * square(vertical)) - vertical * force;
  return p.du * vertical * (cross + p.v * by.v);
}

/// Forward mode, which on a polynomial is Horner's rule for the derivative.
Slopes expanded_slopes(const Hints::Expanded& expanded) {
  const Symbols p;
  const Exprs function{expanded.alpha_w};
  const Exprs variables{p.u, expanded.shared_subexpression};
  const Expr by_u = directional_derivative(function, variables, Exprs{1, 0})[0];
  const Expr by_shared = directional_derivative(function, variables, Exprs{0, 1})[0];
  return {by_u + by_shared * derivative(expanded.shared_subexpression, p.u),
          by_shared * derivative(expanded.shared_subexpression, p.v),
          {},
          {}};
}

/// phi' has the term Lz/s, a spike on nearly polar orbits. That is the derivative of atan2(Lz v, s p_v),
/// which gains one turn a crossing, less a smooth term. `torque` is the smooth term in units of Lz/(2 C -
/// Lz^2).
void add_t_and_phi(Dynamics& dynamics, const Spacetime& spacetime, const Expr& torque) {
  const Symbols p;
  Spacetime near_axis = spacetime;
  near_axis.metric.alpha_w = spacetime.hints.alpha_w_near_axis.value_or(spacetime.metric.alpha_w);
  if (!spacetime.section.is_equator()) {
    // Between two crossings of another section, that angle may gain anything.
    append(dynamics.clock_rates, {cyclic_rates(spacetime).t, cyclic_rates(near_axis).phi + p.momentum / p.s});
    return;
  }
  const Expr smooth =
      p.momentum * torque / (square(vertical_momentum(spacetime.metric)) + 2 * abs(p.c) * square(p.v));
  append(dynamics.clock_rates, {cyclic_rates(spacetime).t, cyclic_rates(near_axis).phi - smooth});
  dynamics.turn = kernel::two_pi * sign(p.momentum);
}

void add_section(Dynamics& dynamics, const Section& section) {
  const Symbols p;
  const Chart chart(section);
  const Expr x = 1 / p.u;
  const Expr radius = sqrt(square(x) - chart.kappa2);
  dynamics.height = p.v - section.level_v - section.level_z * p.u;
  dynamics.inward = p.du;
  dynamics.point = {radius + chart.shift, -p.du * x * square(x) / (dynamics.clock_rates[0] * radius)};
  dynamics.winding = {p.u, p.du / sqrt(2 * abs(p.c) + 1)};
  if (section.is_equator()) dynamics.separation = p.c;
  if (section.level_z.is_zero()) return;

  // Off the equator, rho depends on v too.
  const Expr rho = radius * sqrt(p.s);
  const Expr rho_rate = directional_derivative(Exprs{rho}, dynamics.positions, dynamics.velocities)[0];
  dynamics.point = {rho, rho_rate / dynamics.clock_rates[0]};
  dynamics.winding = {1 / rho, -rho_rate / (square(rho) * sqrt(2 * abs(p.c) + 1))};
}

void add_margins(Dynamics& dynamics, const Domain& domain) {
  const Symbols p;
  const Expr margin = Limits::inner_margin_symbol();
  if (domain.ends_at_inner_x) dynamics.plunge_margin = 1 - p.u * (domain.inner_x + margin);
  dynamics.escape_margin = p.u - larger(1 / Limits::escape_radius_symbol(), domain.outer_u);
  // g/x^2 is 1 in flat space, and vanishes like the squared distance from a ring singularity.
  const Expr by_g = dynamics.clock_rates[0] * square(p.u) - square(margin);
  dynamics.singular_margin =
      domain.singular_margin.is_number() ? by_g : smaller(by_g, domain.singular_margin);
}

/// `functions` are the parts of the metric, in the forms from which the equations were derived.
void add_surfaces(Dynamics& dynamics, const Spacetime& spacetime, Exprs functions) {
  const Symbols p;
  if (const auto& integrated = spacetime.metric.integrated_function)
    append(functions, {integrated->by_u, integrated->by_v});
  for (const Hints::KnownSlopes& part : spacetime.hints.known_slopes)
    append(functions, {part.by_u, part.by_v});
  const Exprs position{p.u, p.v};
  const Exprs positive{p.u, p.s};
  dynamics.kinks = kinks_of(functions, position, positive);
  if (spacetime.section.may_be_grazed) land_on(dynamics, dynamics.height);
  // The margins of a built-in model keep its orbits from all its singularities.
  if (spacetime.built_in) return;
  dynamics.poles = poles_of(functions, position, positive);
  dynamics.horizon = spacetime.metric.alpha / square(p.u);
  dynamics.checks_escape = true;
}

}  // namespace

std::pair<Expr, Expr> place_on(const Section& section, const Expr& position) {
  const Chart chart(section);
  Expr x2 = square(position - chart.shift) + chart.kappa2;
  if (const Expr z2 = square(section.level_z); !z2.is_zero())
    x2 = (x2 + z2 + sqrt(square(x2 + z2) - 4 * chart.kappa2 * z2)) / 2;
  const Expr u = 1 / sqrt(x2);
  return {u, section.level_v + section.level_z * u};
}

Expr tilt_of_normal(const Section& section) {
  const Symbols p;
  if (section.level_z.is_zero()) return 0;
  // Along a line of constant rho.
  return -p.u * p.v * (1 - Chart(section).kappa2 * square(p.u)) / p.s;
}

Exprs geodesic_parameters(const Spacetime& spacetime) {
  const Symbols p;
  return chained(spacetime.parameter_symbols(), {p.energy, p.momentum, Chart(spacetime.section).is_r});
}

Slopes slopes_of(const Expr& function, const Spacetime& spacetime) {
  const Symbols p;
  std::vector<Hints::KnownSlopes> known = spacetime.hints.known_slopes;
  if (const auto& integrated = spacetime.metric.integrated_function)
    known.push_back({p.integrated_function, integrated->by_u, integrated->by_v});
  Exprs leaves{p.u, p.v, p.energy, p.momentum};
  for (const Hints::KnownSlopes& part : known) leaves.push_back(part.function);
  const Exprs by = symbolic::gradient(spacetime.for_particle(function), leaves);
  Slopes slopes{by[0], by[1], by[2], by[3]};
  for (std::size_t i = 0; i < known.size(); ++i) {
    slopes.u += by[4 + i] * known[i].by_u;
    slopes.v += by[4 + i] * known[i].by_v;
  }
  return slopes;
}

CyclicRates cyclic_rates(const Spacetime& spacetime) {
  const Metric& metric = spacetime.metric;
  const Slopes d_alpha_w = slopes_of(metric.alpha_w, spacetime);
  const Slopes d_plain_w = slopes_of(metric.plain_w, spacetime);
  return {-(d_alpha_w.energy / metric.alpha + d_plain_w.energy),
          d_alpha_w.momentum / metric.alpha + d_plain_w.momentum};
}

Expr vertical_momentum(const Metric& metric) {
  const Symbols p;
  return p.dv - metric.cross_term * p.s * p.du;
}

Dynamics geodesic_dynamics(const Spacetime& spacetime, bool frequencies, bool single) {
  const Symbols p;
  const Metric& metric = spacetime.metric;
  const std::optional<Hints::Expanded>& expanded = spacetime.hints.expanded;
  const Expr& alpha = metric.alpha;
  const Expr alpha_w = expanded ? expanded->alpha_w : spacetime.for_particle(metric.alpha_w);
  const Expr plain_w = spacetime.for_particle(metric.plain_w);
  const Expr& g = expanded ? expanded->g : metric.g;
  const Slopes d_alpha = slopes_of(alpha, spacetime);
  const Slopes d_alpha_w = expanded ? expanded_slopes(*expanded) : slopes_of(metric.alpha_w, spacetime);
  const Slopes d_plain_w = slopes_of(metric.plain_w, spacetime);
  const Expr tilt = d_alpha.v / alpha;
  const Expr force = d_alpha_w.v / alpha + d_plain_w.v - tilt * (p.c + plain_w + 2 * alpha_w / alpha);  // G

  Dynamics dynamics;
  dynamics.parameters = geodesic_parameters(spacetime);
  if (expanded) dynamics.shared_subexpressions = {expanded->shared_subexpression};
  dynamics.positions = {p.u, p.v};
  dynamics.velocities = {p.du, p.dv};
  dynamics.accelerations = {
      -d_alpha_w.u - d_alpha.u * (p.c + plain_w) - alpha * d_plain_w.u + tilt * p.du * p.dv,
      -2 * p.c * p.v - p.s * force};
  dynamics.add_first_order(p.c, -p.dv * force, abs(p.c) + 1);
  const Expr cross_torque = add_cross_term(dynamics, spacetime, force);
  if (const auto& integrated = metric.integrated_function)
    dynamics.add_first_order(p.integrated_function, integrated->by_u * p.du + integrated->by_v * p.dv, 0.1);
  dynamics.clock_rates = {g};
  if (frequencies) add_t_and_phi(dynamics, spacetime, p.v * force + cross_torque);
  // 2 H + mu^2, with C written out, so that it checks that variable too.
  dynamics.drift = ((square(p.du) + 2 * alpha_w) / alpha + 2 * plain_w +
                    (square(vertical_momentum(metric)) + square(p.momentum)) / p.s) /
                   g;
  add_section(dynamics, spacetime.section);
  add_margins(dynamics, spacetime.domain);
  add_surfaces(dynamics, spacetime,
               {alpha, alpha_w, plain_w, g, metric.cross_term,
                frequencies ? spacetime.for_particle(metric.alpha_w) : 0});
  add_exits(dynamics, spacetime.domain.exits, 1 / sqrt(2 * abs(p.c) + 1), single);
  return dynamics;
}

}  // namespace kamscan
