#include "physics/from_file/driven_model.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "base/lists.hpp"
#include "base/numerics.hpp"
#include "physics/from_file/parameter_sets.hpp"

namespace kamscan::user_models {
namespace {

std::vector<double> evenly_spaced(double middle, double half_width) {
  constexpr int a_side = 50;
  std::vector<double> positions;
  for (int i = -a_side; i <= a_side; ++i) positions.push_back(middle + half_width * i / a_side);
  return positions;
}

/// Of the samples at which `values` has an extremum, the three nearest to 0.
std::vector<double> central_extrema(const std::vector<double>& positions, const std::vector<double>& values) {
  std::vector<double> extrema;
  for (std::size_t i = 1; i + 1 < positions.size(); ++i) {
    const double before = values[i] - values[i - 1];
    const double after = values[i] - values[i + 1];
    if (before * after > 0 && std::abs(before + after) > 1e-12 * std::abs(values[i]))
      extrema.push_back(positions[i]);
  }
  std::ranges::stable_sort(extrema, {}, [](double position) { return std::abs(position); });
  extrema.resize(std::min<std::size_t>(extrema.size(), 3));
  return extrema;
}

}  // namespace

DrivenModel::DrivenModel(const formula::FormulaFile& file, bool defaults_alone)
    : HamiltonianModel(file, defaults_alone) {
  const HamiltonianFile::Drive drive = system().drive.value_or(HamiltonianFile::Drive{});
  constants_ = {system().parameters, chained(Exprs{drive.period}, drive.range)};
  Exprs inputs = chained(system().parameters, {drive.time});
  inputs.insert(inputs.end(), system().variables.rbegin(), system().variables.rend());
  energy_ = {inputs, Exprs{system().hamiltonian}};
  if (const auto fault = defaults_alone ? fault_of_period(default_values(file)) : std::nullopt)
    file.root().at("drive").at("period").fail(*fault);
}

std::optional<std::string> DrivenModel::fault_of_period(Parameters own) const {
  const double period = constants_(own)[0];
  if (!(period > 0 && std::isfinite(period)))
    return fmt::format("the period of the drive is {}; it must be positive and finite", period);
  // At a few points of no significance.
  for (const double size : {0.037, 0.41, 2.9}) {
    std::vector<double> inputs(own.begin(), own.end());
    inputs.push_back(size * period);
    for (std::size_t i = 0; i < system().variables.size(); ++i) inputs.push_back(size * std::sqrt(i + 2));
    const double before = energy_(inputs)[0];
    inputs[own.size()] += period;
    const double after = energy_(inputs)[0];
    inputs[own.size()] += 0.37 * period;
    const double swing = std::abs(energy_(inputs)[0] - before);
    if (std::abs(after - before) > 1e-9 * swing + 1e-13 * std::abs(before)) {
      return fmt::format(
          "the hamiltonian does not repeat itself after the period {:.9g}; write the period exactly, as in "
          "\"2*pi/omega\"",
          period);
    }
  }
  return {};
}

std::optional<DomainError> DrivenModel::domain_error(std::size_t form, Parameters values) const {
  const Parameters own = values.first(info().parameter_count);
  if (const auto fault = fault_of_period(own)) return DomainError{0, "with these parameters " + *fault};
  const std::vector<double> given = constants_(own);
  if (given.size() == 3 && !(given[1] < given[2] && std::isfinite(given[2] - given[1])))
    return DomainError{
        0, fmt::format("with these parameters the section's range, from {} to {}, is empty or infinite",
                       given[1], given[2])};
  return HamiltonianModel::domain_error(form, values);
}

std::vector<double> DrivenModel::mean_energy(Parameters own, std::span<const double> positions,
                                             double momentum) const {
  constexpr int phases = 7;
  std::vector<double> inputs(own.begin(), own.end());
  inputs.resize(own.size() + system().variables.size());
  inputs[own.size() + system().freedoms()] = momentum;
  std::vector<double> means(positions.size());
  std::vector<double> largest(positions.size());
  for (int phase = 0; phase < phases; ++phase) {
    inputs[own.size()] = constants_(own)[0] * phase / phases;
    const std::vector<double> values = energy_.sweep(inputs, positions)[0];
    for (std::size_t i = 0; i < means.size(); ++i) {
      means[i] += values[i] / phases;
      largest[i] = std::max(largest[i], std::abs(values[i]));
    }
  }
  // What rounding leaves of a term that averages out would look like a row of wells.
  for (std::size_t i = 0; i < means.size(); ++i) {
    if (std::abs(means[i]) < 1e-9 * largest[i]) means[i] = 0;
  }
  return means;
}

DrivenModel::Box DrivenModel::find_box(Parameters own) const {
  const std::vector<double> given = constants_(own);
  Box box{0, std::numbers::pi};
  if (given.size() == 3) {
    box = {(given[1] + given[2]) / 2, (given[2] - given[1]) / 2};
  } else if (!system().is_angle[0]) {
    std::vector<double> positions;
    for (int i = -400; i <= 400; ++i) positions.push_back(1e-4 * std::sinh(i * 0.05));
    const std::vector<double> extrema = central_extrema(positions, mean_energy(own, positions, 0));
    const auto [low, high] =
        extrema.empty() ? std::ranges::min_max_result{0.0, 0.0} : std::ranges::minmax(extrema);
    box = {(low + high) / 2, low < high ? high - low : 2};
  }

  // As high as the momentum that lifts an orbit from the lowest place in the box to the highest.
  const std::vector<double> positions = evenly_spaced(box.middle, box.half_width);
  const std::vector<double> energies = mean_energy(own, positions, 0);
  std::size_t lowest = positions.size() / 2;
  double highest = -kernel::infinity;
  for (std::size_t i = 0; i < positions.size(); ++i) {
    if (!std::isfinite(energies[i])) continue;
    if (!(energies[i] >= energies[lowest])) lowest = i;
    highest = std::max(highest, energies[i]);
  }
  const auto room = [&](double momentum) {
    const double energy = mean_energy(own, {&positions[lowest], 1}, momentum)[0];
    if (highest > energies[lowest]) return highest - energy;
    // Without a mean potential, as high as the momentum that crosses the box one and a half times in a
    // period.
    return 1.5 * box.half_width / given[0] * momentum - std::abs(energy - highest);
  };
  double beyond = 1e-12;
  while (beyond < 1e12 && room(beyond) >= 0) beyond *= 4;
  if (1e-12 < beyond && beyond < 1e12) box.half_height = last_positive(beyond / 4, beyond, room, 0.01);
  return box;
}

DrivenModel::Box DrivenModel::box_in(Parameters parameters) const {
  const Parameters last = parameters.subspan(info().parameter_count);
  return {last[0], last[1], last[2]};
}

SectionStart DrivenModel::interpret(std::size_t /*form*/, Parameters values) const {
  const Parameters own = values.first(info().parameter_count);
  SectionStart start{Status::running, {own.begin(), own.end()}, {}, {}};
  for (std::size_t i = 0; i < system().variables.size(); ++i) {
    const double value = values[own.size() + i];
    start.point[i] = i % 2 == 0 && system().is_angle[i / 2] ? std::remainder(value, kernel::two_pi) : value;
  }
  const std::scoped_lock lock(box_mutex_);
  if (known_boxes_.size() > 100'000) known_boxes_.clear();
  const auto [known, is_new] = known_boxes_.try_emplace(start.parameters);
  if (is_new) known->second = find_box(own);
  append(start.parameters, {known->second.middle, known->second.half_width, known->second.half_height});
  return start;
}

InitialState DrivenModel::initial_state(Parameters parameters, const Point& point,
                                        const Limits& limits) const {
  InitialState start = HamiltonianModel::initial_state(parameters, point, limits);
  if (start.status != Status::running) return start;
  const double period = constants_(parameters.first(info().parameter_count))[0];
  const std::size_t count = system().variables.size();
  start.state[count] = start.timescale = std::min(start.timescale, period / kernel::two_pi);
  start.state[count + 2] = flow_at(parameters, start.state).back();
  // The error control does not see the phase of a weak drive.
  start.longest_step = period / 6;
  const double share = 1 / std::sqrt(count);
  start.deviations = {state_at({share, share, share, share}), state_at({share, -share, share, -share})};
  return start;
}

std::vector<double> DrivenModel::sample_positions(Parameters parameters, const Limits& /*limits*/) const {
  const Box box = box_in(parameters);
  return evenly_spaced(box.middle, box.half_width);
}

std::vector<double> DrivenModel::vertical_momentum2(Parameters parameters, std::span<const double> positions,
                                                    double velocity, const Limits& /*limits*/) const {
  const Box box = box_in(parameters);
  std::vector<double> room;
  for (const double position : positions) {
    const double reach =
        std::max(std::abs(position - box.middle) / box.half_width, std::abs(velocity) / box.half_height);
    room.push_back(1 - reach * reach);
  }
  return room;
}

}  // namespace kamscan::user_models
