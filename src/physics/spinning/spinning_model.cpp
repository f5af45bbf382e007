#include "physics/spinning/spinning_model.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "equations/symbolic/derivative.hpp"
#include "physics/model/conventions.hpp"

namespace kamscan::spinning {
namespace {

/// The tape of the initial state goes on with the derived columns, the state, and both deviation vectors.
enum StartOutput { start_tau_rate, start_denominator, start_z_rate, start_timescale, start_derived };

Expr larger_size(const Expr& x, const Expr& y) { return (abs(x + y) + abs(x - y)) / 2; }

std::vector<TrajectoryColumn> derived_quantities(const Body& body) {
  return {{{"P_theta", "M", "covariant polar momentum"}, body.polar_momentum()},
          {{"P_phi", "M", "covariant azimuthal momentum: the orbit's part of Jz"}, body.azimuthal_momentum()},
          {{"C_Y", "M^2", "Ruediger's linear quantity"}, body.ruediger_linear()},
          {{"K_R", "M^2", "Ruediger's quadratic quantity; Carter's K at S = 0"}, body.ruediger_quadratic()}};
}

ModelInfo spinning_info(const Reduction& reduction) {
  StartForm form;
  form.quantities = reduction.own;
  form.quantities.insert(form.quantities.end(),
                         {conventions::energy(),
                          {"Jz", "M", "total angular momentum about the axis, per unit mass"},
                          {"S", "M", "size of the particle's spin, per unit mass"}});
  form.point_index = form.quantities.size();
  form.section = {{"r", "M", "radius"}, {"P_r", "1", "covariant radial momentum"}};
  form.section.insert(form.section.end(), reduction.angles.begin(), reduction.angles.end());
  for (const Column& column : form.section) {
    form.quantities.push_back({column.name, column.units, column.description + " at the start",
                               column.name == "r" ? std::nullopt : std::optional(0.0),
                               column.units != "deg"});
  }
  for (const TrajectoryColumn& each : derived_quantities(reduction.body)) form.derived.push_back(each.column);
  ModelInfo info{reduction.name, reduction.summary, reduction.own.size(), {form}, {}};
  info.example = reduction.example;
  info.variants = conventions::scan_variants(form, true);
  return info;
}

/// The change of the start along (1, side) in (r, P_r) that keeps the integrals, of unit length.
Exprs start_tangent(const Reduction& reduction, const Exprs& measured, double side) {
  using symbolic::directional_derivative;
  const Given given;
  const Exprs moving{given.r, given.p_r, given.unknowns[0], given.unknowns[1]};
  const Exprs push = directional_derivative(reduction.conditions, moving, Exprs{1, side, 0, 0});
  const Exprs first = directional_derivative(reduction.conditions, moving, Exprs{0, 0, 1, 0});
  const Exprs second = directional_derivative(reduction.conditions, moving, Exprs{0, 0, 0, 1});
  const Expr determinant = first[0] * second[1] - first[1] * second[0];
  const Exprs direction{1, side, (second[0] * push[1] - second[1] * push[0]) / determinant,
                        (first[1] * push[0] - first[0] * push[1]) / determinant};
  Expr length2;
  for (const Expr& part : directional_derivative(at_the_start(reduction, measured), moving, direction))
    length2 += square(part);
  Exprs tangent = directional_derivative(reduction.start, moving, direction);
  for (Expr& part : tangent) part *= 1 / sqrt(length2);
  return tangent;
}

}  // namespace

Exprs at_the_start(const Reduction& reduction, const Exprs& formulas) {
  std::vector<std::pair<Expr, Expr>> values;
  for (const Expr& variable : reduction.dynamics.first_order)
    values.emplace_back(variable, reduction.start[values.size()]);
  return substitute(formulas, values);
}

SpinningModel::SpinningModel(Reduction reduction)
    : reduction_(std::move(reduction)), motion_(reduction_.body), info_(spinning_info(reduction_)) {
  const Given given;
  const Body& body = reduction_.body;
  Dynamics& shared = reduction_.dynamics;
  shared.clock_rates = {motion_.tau};
  shared.inward = motion_.u;
  shared.plunge_margin = 1 - body.u * (1 + sqrt(1 - square(body.a)) + Limits::inner_margin_symbol());
  shared.escape_margin = body.u - 1 / Limits::escape_radius_symbol();
  // The velocity turns spacelike before its denominator can vanish.
  shared.spacelike_margin = motion_.tau;
  shared.point.insert(shared.point.begin(), {1 / body.u, body.radial_momentum()});
  shared.winding = {body.u, -body.lapse() * body.p[0] / sqrt(square(given.momentum) + 1)};
  shared.drift =
      larger_size(larger_size(body.energy() - given.energy, body.angular_momentum() - given.momentum),
                  body.spin_norm() - 1);

  const Expr orbital2 = (square(body.p[1]) + square(body.p[2])) / square(body.u);
  Exprs outputs{motion_.tau, motion_.denominator, motion_.z,
                1 / sqrt(orbital2 + square(given.momentum) / 4 + 1)};
  for (const TrajectoryColumn& each : derived_quantities(body)) outputs.push_back(each.value);
  outputs = at_the_start(reduction_, outputs);
  const Exprs& measured = shared.measured.empty() ? shared.point : shared.measured;
  for (const Exprs& more :
       {reduction_.start, start_tangent(reduction_, measured, 1), start_tangent(reduction_, measured, -1)})
    outputs.insert(outputs.end(), more.begin(), more.end());
  Exprs inputs = shared.parameters;
  inputs.insert(inputs.end(),
                {given.r, given.p_r, given.alpha, given.beta, given.unknowns[0], given.unknowns[1]});
  initial_state_ = {inputs, outputs};
}

Dynamics SpinningModel::dynamics(Variant variant) const {
  Dynamics dynamics = reduction_.dynamics;
  if (variant.frequencies) dynamics.clock_rates.insert(dynamics.clock_rates.end(), {motion_.t, motion_.phi});
  return dynamics;
}

std::optional<DomainError> SpinningModel::domain_error(std::size_t /*form*/, Parameters values) const {
  const std::size_t energy = info_.parameter_count;
  if (auto found = conventions::check_energy(values, energy)) return found;
  if (const double spin = values[energy + 2]; spin < 0) {
    return DomainError{energy + 2,
                       fmt::format("S = {} is negative, but it is the size of the spin; its direction "
                                   "follows from the other quantities",
                                   spin)};
  }
  return conventions::check_radius("r", values, energy + 3);
}

double SpinningModel::horizon(Parameters parameters) const {
  return 1 + (reduction_.own.empty() ? 1 : std::sqrt(1 - parameters[0] * parameters[0]));
}

bool SpinningModel::in_domain(Parameters parameters, double r, const Limits& limits) const {
  return r > horizon(parameters) + limits.inner_margin && r < limits.escape_radius;
}

std::vector<double> SpinningModel::at_start(Parameters parameters, const Point& point,
                                            Unknowns unknowns) const {
  std::vector<double> inputs(parameters.begin(), parameters.end());
  inputs.insert(inputs.end(), {point[0], point[1], point[2], point[3], unknowns[0], unknowns[1]});
  return initial_state_(inputs);
}

SectionStart SpinningModel::interpret(std::size_t /*form*/, Parameters values) const {
  const StartForm& form = info_.forms[0];
  const Parameters point = values.subspan(info_.parameter_count + 3, form.section.size());
  SectionStart start;
  start.parameters.assign(values.begin(), point.begin());
  start.parameters.insert(start.parameters.end(), point.begin() + 2, point.end());
  std::copy(point.begin(), point.end(), start.point.begin());
  start.derived.resize(form.derived.size(), kernel::not_measured);
  if (const std::optional<Unknowns> unknowns = solve(start.parameters, start.point)) {
    const std::vector<double> out = at_start(start.parameters, start.point, *unknowns);
    std::copy_n(&out[start_derived], start.derived.size(), start.derived.begin());
  }
  return start;
}

InitialState SpinningModel::initial_state(Parameters parameters, const Point& point,
                                          const Limits& limits) const {
  if (!in_domain(parameters, point[0], limits))
    return {point[0] >= limits.escape_radius ? Status::escaped : Status::plunged};
  const std::optional<Unknowns> unknowns = solve(parameters, point);
  const std::vector<double> out = at_start(parameters, point, unknowns.value_or(Unknowns{}));
  const std::size_t size = reduction_.start.size();
  const double* state = &out[start_derived + info_.forms[0].derived.size()];
  InitialState initial_state;
  std::copy_n(state, size, initial_state.state.begin());
  std::copy_n(state + size, size, initial_state.deviations[0].begin());
  std::copy_n(state + 2 * size, size, initial_state.deviations[1].begin());
  initial_state.timescale = out[start_timescale];
  initial_state.longest_step = 1.5 * initial_state.timescale;
  if (unknowns && !(out[start_tau_rate] > 0 && out[start_denominator] > 0)) {
    initial_state.status = Status::spacelike;
  } else if (!unknowns || out[start_z_rate] > 0) {
    initial_state.status = Status::forbidden;
  } else if (out[start_z_rate] == 0) {
    initial_state.status = Status::no_crossing;
  }
  return initial_state;
}

std::vector<double> SpinningModel::sample_positions(Parameters parameters, const Limits& limits) const {
  std::vector<double> positions;
  double distance = 1.001 * limits.inner_margin;
  while (horizon(parameters) + distance < limits.escape_radius) {
    positions.push_back(horizon(parameters) + distance);
    distance *= 1.01;
  }
  return positions;
}

std::vector<TrajectoryColumn> SpinningModel::trajectory(std::size_t /*form*/, Variant /*variant*/) const {
  const Body body = reduction_.body.upright();
  const Expr beyond_pole = std::numbers::pi * (1 - sign(reduction_.body.n)) / 2;
  std::vector<TrajectoryColumn> columns{
      {info_.forms[0].section[0], 1 / body.u},
      {info_.forms[0].section[1], body.radial_momentum()},
      {{"theta", "rad", "polar angle"}, conventions::polar_angle(body.z, body.n)},
      {{"z", "M", "r cos(theta)"}, body.z / body.u},
      {{"phi", "rad", "azimuth, not wrapped"}, TrajectoryColumn::phi_clock() + beyond_pole}};
  for (TrajectoryColumn& each : derived_quantities(body)) columns.push_back(std::move(each));
  for (std::size_t i = 0; i < 3; ++i)
    columns.push_back({{fmt::format("p{}", i + 1), "1", "momentum in Carter's frame"}, body.p[i]});
  for (std::size_t i = 0; i < 3; ++i) {
    const std::string meaning = fmt::format("S^{}{} in Carter's frame", (i + 1) % 3 + 1, (i + 2) % 3 + 1);
    columns.push_back({{fmt::format("b{}", i + 1), "M", meaning}, body.spin * body.sigma[i]});
  }
  return columns;
}

}  // namespace kamscan::spinning
