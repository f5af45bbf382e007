#include "user_models/metric.hpp"

#include "base/text.hpp"
#include "codegen/source.hpp"
#include "models/geodesic_equations.hpp"
#include "user_models/expansion.hpp"
#include "user_models/factoring.hpp"
#include "user_models/metric_check.hpp"
#include "user_models/metric_file.hpp"
#include "user_models/names.hpp"

namespace kamscan::user_models {
namespace {

/// Sets g, alpha and the shear from the metric of the meridional plane.
void set_meridional_part(Spacetime& spacetime, const MetricFile& metric, Factoring& algebra) {
  const Particle p;
  const Expr x2 = square(1 / p.u);
  const Expr a = algebra.factored(metric.radial);
  const Expr b = algebra.factored(metric.vertical);
  if (!metric.kappa2) {
    spacetime.r_shift = 0;
    spacetime.inner_x = metric.inner_radius;
    spacetime.g = b;
    spacetime.alpha = algebra.factored(b / (a * square(x2)));
    return;
  }
  spacetime.use_weyl_coordinates(*metric.kappa2);
  if (const Expr horizon = spacetime.inner_x; !metric.inner_radius.is_zero())
    spacetime.inner_x = larger(horizon, metric.inner_radius);
  // a drho^2 + b dz^2 with rho^2 = lambda s and z = x v. Unless a = b, it has a term in dx dv.
  const Expr lambda = x2 - *metric.kappa2;
  const Expr sigma = x2 - *metric.kappa2 * square(p.v);
  spacetime.g = algebra.factored(a.same_as(b) ? a * sigma : a * lambda * square(p.v) + b * x2 * p.s);
  spacetime.alpha = algebra.factored(square(spacetime.g / (x2 * sigma)) * lambda / (a * b));
  spacetime.shear = algebra.factored((b - a) * x2 * p.v / (p.u * spacetime.g));
}

/// g^tt E^2 - 2 g^tphi E Lz + g^phiphi Lz^2.
Expr inverse_metric_terms(const MetricFile& metric, const Spacetime& spacetime, Factoring& algebra) {
  const Particle p;
  Expr determinant = algebra.collapsed(square(metric.tphi) - metric.tt * metric.phiphi);
  // In most metrics it is a multiple of alpha, which leaves a potential that is regular at the horizon.
  determinant = algebra.split(determinant, algebra.denominator(determinant) * spacetime.alpha);
  // Written as rho^2/f - f omega^2, phiphi is 0/0 on the ergosurface, where rounding would stop an orbit.
  const auto regular = [&](const Expr& component) {
    return algebra.split(component,
                         algebra.denominator(component) / algebra.denominator(component * metric.tt));
  };
  return -(square(p.energy) * regular(metric.phiphi) + (2 * p.energy * p.momentum) * regular(metric.tphi) +
           square(p.momentum) * metric.tt) /
         determinant;
}

void multiply_out_if_quicker(Spacetime& spacetime) {
  const auto cost = [&] {
    const Variant usual{.vectors = 1};
    return codegen::operation_count({geodesic_dynamics(spacetime, usual), usual});
  };
  std::optional<Spacetime::Expanded> expanded = multiplied_out(spacetime);
  if (!expanded) return;
  const std::size_t nested_cost = cost();
  spacetime.expanded = std::move(expanded);
  if (cost() >= nested_cost) spacetime.expanded.reset();
}

}  // namespace

Spacetime read_spacetime(const formula::FormulaFile& file) {
  const Particle p;
  const MetricFile metric(file);
  Spacetime spacetime;
  spacetime.name = file.origin();
  spacetime.summary = "a metric from a formula file";
  spacetime.built_in = false;
  spacetime.parameters = parameter_specs(file);
  spacetime.derived = metric.derived;

  Factoring algebra;
  set_meridional_part(spacetime, metric, algebra);
  const MetricCheck check(file, metric, spacetime.inner_x);
  std::vector<double> defaults;
  for (const formula::Parameter& parameter : file.parameters()) defaults.push_back(parameter.fallback);
  if (const auto fault = check(defaults); fault && fault->in_formulas)
    file.root().at("metric").fail_at_key(fault->message);
  spacetime.objection = [check](Parameters values) -> std::optional<Objection> {
    if (const auto fault = check(values)) return Objection{0, fault->message};
    return {};
  };

  const Expr potential = spacetime.g * (p.mass2 + inverse_metric_terms(metric, spacetime, algebra));
  spacetime.alpha_w = algebra.factored(spacetime.alpha * (potential - square(p.momentum) / p.s) / 2);
  // On a polar orbit s can round below 0. A root of it is left only by an unusual function of theta.
  for (Expr* formula : {&spacetime.alpha, &spacetime.alpha_w, &spacetime.g, &spacetime.shear})
    *formula = substitute(Exprs{*formula}, {{sqrt(p.s), sqrt(abs(p.s))}})[0];
  multiply_out_if_quicker(spacetime);
  return spacetime;
}

}  // namespace kamscan::user_models
