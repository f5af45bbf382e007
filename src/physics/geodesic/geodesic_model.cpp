#include "physics/geodesic/geodesic_model.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "equations/symbolic/derivative.hpp"
#include "physics/geodesic/geodesic_trajectory.hpp"
#include "physics/model/conventions.hpp"
#include "physics/radiation/constant_fluxes.hpp"
#include "physics/spacetime/geodesic_equations.hpp"

namespace kamscan {
namespace {

// The outputs of the tapes. Those of the initial state go on from those of the vertical momentum.
enum ChartOutput { chart_u, chart_kappa2, chart_shift, chart_inner_x, chart_singular_x };
enum MomentumOutput {
  out_vertical2,
  out_plunge,
  out_escape,
  out_singular,
  out_u,
  out_du,
  out_stiffness,
  out_faint_force,
  out_sensitivity,
  out_tangents
};
enum TangentOutput { tangent_u, tangent_du, tangent_vertical2, tangent_function, tangent_size };

/// p_v^2 is a difference of terms of the size of Lz^2 and x^2, and E and the position are rounded too. Within
/// that, the orbit is equatorial.
double rounding_of_vertical2(double momentum2, std::span<const double> out) {
  return 1e-15 * (momentum2 + 1 / (out[out_u] * out[out_u]) + out[out_sensitivity]);
}

StartForm section_form(const Spacetime& spacetime, const std::string& position, const std::string& meaning) {
  const std::string units = spacetime.section.named_x_y ? "1" : "M";
  const std::string rate_units = spacetime.section.named_x_y ? "1/M" : "1";
  StartForm form;
  form.quantities = spacetime.parameters;
  form.quantities.push_back(conventions::energy());
  form.quantities.push_back(conventions::momentum());
  form.point_index = form.quantities.size();
  form.section = {{position, units, meaning}, {position + "dot", rate_units, "d" + position + "/dtau"}};
  form.quantities.push_back({position, units, meaning + " of the start", {}, true});
  form.quantities.push_back(
      {position + "dot", rate_units, form.section[1].description + " at the start", 0.0, true});
  for (const Spacetime::Derived& derived : spacetime.derived) form.derived.push_back(derived.column);
  return form;
}

ModelInfo info_of(const Spacetime& spacetime) {
  ModelInfo info{spacetime.name,     spacetime.summary, spacetime.parameters.size(), {}, {},
                 spacetime.built_in, spacetime.example};
  if (spacetime.section.kappa2) info.forms.push_back(section_form(spacetime, "rho", "Weyl radius"));
  if (spacetime.section.r_shift)
    info.forms.push_back(section_form(spacetime, spacetime.section.named_x_y ? "x" : "r", "radius"));
  if (spacetime.extra_form) {
    StartForm form = spacetime.extra_form->form;
    form.quantities.insert(form.quantities.begin(), spacetime.parameters.begin(), spacetime.parameters.end());
    form.section = info.forms.back().section;
    info.forms.push_back(form);
  }
  info.variants = conventions::scan_variants();
  info.variants.push_back({.inspiral = true});
  return info;
}

}  // namespace

GeodesicModel::GeodesicModel(Spacetime spacetime)
    : spacetime_(std::move(spacetime)), info_(info_of(spacetime_)) {
  record_tapes();
}

void GeodesicModel::record_tapes() {
  const Symbols p;
  const Chart chart(spacetime_.section);
  // The expanded form has too many coefficients to pay for a single evaluation.
  Spacetime compact = spacetime_;
  compact.hints.expanded.reset();
  const Dynamics motion = geodesic_dynamics(compact);
  const Expr position = Expr::variable("@position");
  const Expr velocity = Expr::variable("@velocity");
  Exprs inputs = motion.parameters;
  inputs.insert(inputs.end(), {Limits::inner_margin_symbol(), Limits::escape_radius_symbol(), velocity,
                               p.integrated_function, position});

  const Expr radius = position - chart.shift;
  const Expr u = 1 / sqrt(square(radius) + chart.kappa2);
  const auto at_start = [&](const Expr& formula) {
    return substitute(Exprs{formula}, {{p.u, u}, {p.v, 0}, {p.mass2, spacetime_.particle.mass2}})[0];
  };
  const Expr du = -velocity * radius * u * square(u) * at_start(spacetime_.metric.g);
  const Expr vertical2 =
      -(square(du) + 2 * at_start(spacetime_.metric.alpha_w)) / at_start(spacetime_.metric.alpha) -
      2 * at_start(spacetime_.metric.plain_w) - square(p.momentum);
  Exprs places{u, chart.kappa2, chart.shift, spacetime_.domain.inner_x};
  places.insert(places.end(), spacetime_.domain.singular_x.begin(), spacetime_.domain.singular_x.end());
  chart_ = {inputs, places};

  Exprs outputs{vertical2, at_start(motion.plunge_margin), at_start(motion.escape_margin),
                at_start(motion.singular_margin)};
  momentum_ = {inputs, outputs};

  const Expr stiffness = substitute(Exprs{at_start(derivative(motion.accelerations[1], p.v))},
                                    {{p.c, 0}, {p.du, du}, {p.dv, 0}})[0];
  const Expr faint_force = substitute(Exprs{motion.accelerations[1]},
                                      {{p.u, u}, {p.v, faint_height}, {p.c, 0}, {p.du, du}, {p.dv, 0}})[0];
  const Expr sensitivity =
      abs(p.energy * derivative(vertical2, p.energy)) + abs(position * derivative(vertical2, position));
  outputs.insert(outputs.end(), {u, du, stiffness, faint_force, sensitivity});
  const Expr function_slope =
      spacetime_.metric.integrated_function
          ? at_start(spacetime_.metric.integrated_function->by_u) * derivative(u, position)
          : 0;
  for (const double side : {1, -1}) {
    const double step = 1 / std::numbers::sqrt2;
    const Exprs tangent = directional_derivative(Exprs{u, du, vertical2, p.integrated_function},
                                                 Exprs{position, velocity, p.integrated_function},
                                                 Exprs{step, side * step, step * function_slope});
    outputs.insert(outputs.end(), tangent.begin(), tangent.end());
  }
  initial_state_ = {inputs, outputs};

  Exprs derived;
  for (const Spacetime::Derived& each : spacetime_.derived) derived.push_back(each.value);
  // A forbidden start has no p_v, and so none of the quantities that depend on it.
  derived_ = {
      inputs,
      substitute(derived, {{Spacetime::vertical2(), vertical2 + (sqrt(vertical2) - abs(sqrt(vertical2)))}})};
}

Dynamics GeodesicModel::dynamics(Variant variant) const {
  if (variant.inspiral) return inspiral::constant_flux_dynamics(spacetime_);
  return geodesic_dynamics(spacetime_, variant.frequencies);
}

std::vector<TrajectoryColumn> GeodesicModel::trajectory(std::size_t form, Variant variant) const {
  return geodesic_trajectory(spacetime_, dynamics(variant), info_.forms[form].section[0].name != "rho");
}

std::optional<DomainError> GeodesicModel::domain_error(std::size_t form, Parameters values) const {
  if (spacetime_.domain.check) {
    if (auto domain_error = spacetime_.domain.check(values)) return domain_error;
  }
  const StartForm& given = info_.forms[form];
  if (!given.point_index) return spacetime_.extra_form->domain_error(values);
  if (auto found = conventions::check_energy(values, energy_index())) return found;
  return conventions::check_radius(given.section[0].name, values, *given.point_index);
}

SectionStart GeodesicModel::interpret(std::size_t form, Parameters values) const {
  const StartForm& given = info_.forms[form];
  const Parameters own = values.first(info_.parameter_count);
  SectionStart start;
  start.parameters.reserve(own.size() + 5);
  start.parameters.assign(own.begin(), own.end());
  if (!given.point_index) {
    ExtraForm::Meaning meaning = spacetime_.extra_form->interpret(values);
    start.parameters.insert(start.parameters.end(), {meaning.energy, meaning.momentum, 1});
    return {meaning.status,
            std::move(start.parameters),
            {meaning.r, 0},
            std::move(meaning.derived),
            meaning.bound};
  }
  const double is_r = given.section[0].name != "rho" ? 1 : 0;
  start.parameters.insert(start.parameters.end(), {values[energy_index()], values[energy_index() + 1], is_r});
  start.point = {values[*given.point_index], values[*given.point_index + 1]};
  if (!given.derived.empty()) start.derived = derived_(tape_inputs(start.parameters, start.point, {}));
  return start;
}

std::vector<double> GeodesicModel::tape_inputs(Parameters parameters, double velocity,
                                               const Limits& limits) const {
  const Parameters geodesic = parameters.first(info_.parameter_count + 3);
  std::vector<double> inputs;
  inputs.reserve(geodesic.size() + 5);
  inputs.assign(geodesic.begin(), geodesic.end());
  inputs.insert(inputs.end(), {limits.inner_margin, limits.escape_radius, velocity, 0});
  return inputs;
}

std::vector<double> GeodesicModel::tape_inputs(Parameters parameters, const Point& point,
                                               const Limits& limits) const {
  std::vector<double> inputs = tape_inputs(parameters, point[1], limits);
  inputs.push_back(point[0]);
  if (spacetime_.metric.integrated_function)
    inputs[inputs.size() - 2] =
        spacetime_.metric.integrated_function->on_equator(parameters, chart_(inputs)[chart_u]);
  return inputs;
}

InitialState GeodesicModel::initial_state(Parameters parameters, const Point& point,
                                          const Limits& limits) const {
  const std::vector<double> inputs = tape_inputs(parameters, point, limits);
  const std::vector<double> out = initial_state_(inputs);
  const double momentum2 = std::pow(parameters[energy_index() + 1], 2);
  const double vertical2 = out[out_vertical2];
  const double rounding = rounding_of_vertical2(momentum2, out);
  if (!(out[out_plunge] > 0) || point[0] <= chart_(inputs)[chart_shift]) return {Status::plunged};
  if (!(out[out_escape] > 0)) return {Status::escaped};
  if (!(out[out_singular] > 0) || !std::isfinite(vertical2)) return {Status::singular};
  if (vertical2 < -rounding)
    return {Status::forbidden, {out[out_u], 0, out[out_du], 0, (vertical2 + momentum2) / 2}};
  if (vertical2 > rounding) return leave(inputs, out, vertical2);

  // An equatorial orbit is the limit of a faint vertical oscillation. A vertical force that is a difference
  // has a floor of rounding, which the oscillation must exceed. One that is finite, as at a thin disc, has
  // no such limit.
  const double stiffness = momentum2 + std::abs(out[out_stiffness]);
  const double excess = std::abs(out[out_faint_force] - faint_height * out[out_stiffness]);
  if (!(excess <= 1e-12 * stiffness)) return {Status::no_crossing};
  const bool is_linear = excess <= 1e-9 * faint_height * stiffness;
  InitialState initial_state = leave(inputs, out, is_linear ? faint_height * faint_height : rounding);
  initial_state.in_plane = true;
  // The change of v' is that of p_v^2 over the faint v', and its rounding would swamp all else.
  for (InitialState::State& deviation : initial_state.deviations) deviation[3] = 0;
  return initial_state;
}

InitialState GeodesicModel::leave(std::span<const double> inputs, std::span<const double> out,
                                  double vertical2) const {
  const double momentum2 = std::pow(inputs[energy_index() + 1], 2);
  const double dv = std::sqrt(vertical2);
  InitialState initial_state;
  initial_state.state = {
      out[out_u], 0, out[out_du], dv, (vertical2 + momentum2) / 2, inputs[inputs.size() - 2]};
  for (std::size_t vector = 0; vector < 2; ++vector) {
    const double* tangent = &out[out_tangents + vector * tangent_size];
    initial_state.deviations[vector] = {tangent[tangent_u],
                                        0,
                                        tangent[tangent_du],
                                        tangent[tangent_vertical2] / (2 * dv),
                                        tangent[tangent_vertical2] / 2,
                                        tangent[tangent_function]};
  }
  const double floor = std::min(1.0, 1 / (out[out_u] * out[out_u]));  // in step with a small unit of length
  initial_state.timescale = 1 / std::sqrt(vertical2 + momentum2 + std::abs(out[out_stiffness]) + floor);
  initial_state.longest_step = 1.5 * initial_state.timescale;
  initial_state.winding_scale = 10 * out[out_u];
  return initial_state;
}

double GeodesicModel::length_scale(Parameters parameters) const {
  if (spacetime_.built_in) return 1;
  std::vector<double> radial(parameters.begin(), parameters.end());
  radial[energy_index()] = 1;
  radial[energy_index() + 1] = 0;
  const double inner = chart_(tape_inputs(radial, Point{1}, {}))[chart_inner_x];

  // With E = 1 and Lz = 0, p_v^2 = 2 M x wherever the field is weak and that of a mass.
  std::array<double, 32> positions{inner > 0 ? 10 * inner : 1e-12};
  for (std::size_t i = 1; i < positions.size(); ++i) positions[i] = 10 * positions[i - 1];
  const std::vector<double> vertical2 =
      vertical_momentum2(radial, positions, 0, {.inner_margin = 0, .escape_radius = kernel::infinity});
  double mass = inner / 2;
  for (std::size_t i = 1; i < positions.size(); ++i) {
    const double nearer = vertical2[i - 1] / (2 * positions[i - 1]);
    const double farther = vertical2[i] / (2 * positions[i]);
    const double field = farther / positions[i];
    if (!(std::abs(nearer - farther) < 0.2 * farther && field < 0.01 && field > 1e-12)) continue;
    mass = std::max(mass, farther);
    break;
  }
  return mass > 0 ? std::pow(10, std::round(std::log10(mass))) : 1;
}

std::vector<double> GeodesicModel::sample_positions(Parameters parameters, const Limits& limits) const {
  std::vector<double> inputs = tape_inputs(parameters, 0.0, limits);
  inputs.push_back(1);
  const std::vector<double> chart = chart_(inputs);
  std::vector<double> positions;
  const auto add = [&](double x) {
    if (x > chart[chart_inner_x] + limits.inner_margin && x < limits.escape_radius)
      positions.push_back(std::sqrt(x * x - chart[chart_kappa2]) + chart[chart_shift]);
  };
  // Evenly spaced in the logarithm of the distance from the horizon, 1% apart.
  for (double distance = 1.001 * limits.inner_margin; distance < limits.escape_radius;) {
    add(chart[chart_inner_x] + distance);
    distance *= 1.01;
  }
  for (std::size_t k = chart_singular_x; k < chart.size(); ++k) {
    add(chart[k]);
    for (double distance = limits.inner_margin / 2; distance < 0.1 * chart[k];) {
      add(chart[k] - distance);
      add(chart[k] + distance);
      distance *= 1.2;
    }
  }
  std::sort(positions.begin(), positions.end());
  return positions;
}

std::vector<double> GeodesicModel::vertical_momentum2(Parameters parameters,
                                                      std::span<const double> positions, double velocity,
                                                      const Limits& limits) const {
  std::vector<std::vector<double>> out(momentum_.output_count());
  if (spacetime_.metric.integrated_function) {
    for (const double position : positions) {
      const std::vector<double> one = momentum_(tape_inputs(parameters, Point{position, velocity}, limits));
      for (std::size_t k = 0; k < one.size(); ++k) out[k].push_back(one[k]);
    }
  } else {
    out = momentum_.sweep(tape_inputs(parameters, velocity, limits), positions);
  }
  for (std::size_t i = 0; i < positions.size(); ++i) {
    const bool inside = out[out_plunge][i] > 0 && out[out_escape][i] > 0 && out[out_singular][i] > 0;
    if (!inside || !std::isfinite(out[out_vertical2][i])) out[out_vertical2][i] = kernel::not_measured;
  }
  return std::move(out[out_vertical2]);
}

}  // namespace kamscan
