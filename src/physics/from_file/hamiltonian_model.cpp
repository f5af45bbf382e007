#include "physics/from_file/hamiltonian_model.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "base/lists.hpp"
#include "physics/from_file/hamiltonian_equations.hpp"
#include "physics/from_file/names.hpp"
#include "physics/from_file/parameter_sets.hpp"
#include "physics/model/conventions.hpp"
#include "physics/model/wells.hpp"

namespace kamscan::user_models {
namespace {

Column variable_column(const HamiltonianFile& system, std::size_t variable) {
  if (variable >= system.freedoms())
    return {system.names[variable], "", "momentum of " + system.names[system.conjugate(variable)]};
  return {system.names[variable], system.is_angle[variable] ? "rad" : "", "coordinate"};
}

ModelInfo hamiltonian_info(const formula::FormulaFile& file, const HamiltonianFile& system) {
  const bool has_section = system.section || system.drive;
  const Column energy{"E", "", "value of the Hamiltonian"};
  StartForm form;
  form.quantities = parameter_specs(file);
  if (system.section) {
    form.quantities.push_back({energy.name, energy.units, energy.description});
  } else if (!system.drive) {
    form.derived.push_back(energy);
  }
  form.point_index = form.quantities.size();
  form.section = {variable_column(system, system.position()),
                  variable_column(system, system.conjugate(system.position()))};
  for (const Column& column : form.section)
    form.quantities.push_back(
        {column.name, column.units, column.description + " at the start", {}, has_section});
  form.quantities.back().fallback = 0;
  if (system.drive && system.freedoms() == 2) {
    for (const std::size_t variable : {1, 3}) {
      const Column& column = form.section.emplace_back(variable_column(system, variable));
      form.quantities.push_back({column.name, column.units, column.description + " at the start", 0.0});
    }
  }

  ModelInfo info{file.origin(), "a Hamiltonian from a formula file", system.parameters.size(), {form}, {{0}},
                 false};
  info.exits = system.exits;
  info.open_sides.clear();
  if (system.section && !system.is_angle[system.position()]) info.open_sides = {-1, 1};
  if (has_section) {
    info.variants = conventions::scan_variants(form, false);
    info.prefers_stable_centre = true;
  } else {
    info.without_section = "it has one degree of freedom, so every orbit is a level curve of the Hamiltonian";
  }
  return info;
}

}  // namespace

HamiltonianModel::HamiltonianModel(const formula::FormulaFile& file, bool defaults_alone)
    : system_(file), info_(hamiltonian_info(file, system_)), angles_(system_) {
  if (const auto fault = defaults_alone ? angles_(default_values(file)) : std::nullopt)
    file.root().at("angles").fail(*fault);
  Exprs inputs = system_.parameters;
  inputs.insert(inputs.end(), system_.variables.begin(), system_.variables.end());
  Exprs outputs = system_.rates;
  outputs.insert(outputs.end(), {local_frequency2(system_), system_.hamiltonian});
  for (Expr& output : outputs) output = system_.at_time(output, 0);
  flow_ = {inputs, outputs};
  Exprs margins;
  for (const Exit& exit : system_.exits) margins.push_back(system_.at_time(exit.margin, 0));
  exits_ = {chained(inputs, {Limits::inner_margin_symbol()}), margins};
  if (!system_.section) return;

  const HamiltonianFile::Section& section = *system_.section;
  outputs = {section.level};
  outputs.insert(outputs.end(), section.range.begin(), section.range.end());
  section_ = {system_.parameters, outputs};

  inputs = system_.parameters;
  inputs.insert(inputs.end(),
                {energy_symbol(), system_.variables[system_.position()],
                 system_.variables[system_.conjugate(system_.position())], system_.variables[section.fixed]});
  // A coordinate's rate is the slope of H along its momentum, and a momentum's rate is minus the other slope.
  shell_.emplace(inputs, system_.variables[system_.conjugate(section.fixed)],
                 system_.hamiltonian - energy_symbol(),
                 section.fixed < system_.freedoms() ? section.direction : -section.direction);
}

Dynamics HamiltonianModel::dynamics(Variant variant) const {
  return hamiltonian_dynamics(system_, variant.single);
}

std::optional<DomainError> HamiltonianModel::domain_error(std::size_t /*form*/, Parameters values) const {
  if (const auto fault = angles_(values)) return DomainError{0, "with these parameters " + *fault};
  if (!system_.section) return {};
  const std::vector<double> given = section_(values.first(info_.parameter_count));
  if (!std::isfinite(given[0]))
    return DomainError{0, "with these parameters the section's level has no finite value"};
  if (given.size() == 3 && !(given[1] < given[2] && std::isfinite(given[2] - given[1])))
    return DomainError{
        0, fmt::format("with these parameters the section's range, from {} to {}, is empty or infinite",
                       given[1], given[2])};
  return {};
}

InitialState::State HamiltonianModel::state_at(const Point& point) const {
  InitialState::State state{};
  state[system_.position()] = point[0];
  state[system_.conjugate(system_.position())] = point[1];
  if (info_.forms[0].section.size() == 4) {
    state[1] = point[2];
    state[3] = point[3];
  }
  return state;
}

std::vector<double> HamiltonianModel::flow_at(Parameters parameters, const InitialState::State& state) const {
  const Parameters own = parameters.first(info_.parameter_count);
  std::vector<double> inputs(own.begin(), own.end());
  for (std::size_t i = 0; i < system_.variables.size(); ++i) inputs.push_back(state[i]);
  return flow_(inputs);
}

Status HamiltonianModel::exit_at(Parameters parameters, const InitialState::State& state,
                                 const Limits& limits) const {
  if (system_.exits.empty()) return Status::running;
  const Parameters own = parameters.first(info_.parameter_count);
  std::vector<double> inputs(own.begin(), own.end());
  for (std::size_t i = 0; i < system_.variables.size(); ++i) inputs.push_back(state[i]);
  inputs.push_back(limits.inner_margin);
  const std::vector<double> margins = exits_(inputs);
  for (std::size_t k = 0; k < margins.size(); ++k) {
    if (margins[k] <= 0) return system_.exits[k].status;
  }
  return Status::running;
}

std::array<double, 2> HamiltonianModel::half_extents(const std::vector<double>& parameters) const {
  std::array<double, 2> extents{1, 1};
  if (!system_.section) return extents;
  {
    const std::scoped_lock lock(mutex_);
    if (const auto known = known_extents_.find(parameters); known != known_extents_.end())
      return known->second;
  }
  const Limits limits{.automatic_radius = true};
  if (const std::vector<Well> wells = preferred_wells(*this, parameters, limits); !wells.empty()) {
    // The nearer end, since a well may be open on one side.
    const auto half_width = [](const Well& well) {
      return std::min(well.top - well.low, well.high - well.top);
    };
    const Well well = std::ranges::max(wells, {}, half_width);
    const std::array measured{half_width(well), usual_speed(*this, parameters, well, limits)};
    if (measured[0] > 0 && measured[1] > 0 && measured[1] < 1e11) extents = measured;
  }
  const std::scoped_lock lock(mutex_);
  if (known_extents_.size() > 100'000) known_extents_.clear();
  return known_extents_[parameters] = extents;
}

SectionStart HamiltonianModel::interpret(std::size_t /*form*/, Parameters values) const {
  const std::size_t index = info_.parameter_count + (system_.section ? 1 : 0);
  const Parameters fixing = values.first(index);
  SectionStart start{Status::running, {fixing.begin(), fixing.end()}, {values[index], values[index + 1]}, {}};
  if (!system_.section) {
    start.derived = {flow_at(values, state_at(start.point)).back()};
    start.parameters.push_back(start.derived[0]);
  } else if (system_.is_angle[system_.position()]) {
    start.point[0] = std::remainder(start.point[0], kernel::two_pi);
  }
  for (const double extent : half_extents(start.parameters)) start.parameters.push_back(extent);
  return start;
}

EnergyShell::Solution HamiltonianModel::solve(Parameters parameters, double position, double momentum) const {
  if (!shell_) return {};
  const Parameters with_energy = parameters.first(info_.parameter_count + 1);
  std::vector<double> known;
  known.reserve(with_energy.size() + 4);  // with the missing variable
  known.assign(with_energy.begin(), with_energy.end());
  known.insert(known.end(), {position, momentum, section_(parameters.first(info_.parameter_count))[0]});
  return shell_->solve(std::move(known));
}

// The local frequency can vanish by chance, as a pendulum's does at a right angle. So the time is halved
// until it is also short for the places that a straight flight of that length would reach.
double HamiltonianModel::timescale(Parameters parameters, const InitialState::State& state) const {
  const std::size_t count = system_.variables.size();
  const std::vector<double> flow = flow_at(parameters, state);
  double time = flow[count] > 0 && std::isfinite(flow[count]) ? 1 / std::sqrt(flow[count]) : 1;
  const auto is_short = [&](double share) {
    InitialState::State ahead = state;
    for (std::size_t i = 0; i < count; ++i) ahead[i] += share * time * flow[i];
    return flow_at(parameters, ahead)[count] * time * time <= 2;
  };
  for (int round = 0; round < 200 && !(is_short(0.13) && is_short(0.41) && is_short(1)); ++round) time /= 2;
  return time;
}

InitialState HamiltonianModel::initial_state(Parameters parameters, const Point& point,
                                             const Limits& limits) const {
  const std::size_t count = system_.variables.size();
  const std::size_t position = system_.position();
  InitialState initial_state{Status::running, state_at(point)};
  if (!system_.is_angle[position] && std::abs(point[0]) >= limits.escape_radius)
    return {Status::escaped, initial_state.state};
  if (system_.section) {
    const auto [momentum2, root] = solve(parameters, point[0], point[1]);
    if (!std::isfinite(momentum2)) return {Status::singular};
    if (momentum2 <= 0) return {momentum2 < 0 ? Status::forbidden : Status::no_crossing, initial_state.state};
    initial_state.state[system_.section->fixed] = section_(parameters.first(info_.parameter_count))[0];
    initial_state.state[system_.conjugate(system_.section->fixed)] = root;
  }
  if (const Status status = exit_at(parameters, initial_state.state, limits); status != Status::running)
    return {status, initial_state.state};
  const std::vector<double> flow = flow_at(parameters, initial_state.state);
  for (std::size_t i = 0; i < count; ++i) {
    if (!std::isfinite(flow[i] + flow.back())) return {Status::singular};
  }

  initial_state.state[count] = initial_state.timescale = timescale(parameters, initial_state.state);
  // The error control sees an oscillation, but not the steady turning of an angle.
  const bool turns = system_.section && system_.is_angle[system_.section->fixed];
  initial_state.longest_step = (turns ? 1 : 1e3) * initial_state.timescale;
  for (std::size_t vector = 0; vector < 2 && system_.section; ++vector) {
    const Point step{1 / std::numbers::sqrt2, (vector == 0 ? 1 : -1) / std::numbers::sqrt2};
    // The missing variable makes up for the change of H, whose slopes are the rates of the conjugates.
    const std::size_t fixed = system_.section->fixed;
    const double change = flow[position] * step[1] - flow[system_.conjugate(position)] * step[0];
    initial_state.deviations[vector] = state_at(step);
    initial_state.deviations[vector][system_.conjugate(fixed)] =
        (fixed < system_.freedoms() ? -change : change) / flow[fixed];
  }
  return initial_state;
}

std::vector<double> HamiltonianModel::sample_positions(Parameters parameters, const Limits& limits) const {
  if (!system_.section) return {};
  std::vector<double> ends = section_(parameters.first(info_.parameter_count));
  if (ends.size() == 1 && system_.is_angle[system_.position()])
    ends = {0, -std::numbers::pi, std::numbers::pi};
  std::vector<double> positions;
  if (ends.size() == 3) {
    constexpr int intervals = 1000;
    for (int i = 0; i <= intervals; ++i)
      positions.push_back(std::lerp(ends[1], ends[2], 1.0 * i / intervals));
    return positions;
  }
  // 2% apart on both sides of 0, and evenly spaced where that would be less than the inner margin.
  constexpr double spacing = 0.02;
  const double core = limits.inner_margin / spacing;
  const int last = static_cast<int>(std::asinh(limits.escape_radius / core) / spacing);
  for (int i = -last; i <= last; ++i) positions.push_back(core * std::sinh(i * spacing));
  return positions;
}

std::vector<double> HamiltonianModel::vertical_momentum2(Parameters parameters,
                                                         std::span<const double> positions, double velocity,
                                                         const Limits& /*limits*/) const {
  std::vector<double> values;
  for (const double position : positions) {
    const double value = solve(parameters, position, velocity).momentum2;
    values.push_back(std::isfinite(value) ? value : kernel::not_measured);
  }
  return values;
}

std::vector<double> HamiltonianModel::well_profile(Parameters parameters, std::span<const double> positions,
                                                   double velocity, const Limits& /*limits*/) const {
  std::vector<double> depths;
  for (const double position : positions) {
    const double value =
        solve(parameters, position, rest_velocity(parameters, position) + velocity).momentum2;
    depths.push_back(std::isfinite(value) ? value : kernel::not_measured);
  }
  return depths;
}

std::vector<TrajectoryColumn> HamiltonianModel::trajectory(std::size_t /*form*/, Variant /*variant*/) const {
  // The picture shows the first two: the phase plane, or the plane of the two coordinates.
  std::vector<TrajectoryColumn> columns;
  for (std::size_t i = 0; i < system_.variables.size(); ++i)
    columns.push_back({variable_column(system_, i), system_.variables[i]});
  return columns;
}

}  // namespace kamscan::user_models
