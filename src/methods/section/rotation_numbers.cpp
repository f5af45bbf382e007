#include "methods/section/rotation_numbers.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <utility>

#include "methods/section/radial_oscillator.hpp"

namespace kamscan {
namespace {

/// The spread of the separation constant over the crossings, relative to itself. Infinite if there is none,
/// or too few crossings to tell.
double separation_spread(const Orbit& orbit) {
  const kernel::Extent& seen = orbit.rotation.separation;
  return orbit.crossings >= 3 && seen.spread() >= 0 ? seen.spread() / std::abs(seen.high) : kernel::infinity;
}

/// Whether that spread is no more than the errors of the integration explain.
bool is_separable(const Orbit& orbit, const Settings& settings) {
  return separation_spread(orbit) <=
         std::min(settings.tolerance * static_cast<double>(100 + orbit.crossings), 1e-3);
}

/// Replaces the mean of the angles by the gain of the radial phase, if that is better.
void use_radial_phase(RotationNumber& rotation, const Orbit& orbit, const RadialPhase& first,
                      const RadialPhase& last, const Settings& settings) {
  const auto crossings = static_cast<double>(orbit.crossings);
  double turns = orbit.periapses + last.turns - first.turns;
  // Passages are counted where the last step ended, which can be on the other side of the periapsis.
  if (last.turns < 0.25 && orbit.inward > 0) turns += 1;
  if (last.turns > 0.75 && orbit.inward <= 0) turns -= 1;
  const double ratio = turns / crossings;
  double error = ratio * (std::max(first.period_error, last.period_error) + separation_spread(orbit)) +
                 (first.turns_error + last.turns_error) / crossings;
  const bool separable = is_separable(orbit, settings);
  if (!separable) error = std::max(error, hidden_oscillation(ratio, crossings, 0, error / 20));

  // The two differ if the centre that was given lies outside the orbit.
  if (std::abs(std::remainder(ratio + rotation.number, 1.0)) > 10 * rotation.error + 2 / crossings) return;
  if (!separable && error >= rotation.error) return;
  rotation = {.number = std::ceil(ratio) - ratio,
              .error = error,
              .frequency_ratio = ratio,
              .crossings_needed = separable ? kernel::not_measured : rotation.crossings_needed,
              .t_gain = (orbit.clock[1] - last.leads[0] + first.leads[0]) / crossings,
              .phi_gain = (orbit.clock[2] - last.leads[1] + first.leads[1]) / crossings};
}

/// Returns from each fixed point, with one vector along each axis of the section. Sums of the two would lose
/// one of them in the weak field, where positions and velocities differ by many powers of ten.
Batch linearised_returns(std::span<const SectionStart> fixed_points, const BatchRunner& runner) {
  const Engine& engine = runner.engine();
  Batch batch = engine.batch({.vectors = 2}, engine.exact_settings(), fixed_points.size());
  engine.parallel_for(batch.size(), [&](std::size_t i) {
    const SectionStart& start = fixed_points[i];
    InitialState initial_state = engine.initial_state(start);
    auto& [first, second] = initial_state.deviations;
    for (std::size_t k = 0; k < first.size(); ++k)
      first[k] = (first[k] + std::exchange(second[k], (first[k] - second[k]) / std::numbers::sqrt2)) /
                 std::numbers::sqrt2;
    batch.place(i, {start.parameters, start.point}, initial_state);
  });
  runner.run(batch);
  return batch;
}

/// A neighbour has the periapsis passages that a fixed point may lack. If the fixed point has a radial
/// oscillation of its own, only a neighbour with a larger one counts them right.
constexpr std::array neighbour_offsets{1e-6, 1e-3, 1e-2, 5e-2};

Batch run_neighbours(std::span<const SectionStart> fixed_points, const BatchRunner& runner) {
  const Engine& engine = runner.engine();
  Batch batch =
      engine.batch({.vectors = 2}, engine.exact_settings(), fixed_points.size() * neighbour_offsets.size());
  engine.parallel_for(batch.size(), [&](std::size_t i) {
    const SectionStart& start = fixed_points[i / neighbour_offsets.size()];
    const double offset = neighbour_offsets[i % neighbour_offsets.size()];
    InitialState initial_state = engine.initial_state(start);
    OrbitRequest seed{start.parameters, start.point, 32};
    if (initial_state.in_plane) {
      // All neighbours of a circular orbit are forbidden, but only by the square of their distance.
      initial_state.state[0] *= 1 + offset;
    } else {
      seed.point[0] += offset * std::max(std::abs(seed.point[0]), 1.0);
      initial_state = batch.initial_state_at(seed.parameters, seed.point);
    }
    batch.place(i, seed, initial_state);
  });
  runner.run(batch);
  return batch;
}

RotationNumber linearised_rotation(const Orbit& once, std::span<const Orbit> neighbours, double tolerance) {
  RotationNumber rotation;
  if (once.status != Status::ok) return rotation;
  const auto entry = [&](int row, int column) {
    return std::exp(once.growth.log_length[column]) * once.growth.direction[column][row];
  };
  const double cosine = (entry(0, 0) + entry(1, 1)) / 2;
  const double determinant = entry(0, 0) * entry(1, 1) - entry(0, 1) * entry(1, 0);
  // This is determinant - cosine^2, which as it stands would lose half the digits of a small sine.
  const double skew = (entry(0, 0) - entry(1, 1)) / 2;
  const double sine =
      std::copysign(std::sqrt(std::max(-entry(0, 1) * entry(1, 0) - skew * skew, 0.0)), entry(1, 0));
  const double turns = std::atan2(sine, cosine) / kernel::two_pi;
  rotation.number = turns < 0 ? turns + 1 : std::abs(turns);
  rotation.error = (std::abs(determinant - 1) + tolerance) / std::max(std::abs(sine), 1e-6);
  for (const Orbit& neighbour : neighbours) {
    if (neighbour.status == Status::ok && std::isnan(rotation.frequency_ratio))
      rotation.frequency_ratio = frequency_ratio(rotation.number, 0, neighbour);
  }
  return rotation;
}

/// Returns which orbits are on fixed points.
std::vector<bool> improve_fixed_points(std::vector<RotationNumber>& rotations, const Batch& batch,
                                       const StartOf& start_of, const BatchRunner& runner) {
  std::vector<bool> is_fixed(batch.size());
  std::vector<std::size_t> orbits;
  std::vector<SectionStart> starts;
  for (std::size_t i = 0; i < batch.size(); ++i) {
    if (!is_fixed_point(batch.orbits[i], batch.settings.tolerance)) continue;
    orbits.push_back(i);
    starts.push_back(start_of(i));
  }
  if (orbits.empty()) return is_fixed;
  const Batch returns = linearised_returns(starts, runner);
  const Batch neighbours = run_neighbours(starts, runner);
  constexpr std::size_t each = neighbour_offsets.size();
  for (std::size_t k = 0; k < orbits.size(); ++k) {
    RotationNumber limit = linearised_rotation(
        returns.orbits[k], std::span(neighbours.orbits).subspan(k * each, each), returns.settings.tolerance);
    // Where the turn is small, so is the hop of an orbit that is far from the fixed point.
    const kernel::Rotation& once = returns.orbits[k].rotation;
    const double turn = kernel::two_pi * std::abs(std::remainder(limit.number, 1.0));
    if (turn > 0 && !once.stays_within(1e-12 + 1e-6 * turn)) continue;
    limit.t_gain = rotations[orbits[k]].t_gain;
    limit.phi_gain = rotations[orbits[k]].phi_gain;
    rotations[orbits[k]] = limit;
    is_fixed[orbits[k]] = true;
  }
  return is_fixed;
}

void improve_by_radial_phase(std::vector<RotationNumber>& rotations, const Batch& batch,
                             const std::vector<bool>& is_fixed, const StartOf& start_of,
                             const Engine& engine) {
  std::vector<std::size_t> orbits;
  for (std::size_t i = 0; i < batch.size(); ++i) {
    const Orbit& orbit = batch.orbits[i];
    if (orbit.status != Status::ok || is_fixed[i]) continue;
    // A separable orbit needs no centre, and so may have no error yet.
    const double error = rotations[i].error - 100 * batch.settings.tolerance;
    if (is_separable(orbit, batch.settings) ? !(error <= 0) : error > 10 * separation_spread(orbit))
      orbits.push_back(i);
  }
  if (orbits.empty()) return;
  const RadialOscillator oscillator(batch);
  engine.parallel_for(orbits.size(), [&](std::size_t k) {
    const std::size_t i = orbits[k];
    const Orbit& orbit = batch.orbits[i];
    const SectionStart start = start_of(i);
    const auto first = oscillator.phase(i, start.parameters, start.point);
    const auto last = oscillator.phase(i, start.parameters, {orbit.point[0], orbit.point[1]});
    if (first && last) use_radial_phase(rotations[i], orbit, *first, *last, batch.settings);
  });
}

}  // namespace

std::vector<RotationNumber> rotations_of(const Batch& batch, const StartOf& start_of,
                                         const BatchRunner& runner) {
  const Engine& engine = runner.engine();
  std::vector<RotationNumber> rotations(batch.size());
  engine.parallel_for(batch.size(), [&](std::size_t i) { rotations[i] = rotation_of(batch.orbits[i]); });
  if (batch.shape().dimensions != 2) return rotations;
  const std::vector<bool> is_fixed = improve_fixed_points(rotations, batch, start_of, runner);
  improve_by_radial_phase(rotations, batch, is_fixed, start_of, engine);
  for (RotationNumber& rotation : rotations) {
    // No comparison within one orbit shows an error of the steps that is the same all along it.
    rotation.error += 0.1 * batch.settings.tolerance + 1e-15;
    if (!(rotation.error > 1000 * batch.settings.tolerance)) rotation.crossings_needed = kernel::not_measured;
  }
  return rotations;
}

void review_plunges(Batch& batch, const StartOf& start_of, const Engine& engine) {
  if (batch.orbit_counts.count(Status::plunged) == 0 || !batch.dynamics().separation) return;
  const RadialOscillator oscillator(batch);
  engine.parallel_for(batch.size(), [&](std::size_t i) {
    Orbit& orbit = batch.orbits[i];
    if (orbit.status != Status::plunged) return;
    const SectionStart start = start_of(i);
    // A bound start may well plunge if it radiates.
    if ((start.bound && !batch.kernel().system.variant.inspiral) ||
        (is_separable(orbit, batch.settings) && oscillator.phase(i, start.parameters, start.point)))
      orbit.status = Status::inaccurate;
  });
  batch.orbit_counts = batch.count_orbits();
}

}  // namespace kamscan
