#include "physics/from_file/metric.hpp"

#include "base/text.hpp"
#include "equations/codegen/source.hpp"
#include "equations/symbolic/surfaces.hpp"
#include "physics/from_file/expansion.hpp"
#include "physics/from_file/factoring.hpp"
#include "physics/from_file/metric_check.hpp"
#include "physics/from_file/metric_file.hpp"
#include "physics/from_file/names.hpp"
#include "physics/from_file/rewriting_check.hpp"
#include "physics/spacetime/geodesic_equations.hpp"

namespace kamscan::user_models {
namespace {

/// Sets g, alpha and the cross term from the metric of the meridional plane.
void set_meridional_part(Spacetime& spacetime, const MetricFile& metric, Factoring& algebra) {
  const Symbols p;
  const Expr x2 = square(1 / p.u);
  const Expr a = algebra.factored(metric.radial);
  const Expr b = algebra.factored(metric.vertical);
  if (!metric.kappa2) {
    spacetime.section.r_shift = 0;
    spacetime.domain.inner_x = metric.inner_radius;
    spacetime.metric.g = b;
    spacetime.metric.alpha = algebra.factored(b / (a * square(x2)));
    return;
  }
  spacetime.use_weyl_coordinates(*metric.kappa2);
  if (const Expr horizon = spacetime.domain.inner_x; !metric.inner_radius.is_zero())
    spacetime.domain.inner_x = larger(horizon, metric.inner_radius);
  // a drho^2 + b dz^2 with rho^2 = lambda s and z = x v. Unless a = b, it has a term in dx dv.
  const Expr lambda = x2 - *metric.kappa2;
  const Expr sigma = x2 - *metric.kappa2 * square(p.v);
  spacetime.metric.g = algebra.factored(a.same_as(b) ? a * sigma : a * lambda * square(p.v) + b * x2 * p.s);
  spacetime.metric.alpha = algebra.factored(square(spacetime.metric.g / (x2 * sigma)) * lambda / (a * b));
  spacetime.metric.cross_term = algebra.factored((b - a) * x2 * p.v / (p.u * spacetime.metric.g));
}

/// g^tt E^2 - 2 g^tphi E Lz + g^phiphi Lz^2, where E and Lz of a charge are without their part from the
/// field.
Expr inverse_metric_terms(const MetricFile& metric, const Spacetime& spacetime, Factoring& algebra) {
  const Symbols p;
  Expr determinant = algebra.collapsed(square(metric.tphi) - metric.tt * metric.phiphi);
  // In most metrics it is a multiple of alpha, which leaves a potential that is regular at the horizon.
  determinant = algebra.split(determinant, algebra.denominator(determinant) * spacetime.metric.alpha);
  // Written as rho^2/f - f omega^2, phiphi is 0/0 on the ergosurface, where rounding would stop an orbit.
  const auto regular = [&](const Expr& component) {
    return algebra.split(component,
                         algebra.denominator(component) / algebra.denominator(component * metric.tt));
  };
  const FourPotential field = metric.field.value_or(FourPotential{});
  const Expr energy = p.energy + spacetime.particle.charge * field.t;
  const Expr momentum = p.momentum - spacetime.particle.charge * field.phi;
  return -(square(energy) * regular(metric.phiphi) + (2 * energy * momentum) * regular(metric.tphi) +
           square(momentum) * metric.tt) /
         determinant;
}

/// The spacetime with its functions, which are rewritten to this depth.
Spacetime with_functions(Spacetime spacetime, const MetricFile& metric, Factoring::Depth depth) {
  const Symbols p;
  Factoring algebra(depth);
  set_meridional_part(spacetime, metric, algebra);
  const Expr potential = spacetime.metric.g * (p.mass2 + inverse_metric_terms(metric, spacetime, algebra));
  spacetime.metric.alpha_w =
      algebra.factored(spacetime.metric.alpha * (potential - square(p.momentum) / p.s) / 2);
  // On a polar orbit s can round below 0. A root of it is left only by an unusual function of theta.
  std::vector formulas{&spacetime.metric.alpha, &spacetime.metric.alpha_w, &spacetime.metric.g,
                       &spacetime.metric.cross_term};
  for (Exit& exit : spacetime.domain.exits) formulas.push_back(&exit.margin);
  for (Expr* formula : formulas)
    *formula = with_explicit_kinks(substitute(Exprs{*formula}, {{sqrt(p.s), sqrt(abs(p.s))}})[0], {p.u, p.v},
                                   {p.u, p.s});
  return spacetime;
}

void multiply_out_if_quicker(Spacetime& spacetime, const RewritingCheck& check) {
  const auto cost = [&] {
    const Variant usual{.vectors = 1};
    return codegen::operation_count({geodesic_dynamics(spacetime), usual});
  };
  std::optional<Hints::Expanded> expanded = multiplied_out(spacetime);
  if (!expanded) return;
  Spacetime tried = spacetime;
  tried.metric.alpha_w = expanded->alpha_w;
  tried.metric.g = expanded->g;
  const std::size_t nested_cost = cost();
  spacetime.hints.expanded = std::move(expanded);
  if (cost() >= nested_cost || !check.passes(tried)) spacetime.hints.expanded.reset();
}

/// It does not depend on the job, so that an orbit has the same kernel in every sweep.
bool may_lack_mirror_symmetry(const formula::FormulaFile& file, const MetricCheck& check) {
  const std::vector<double> defaults = default_values(file);
  for (std::size_t i = 0; i < defaults.size(); ++i) {
    std::vector<double> moved = defaults;
    moved[i] = moved[i] == 0 ? 1.3e-4 : 0.97 * moved[i];
    if (check.lacks_mirror_symmetry(moved)) return true;
  }
  return check.lacks_mirror_symmetry(defaults);
}

}  // namespace

Spacetime read_spacetime(const formula::FormulaFile& file, const ParameterSets& given) {
  const MetricFile metric(file);
  Spacetime described;
  described.name = file.origin();
  described.summary = "a metric from a formula file";
  described.built_in = false;
  described.parameters = parameter_specs(file);
  described.section.named_x_y = metric.named_x_y;
  described.section.level_v = metric.level_v;
  described.section.level_z = metric.level_z;
  described.domain.ends_at_inner_x = metric.has_inner_radius;
  described.domain.exits = metric.exits;
  described.derived = metric.derived;
  described.field = metric.field;
  if (given.light) described.particle.mass2 = 0;
  if (metric.field && !given.light) described.give_charge();
  Spacetime typed = with_functions(described, metric, Factoring::Depth::none);

  const MetricCheck check(file, metric, typed.domain.inner_x);
  described.domain.check = typed.domain.check = [check](Parameters values) -> std::optional<DomainError> {
    if (const auto fault = check(values)) return DomainError{0, fault->message};
    return {};
  };
  std::vector<std::vector<double>> valid;
  for (const std::vector<double>& values : given.sample) {
    const auto fault = check(values);
    if (!fault) {
      valid.push_back(values);
      valid.back().resize(described.parameters.size(), 1);  // the charge
      if (check.lacks_mirror_symmetry(values)) described.has_mirror_symmetry = false;
    }
    if (fault && fault->in_formulas && given.defaults_alone)
      file.root().at("metric").fail_at_key(fault->message);
  }
  typed.has_mirror_symmetry = described.has_mirror_symmetry;
  typed.section.may_be_grazed = described.section.may_be_grazed =
      !described.section.is_equator() || may_lack_mirror_symmetry(file, check);

  const RewritingCheck rewriting(typed, valid);
  for (const Factoring::Depth depth : {Factoring::Depth::full, Factoring::Depth::equal_factors}) {
    Spacetime spacetime = with_functions(described, metric, depth);
    if (!rewriting.passes(spacetime)) continue;
    multiply_out_if_quicker(spacetime, rewriting);
    return spacetime;
  }
  return typed;
}

}  // namespace kamscan::user_models
