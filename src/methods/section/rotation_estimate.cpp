#include "methods/section/rotation_estimate.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <utility>
#include <vector>

namespace kamscan {
namespace {

using kernel::Orbit;
using kernel::Rotation;

/// A fraction p/q near a rotation number nu.
struct NearFraction {
  double period;    ///< q
  double detuning;  ///< |q nu - p|, the cycles of the slow phase in a crossing.
};

/// The convergents of the continued fraction, which are nearer than any fraction with a shorter period.
std::vector<NearFraction> convergents(double number, double longest_period) {
  std::vector<NearFraction> found;
  NearFraction before{0, 1};
  NearFraction now{1, std::abs(number - std::round(number))};
  while (now.period <= longest_period) {
    found.push_back(now);
    const double times = std::floor(before.detuning / now.detuning);
    before = std::exchange(now, {before.period + times * now.period, before.detuning - times * now.detuning});
    now.detuning = std::abs(now.detuning);
  }
  return found;
}

/// An orbit that has not covered one cycle of the slow phase is within 1/(N q) of the resonance. Nor is its
/// true drift from the resonance many times that which was measured.
double largest_bias(const NearFraction& near, double crossings) {
  return crossings * near.detuning < 1 ? std::min(4 * near.detuning, 1 / crossings) / near.period : 0;
}

/// Seen from a centre near its rim, a circle is run through at half the true rate, but for one quick swing,
/// and an orbit that misses the swing shows no sign of it. The q-th harmonic of the angle is about the spread
/// of the angles to the power q.
double missed_swing(double number, double crossings, double spread) {
  double bias = 0;
  for (const NearFraction& near : convergents(number, crossings))
    bias =
        std::max(bias, largest_bias(near, crossings) * std::pow(std::min(2 * spread, 0.9), near.period - 1));
  return bias;
}

/// The widest angle, in turns, in which the orbit has no point as seen from the centre.
double widest_gap(std::uint64_t sectors) {
  int widest = 0;
  for (int first = 0; first < 64; ++first)
    widest = std::max(widest, std::countr_zero(std::rotr(sectors, first)));
  return widest / 64.0;
}

/// Angles that straddle their branch cut spread over nearly a whole turn.
bool straddles(const kernel::Extent& angles) { return angles.spread() > 0.9; }

/// The length that covers ten cycles of the slow phase, for an orbit that drifts steadily through fewer than
/// four.
double crossings_needed(double number, double crossings, double scatter) {
  constexpr double longest_period = 12;
  for (const auto& [period, detuning] : convergents(number, longest_period)) {
    if (detuning > period * scatter && crossings * detuning < 4) return std::ceil(10 / detuning);
  }
  return kernel::not_measured;
}

/// With the angles taken in [0, 1), or else in (-1/2, 1/2].
RotationNumber mean_of_angles(const Orbit& orbit, bool cut_at_zero) {
  const Rotation& sums = orbit.rotation;
  const auto crossings = static_cast<double>(orbit.crossings);
  const double mean = sums.whole.mean(cut_at_zero);
  const double early = sums.halves[0].mean(cut_at_zero);
  const double late = sums.halves[1].mean(cut_at_zero);
  const double trend = std::abs(late - early);
  const double curvature =
      std::max(std::abs((early + late) / 2 - mean), 5 * std::abs(sums.middle.mean(cut_at_zero) - mean));
  const double scatter = std::max(trend, curvature);

  RotationNumber rotation;
  rotation.number = mean < 0 ? mean + 1 : mean;
  rotation.error =
      std::max({scatter, hidden_oscillation(mean, crossings, trend, curvature),
                missed_swing(mean, crossings, (cut_at_zero ? sums.about_half : sums.about_zero).spread())});
  rotation.crossings_needed = crossings_needed(mean, crossings, scatter);
  // Noise about 0 must not come out as 0.99999.
  const bool both_ways = sums.about_zero.low < 0 && sums.about_zero.high > 0;
  if (!cut_at_zero && both_ways && std::abs(mean) <= std::clamp(3 * scatter, 1e-12, 1e-3))
    rotation.number = 0;
  rotation.frequency_ratio = frequency_ratio(rotation.number, scatter, orbit);
  return rotation;
}

/// The angle from one point to the next is known only up to whole turns, so a branch cut has to be chosen.
RotationNumber mean_with_best_cut(const Orbit& orbit) {
  const Rotation& sums = orbit.rotation;
  const RotationNumber one_way = mean_of_angles(orbit, true);
  const RotationNumber both_ways = mean_of_angles(orbit, false);
  if (sums.about_zero.low >= 0) return one_way;
  if (sums.about_zero.high < 0) return both_ways;

  const double gap = widest_gap(sums.sectors);
  if (straddles(sums.about_half)) {
    if (!straddles(sums.about_zero)) return both_ways;
    // An orbit that passes close to the centre jumps by half a turn either way. If it leaves a gap it does
    // not go round. Else it is a chaotic sea, or a curve whose jumps cannot be followed.
    if (gap >= 0.125) {
      const double error = 1 / static_cast<double>(orbit.crossings);
      return {0, error, frequency_ratio(0, 0, orbit)};
    }
    RotationNumber guess = one_way;
    guess.error =
        std::max(guess.error,
                 std::min(sums.whole.negative, sums.whole.weight - sums.whole.negative) / sums.whole.weight);
    return guess;
  }
  if (straddles(sums.about_zero) || gap < 0.125) return one_way;

  // The points fall into a few clusters, which may or may not lie round the centre.
  const bool one_way_fits = !std::isnan(one_way.frequency_ratio);
  if (one_way_fits != !std::isnan(both_ways.frequency_ratio)) return one_way_fits ? one_way : both_ways;
  const bool is_narrower = sums.about_half.spread() < sums.about_zero.spread();
  RotationNumber guess = is_narrower ? one_way : both_ways;
  if (std::min(sums.about_half.spread(), sums.about_zero.spread()) > 0.25)
    guess.error = std::max(guess.error, std::abs(std::remainder(one_way.number - both_ways.number, 1.0)));
  return guess;
}

}  // namespace

double frequency_ratio(double number, double error, const Orbit& orbit) {
  const auto crossings = static_cast<double>(orbit.crossings);
  const double ratio = std::round(orbit.periapses / crossings + number) - number;
  const double allowance = 2 + crossings * std::min(0.02, 10 * error);
  return ratio >= 0 && std::abs(orbit.periapses - crossings * ratio) <= allowance ? ratio
                                                                                  : kernel::not_measured;
}

double hidden_oscillation(double number, double crossings, double trend, double curvature) {
  double amplitude = 0;
  for (const NearFraction& near : convergents(number, crossings)) {
    const double cycles = crossings * near.detuning;
    if (cycles > 0)
      amplitude =
          std::max(amplitude, std::min((trend + curvature / cycles) / cycles, largest_bias(near, crossings)));
  }
  return amplitude;
}

RotationNumber rotation_of(const Orbit& orbit) {
  const Rotation& sums = orbit.rotation;
  if (orbit.status != kernel::Status::ok || sums.whole.weight == 0) return {};
  RotationNumber rotation = std::isnan(sums.centre[0]) ? RotationNumber{} : mean_with_best_cut(orbit);
  rotation.t_gain = sums.weighted_t / sums.whole.weight;
  rotation.phi_gain = sums.weighted_phi / sums.whole.weight;
  return rotation;
}

}  // namespace kamscan
