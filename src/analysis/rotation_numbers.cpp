#include "analysis/rotation_numbers.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>

namespace kamscan {
namespace {

/// k - nu, for the whole number k that fits the count of periapsis passages.
double frequency_ratio(double number, double error, const Orbit& orbit) {
  const auto crossings = static_cast<double>(orbit.crossings);
  const double ratio = std::round(orbit.periapses / crossings + number) - number;
  const double allowance = 2 + crossings * std::min(0.02, 10 * error);
  return ratio >= 0 && std::abs(orbit.periapses - crossings * ratio) <= allowance ? ratio
                                                                                  : kernel::not_measured;
}

std::vector<RotationNumber> linearised_rotation(std::vector<Seed> fixed_points,
                                                const Integrator& integrator) {
  if (fixed_points.empty()) return {};
  const Settings settings = integrator.engine().exact_settings();
  for (Seed& seed : fixed_points) seed.crossings = 1;
  const Batch returns = integrator.run({.vectors = 2}, settings, fixed_points);
  // A neighbour has the periapsis passages that the fixed point itself may lack. If the fixed point has a
  // radial oscillation of its own, only a neighbour with a larger one counts them right.
  constexpr std::array offsets{1e-6, 1e-3, 1e-2, 5e-2};
  std::vector<Seed> seeds;
  for (const Seed& seed : fixed_points) {
    for (const double offset : offsets) {
      seeds.push_back({seed.parameters, seed.point, 32});
      seeds.back().point[0] += offset * std::max(std::abs(seed.point[0]), 1.0);
    }
  }
  const Batch neighbours = integrator.run({.vectors = 2}, settings, seeds);

  std::vector<RotationNumber> rotations(fixed_points.size());
  for (std::size_t i = 0; i < rotations.size(); ++i) {
    if (returns.orbits[i].status != Status::ok) continue;
    const auto [upper, lower] = returns.monodromy(i);
    const double cosine = (upper[0] + lower[1]) / 2;
    const double determinant = upper[0] * lower[1] - upper[1] * lower[0];
    // This is determinant - cosine^2, which as it stands would lose half the digits of a small sine.
    const double skew = (upper[0] - lower[1]) / 2;
    const double sine = std::copysign(std::sqrt(std::max(-upper[1] * lower[0] - skew * skew, 0.0)), lower[0]);
    const double turns = std::atan2(sine, cosine) / kernel::two_pi;
    RotationNumber& rotation = rotations[i];
    rotation.number = turns < 0 ? turns + 1 : std::abs(turns);
    rotation.error = std::abs(determinant - 1) / std::max(std::abs(sine), 1e-6);
    for (const Orbit& neighbour : std::span(neighbours.orbits).subspan(i * offsets.size(), offsets.size())) {
      if (neighbour.status == Status::ok && std::isnan(rotation.frequency_ratio))
        rotation.frequency_ratio = frequency_ratio(rotation.number, 0, neighbour);
    }
  }
  return rotations;
}

}  // namespace

RotationNumber rotation_of(const Orbit& orbit) {
  if (orbit.status != Status::ok || std::isnan(orbit.rotation.centre[0]) || orbit.rotation.whole.weight == 0)
    return {};
  const double number = orbit.rotation.number();
  const double error = orbit.rotation.error();
  const double ratio = frequency_ratio(number, error, orbit);
  if (!std::isnan(ratio) || orbit.rotation.cut_at_zero()) return {number, error, ratio};

  // Near a short period the angles fall into a few clusters, whose spread can favour the wrong branch cut.
  const kernel::Rotation& sums = orbit.rotation;
  const double other = sums.whole.mean(true);
  const double other_error = std::abs(sums.halves[0].mean(true) - sums.halves[1].mean(true));
  const double other_ratio = frequency_ratio(other, other_error, orbit);
  if (std::isnan(other_ratio)) return {number, error, ratio};
  return {other, other_error, other_ratio};
}

bool is_fixed_point(const Orbit& orbit) {
  return orbit.status == Status::ok && orbit.crossings > 0 && orbit.rotation.longest_hop < 1e-18;
}

std::vector<RotationNumber> rotations_of(const Batch& batch,
                                         const std::function<Start(std::size_t)>& start_of,
                                         const Integrator& integrator) {
  std::vector<RotationNumber> rotations(batch.size());
  std::map<std::size_t, Start> fixed;
  std::vector<Seed> seeds;
  for (std::size_t i = 0; i < batch.size(); ++i) {
    rotations[i] = rotation_of(batch.orbits[i]);
    if (!is_fixed_point(batch.orbits[i])) continue;
    const Start& start = fixed[i] = start_of(i);
    seeds.push_back({start.parameters, start.point});
  }
  const std::vector<RotationNumber> limits = linearised_rotation(seeds, integrator);
  auto limit = limits.begin();
  for (const auto& [index, start] : fixed) rotations[index] = *limit++;
  return rotations;
}

}  // namespace kamscan
