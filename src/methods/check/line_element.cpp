#include "methods/check/line_element.hpp"

#include <fmt/core.h>

#include "base/lists.hpp"
#include "base/text.hpp"
#include "equations/symbolic/derivative.hpp"
#include "kamscan/error.hpp"
#include "physics/from_file/metric_file.hpp"
#include "physics/from_file/names.hpp"
#include "physics/geodesic/geodesic_model.hpp"
#include "physics/open_model.hpp"

namespace kamscan::check {
namespace {

void set_field(LineElement& element, const std::optional<FourPotential>& field) {
  if (!field) return;
  element.has_field = true;
  element.components[a_t] = field->t;
  element.components[a_phi] = field->phi;
}

LineElement typed_line_element(const formula::FormulaFile& file) {
  const Symbols p;
  const user_models::MetricFile metric(file);
  LineElement element;
  element.name = file.origin();
  element.parameters = user_models::parameter_specs(file);
  element.components = {metric.tt, metric.tphi, metric.phiphi, metric.radial, 0, metric.vertical / p.s};
  element.inner_x = metric.inner_radius;
  if (metric.named_x_y) element.position = "x";
  set_field(element, metric.field);
  if (!metric.kappa2) return element;

  // With rho^2 = lambda s and z = x v.
  const Expr x = 1 / p.u;
  const Expr lambda = square(x) - *metric.kappa2;
  element.components[g_xx] = metric.radial * square(x) * p.s / lambda + metric.vertical * square(p.v);
  element.components[g_xv] = (metric.vertical - metric.radial) * x * p.v;
  element.components[g_vv] = metric.radial * lambda * square(p.v) / p.s + metric.vertical * square(x);
  element.position = "rho";
  element.kappa2 = *metric.kappa2;
  element.inner_x = larger(sqrt(larger(*metric.kappa2, 0)), metric.inner_radius);
  return element;
}

/// The inverse metric is read off the Hamiltonian from which the kernels are made.
LineElement line_element_from(const Spacetime& spacetime) {
  const Symbols p;
  const Metric& metric = spacetime.metric;
  const Expr w =
      spacetime.for_particle(spacetime.without_charge(metric.alpha_w / metric.alpha + metric.plain_w));
  const auto second = [&](const Expr& first, const Expr& then) {
    return substitute(Exprs{derivative(derivative(w, first), then)}, {{p.energy, 0}, {p.momentum, 0}})[0];
  };
  const Expr tt = second(p.energy, p.energy);
  const Expr tphi = -second(p.energy, p.momentum);
  const Expr phiphi = second(p.momentum, p.momentum) + 1 / p.s;
  const Expr scale = metric.g / (tt * phiphi - square(tphi));
  const Expr u2 = square(p.u);

  LineElement element;
  element.name = spacetime.name;
  element.parameters = spacetime.parameters;
  element.components = {scale * phiphi,
                        -scale * tphi,
                        scale * tt,
                        metric.g * square(u2) * (1 / metric.alpha + p.s * square(metric.cross_term)),
                        metric.g * u2 * metric.cross_term,
                        metric.g / p.s};
  set_field(element, spacetime.field);
  element.integrated_function = metric.integrated_function;
  element.inner_x = spacetime.domain.inner_x;
  element.domain_error = spacetime.domain.check;
  if (spacetime.section.r_shift) {
    element.shift = *spacetime.section.r_shift;
  } else {
    element.position = "rho";
    element.kappa2 = spacetime.section.kappa2.value_or(0);
  }
  return element;
}

}  // namespace

Exprs LineElement::inputs() const {
  const Symbols p;
  Exprs symbols;
  for (const QuantitySpec& parameter : parameters) symbols.push_back(Expr::variable(parameter.name));
  return chained(symbols, {p.u, p.v, p.integrated_function});
}

Expr LineElement::by_x(const Expr& function) const {
  const Symbols p;
  const Exprs direction{1, integrated_function ? integrated_function->by_u : 0};
  return -square(p.u) *
         directional_derivative(Exprs{function}, Exprs{p.u, p.integrated_function}, direction)[0];
}

Expr LineElement::by_v(const Expr& function) const {
  const Symbols p;
  const Exprs direction{1, integrated_function ? integrated_function->by_v : 0};
  return directional_derivative(Exprs{function}, Exprs{p.v, p.integrated_function}, direction)[0];
}

std::vector<double> inputs_at(Parameters parameters, double x, double v) {
  return chained<double>({parameters.begin(), parameters.end()}, {1 / x, v, 0});
}

LineElement line_element_of(const Job& job) {
  const std::string text = job.formula.empty() ? formula_text(job.model) : job.formula;
  if (!text.empty()) {
    const formula::FormulaFile file = formula::FormulaFile::parse(text, job.model);
    if (lower_case(file.kind()) == "metric") return typed_line_element(file);
    file.root().at("kind").fail(R"(check is for a metric, whose file says kind = "metric")");
  }
  const std::unique_ptr<Model> model = open_model(job);
  if (const auto* geodesics = dynamic_cast<const GeodesicModel*>(model.get()))
    return line_element_from(geodesics->spacetime());
  throw InputError(fmt::format("check is for a metric, and {} is a particle in one; check kerr in its place",
                               model->info().name));
}

}  // namespace kamscan::check
