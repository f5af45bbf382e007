#include "engine/device/batch.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

#include "base/lists.hpp"

#include "physics/model/limits.hpp"

namespace kamscan {
namespace {

/// Appends the side of each kink to the constants and the rest of the state. A start on a kink takes the side
/// that it is bound for.
void append_sides(const Kernel& kernel, double direction, std::vector<double>& known) {
  const std::size_t first = known.size();
  known.insert(known.end(), kernel.kinks.size(), 1.0);
  for (std::size_t k = 0; k < kernel.kinks.size(); ++k) {
    std::array<double, 4> seen{};
    kernel.kinks[k].evaluate(chained(known, kernel.rates(known)), seen);
    const auto [distance, speed, bend, rounding] = seen;
    const double heading = speed * speed > rounding * std::abs(bend) ? direction * speed : bend;
    if ((std::abs(distance) > rounding ? distance : heading) < 0) known[first + k] = -1;
  }
}

}  // namespace

Batch::Batch(const Model& model, const Kernel& kernel, const Settings& run_settings, const Limits& limits,
             std::size_t count)
    : settings(run_settings),
      orbits(count),
      values(count * kernel.system.shape.size()),
      kept(count * kept_size(kernel.system.shape, settings), kernel::not_measured),
      centres(count),
      model_(&model),
      kernel_(&kernel),
      limits_(limits) {}

std::size_t Batch::kept_size(const kernel::Shape& shape, const Settings& settings) {
  return settings.kept_rows * kernel::kept_width(shape, settings);
}

std::size_t Batch::bytes_per_orbit(const kernel::Shape& shape, const Settings& settings) {
  return sizeof(Orbit) + sizeof(double) * (shape.size() + kept_size(shape, settings) + 1);
}

InitialState Batch::initial_state_at(Parameters parameters, const Point& point) const {
  return model_->initial_state(parameters, point, limits_for(*model_, parameters, point, limits_));
}

std::vector<double> Batch::tape_inputs(Parameters parameters, const Point& point,
                                       const InitialState& initial_state) const {
  const Limits limits = limits_for(*model_, parameters, point, limits_);
  std::vector<double> inputs;
  inputs.reserve(parameters.size() + 2 + shape().variables());
  inputs.assign(parameters.begin(), parameters.end());
  inputs.insert(inputs.end(), {limits.inner_margin, limits.escape_radius});
  inputs.insert(inputs.end(), initial_state.state.begin(), initial_state.state.begin() + shape().variables());
  return inputs;
}

void Batch::place(std::size_t index, const OrbitRequest& seed) {
  place(index, seed, initial_state_at(seed.parameters, seed.point));
}

void Batch::place(std::size_t index, const OrbitRequest& seed, const InitialState& initial_state) {
  Orbit& orbit = orbits[index];
  orbit = {};
  orbit.status = initial_state.status;
  orbit.wanted = seed.crossings;
  if (initial_state.status != Status::running) return;
  std::copy(seed.point.begin(), seed.point.end(), orbit.point);

  const std::vector<double> inputs = tape_inputs(seed.parameters, seed.point, initial_state);
  kernel_->winding.evaluate(inputs, orbit.rotation.first);
  std::copy_n(orbit.rotation.first, 2, orbit.rotation.previous);
  orbit.rotation.scale = initial_state.winding_scale;

  const std::vector<double> constants =
      kernel_->constants(std::span(inputs).first(seed.parameters.size() + 2));
  std::vector<double> known = constants;
  append(known, kernel_->start(inputs));
  for (int vector = 0; vector < shape().vectors; ++vector) {
    const InitialState::State& deviation = initial_state.deviations[vector];
    known.insert(known.end(), deviation.begin(), deviation.begin() + shape().variables());
  }
  known.insert(known.end(), shape().clocks + shape().remainders, 0.0);
  append_sides(*kernel_, settings.direction, known);

  const auto own = std::span(values).subspan(index * shape().size(), shape().size());
  std::copy(known.end() - shape().state_size(), known.end(), &own[kernel::Shape::state_offset()]);
  kernel_->rates.evaluate(known, own.subspan(shape().rate_offset(), shape().rate_size()));
  std::copy(constants.begin(), constants.end(), own.end() - shape().constants);
  own[kernel::step_size] = 0.1 * initial_state.timescale;
  own[kernel::step_cap] = kernel::infinity;
  own[kernel::longest_step] = initial_state.longest_step;
  own[kernel::timescale] = initial_state.timescale;
  own[kernel::is_armed] = 0;
  own[kernel::periapses] = 0;
  own[kernel::steps_left] = settings.max_steps;
  own[kernel::clock_target] = settings.sample_spacing > 0 ? 0 : settings.max_tau;
  if (seed.centre) set_centre(index, seed.parameters, *seed.centre);
}

void Batch::set_centre(std::size_t index, Parameters parameters, const Point& centre) {
  const InitialState initial_state = initial_state_at(parameters, centre);
  if (initial_state.status != Status::running && initial_state.status != Status::forbidden) return;
  kernel_->winding.evaluate(tape_inputs(parameters, centre, initial_state), orbits[index].rotation.centre);
  centres[index] = centre;
}

std::span<const double> Batch::kept_row(std::size_t index, std::size_t row) const {
  const std::size_t width = kept_size() / settings.kept_rows;
  return std::span(kept).subspan(index * kept_size() + row * width, width);
}

double Batch::kept_extra(std::size_t index, std::size_t row, std::string_view name) const {
  return kept_row(index, row)[shape().clocks + shape().dimensions + dynamics().extra_index(name)];
}

Point Batch::kept_point(std::size_t index, std::size_t row) const {
  Point point{};
  std::ranges::copy(kept_row(index, row).subspan(shape().clocks, shape().dimensions), point.begin());
  return point;
}

std::vector<double> Batch::constants_and_state(std::size_t index) const {
  const auto own = std::span(values).subspan(index * shape().size(), shape().size());
  const auto state = own.subspan(kernel::Shape::state_offset(), shape().state_size());
  std::vector<double> known(own.end() - shape().constants, own.end());
  known.insert(known.end(), state.begin(), state.end());
  return known;
}

double Batch::final_extra(std::size_t index, std::string_view name) const {
  const Orbit& orbit = orbits[index];
  const std::size_t extra = dynamics().extra_index(name);
  if (orbit.tau == 0) return kernel::not_measured;
  // Only the record of the last crossing has been moved exactly onto the section.
  if (orbit.crossings == orbit.wanted) return orbit.extra[extra];
  return kernel_->extras(constants_and_state(index))[extra];
}

Monodromy Batch::monodromy(std::size_t index) const {
  const kernel::Growth& growth = orbits[index].growth;
  Monodromy matrix{};
  for (std::size_t row = 0; row < 2; ++row) {
    const double first = std::exp(growth.log_length[0]) * growth.direction[0][row];
    const double second = std::exp(growth.log_length[1]) * growth.direction[1][row];
    matrix[row] = {(first + second) / std::numbers::sqrt2, (first - second) / std::numbers::sqrt2};
  }
  return matrix;
}

OrbitCounts Batch::count_orbits() const {
  return std::transform_reduce(orbits.begin(), orbits.end(), OrbitCounts{}, std::plus{},
                               [](const Orbit& orbit) { return kernel::counts_of(orbit); });
}

std::vector<std::uint32_t> Batch::running(std::size_t first, std::size_t count) const {
  std::vector<std::uint32_t> queue;
  for (std::uint32_t i = 0; i < count; ++i) {
    if (orbits[first + i].status == Status::running) queue.push_back(i);
  }
  return queue;
}

}  // namespace kamscan
