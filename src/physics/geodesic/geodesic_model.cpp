#include "physics/geodesic/geodesic_model.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/lists.hpp"
#include "equations/symbolic/derivative.hpp"
#include "physics/geodesic/geodesic_trajectory.hpp"
#include "physics/geodesic/start_formulas.hpp"
#include "physics/model/conventions.hpp"
#include "physics/radiation/constant_fluxes.hpp"
#include "physics/radiation/quadrupole_force.hpp"
#include "physics/spacetime/geodesic_equations.hpp"

namespace kamscan {
namespace {

// The outputs of the tapes. Those of the start go on from those of the vertical momentum.
enum ChartOutput { chart_u, chart_kappa2, chart_shift, chart_inner_x, chart_singular_x };
enum MomentumOutput {
  out_vertical2,
  out_plunge,
  out_escape,
  out_singular,
  out_u,
  out_v,
  out_stiffness,
  out_faint_force,
  out_sensitivity,
  out_changes  // of vertical2, along each deviation vector
};
enum StateOutput { state_c = 4, state_size = 6 };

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
  if (spacetime.particle.is_light()) form.quantities.back() = {"E", "1", "energy of the light", 1.0};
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
  info.variants = conventions::scan_variants(info.forms.front(), true);
  if (obstacle_to_inspiral(spacetime).empty())
    append(info.variants, {{.inspiral = true}, inspiral::quadrupole_variant});
  info.exits = spacetime.domain.exits;
  return info;
}

}  // namespace

std::string obstacle_to_inspiral(const Spacetime& spacetime) {
  if (spacetime.particle.is_light()) return "light has no mass to radiate with; leave out --light";
  if (spacetime.particle.is_charged())
    return "a charge also radiates electromagnetic waves, which no flux law here describes";
  if (!spacetime.has_mirror_symmetry)
    return "the flux laws and orbital elements need a metric that is symmetric about the equator";
  if (!spacetime.section.is_equator())
    return "its section has to be the equator; remove [section] from the file";
  return {};
}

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
  const StartFormulas start(spacetime_);
  const Expr& vertical2 = start.vertical2;
  const Exprs inputs =
      chained(motion.parameters, {Limits::inner_margin_symbol(), Limits::escape_radius_symbol(),
                                  start.velocity, p.integrated_function, start.position});
  chart_ = {inputs, chained(Exprs{start.u, chart.kappa2, chart.shift, spacetime_.domain.inner_x},
                            spacetime_.domain.singular_x)};

  const auto without_w = [&](const Expr& formula, const Expr& v, const Expr& du) {
    return substitute(Exprs{formula}, {{p.u, start.u}, {p.v, v}, {p.c, 0}, {p.du, du}, {p.dv, 0}})[0];
  };
  Exprs outputs{vertical2};
  for (const Expr& margin : {motion.plunge_margin, motion.escape_margin, motion.singular_margin})
    outputs.push_back(without_w(margin, start.v, 0));
  momentum_ = {inputs, outputs};

  const Expr stiffness = without_w(derivative(motion.accelerations[1], p.v), start.v, start.du);
  const Expr faint_force = without_w(motion.accelerations[1], faint_height, start.du);
  const Expr sensitivity = abs(p.energy * derivative(vertical2, p.energy)) +
                           abs(start.position * derivative(vertical2, start.position));
  append(outputs, {start.u, start.v, stiffness, faint_force, sensitivity});
  Exprs state_inputs = chained(inputs, {start.w, start.w2});
  Exprs state = start.state;
  for (const int side : {1, -1}) {
    append(outputs, start.changes({vertical2}, side));
    const Expr of_w = Expr::variable(fmt::format("@dw{}", side));
    const Expr of_w2 = Expr::variable(fmt::format("@dw2{}", side));
    append(state_inputs, {of_w, of_w2});
    append(state, start.changes(start.state, side, of_w, of_w2));
  }
  start_ = {inputs, outputs};
  state_ = {state_inputs, state};

  Exprs derived;
  for (const Spacetime::Derived& each : spacetime_.derived) derived.push_back(each.value);
  // A forbidden start has no p_v, and so none of the quantities that depend on it.
  derived_ = {
      inputs,
      substitute(derived, {{Spacetime::vertical2(), vertical2 + (sqrt(vertical2) - abs(sqrt(vertical2)))}})};
}

Dynamics GeodesicModel::dynamics(Variant variant) const {
  if (variant.inspiral) return inspiral::constant_flux_dynamics(spacetime_);
  if (variant.quadrupole) return inspiral::quadrupole_dynamics(spacetime_);
  return geodesic_dynamics(spacetime_, variant.frequencies, variant.single);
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
  if (spacetime_.particle.is_light() && !(values[energy_index()] > 0)) {
    return DomainError{
        energy_index(),
        fmt::format("E = {} is not positive; leave it out, and Lz is the ray's impact parameter",
                    values[energy_index()])};
  }
  // The energy of a charge has no natural zero.
  if (!spacetime_.particle.is_charged()) {
    if (auto found = conventions::check_energy(values, energy_index())) return found;
  }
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
  const std::vector<double> out = start_(inputs);
  const double momentum2 = std::pow(parameters[energy_index() + 1], 2);
  const double vertical2 = out[out_vertical2];
  const double rounding = rounding_of_vertical2(momentum2, out);
  const InitialState::State place{out[out_u], out[out_v]};
  if (!(out[out_plunge] > 0) || point[0] <= chart_(inputs)[chart_shift]) return {Status::plunged, place};
  if (!(out[out_escape] > 0)) return {Status::escaped, place};
  if (!(out[out_singular] > 0) || !std::isfinite(vertical2)) return {Status::singular};
  if (vertical2 < -rounding) return {Status::forbidden, leave(inputs, out, vertical2).state};
  if (vertical2 > rounding) return leave(inputs, out, vertical2);
  if (out[out_v] != 0) return {Status::no_crossing};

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

InitialState GeodesicModel::leave(std::vector<double> inputs, std::span<const double> out,
                                  double vertical2) const {
  const double w = std::sqrt(std::max(vertical2, 0.0));
  append(inputs, {w, vertical2});
  for (const double change : out.subspan(out_changes)) append(inputs, {change / (2 * w), change});
  const std::vector<double> state = state_(inputs);
  InitialState initial_state;
  std::copy_n(state.begin(), state_size, initial_state.state.begin());
  for (std::size_t vector = 0; vector < 2; ++vector)
    std::copy_n(&state[(1 + vector) * state_size], state_size, initial_state.deviations[vector].begin());
  const double floor = std::min(1.0, 1 / (out[out_u] * out[out_u]));  // in step with a small unit of length
  initial_state.timescale = 1 / std::sqrt(2 * state[state_c] + std::abs(out[out_stiffness]) + floor);
  initial_state.longest_step = 1.5 * initial_state.timescale;
  initial_state.winding_scale = 10 * out[out_u];
  return initial_state;
}

double GeodesicModel::length_scale(Parameters parameters) const {
  if (spacetime_.built_in) return 1;
  std::vector<double> radial(parameters.begin(), parameters.end());
  radial[energy_index()] = 1;
  radial[energy_index() + 1] = 0;
  if (spacetime_.particle.is_charged()) radial[energy_index() - 1] = 0;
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
  // Orbits that differ only in E and Lz have the same samples.
  thread_local std::vector<double> last_key;
  thread_local std::vector<double> positions;
  std::vector<double> key = chart;
  key.insert(key.end(), {limits.inner_margin, limits.escape_radius});
  if (std::exchange(last_key, key) == key) return positions;
  positions.clear();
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
  if (!std::ranges::is_sorted(positions)) std::ranges::sort(positions);
  return positions;
}

std::vector<double> GeodesicModel::vertical_momentum2(Parameters parameters,
                                                      std::span<const double> positions, double velocity,
                                                      const Limits& limits) const {
  const auto is_inside = [](double vertical2, double plunge, double escape, double singular) {
    return plunge > 0 && escape > 0 && singular > 0 && std::isfinite(vertical2);
  };
  if (spacetime_.metric.integrated_function || positions.size() == 1) {
    std::vector<double> values(positions.size());
    for (std::size_t i = 0; i < positions.size(); ++i) {
      std::array<double, out_singular + 1> out{};
      momentum_.evaluate(tape_inputs(parameters, Point{positions[i], velocity}, limits), out);
      values[i] = is_inside(out[out_vertical2], out[out_plunge], out[out_escape], out[out_singular])
                      ? out[out_vertical2]
                      : kernel::not_measured;
    }
    return values;
  }
  std::vector<std::vector<double>> out =
      momentum_.sweep(tape_inputs(parameters, velocity, limits), positions);
  const std::span values = out[out_vertical2];
  const std::span plunge = out[out_plunge];
  const std::span escape = out[out_escape];
  const std::span singular = out[out_singular];
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (!is_inside(values[i], plunge[i], escape[i], singular[i])) values[i] = kernel::not_measured;
  }
  return std::move(out[out_vertical2]);
}

}  // namespace kamscan
