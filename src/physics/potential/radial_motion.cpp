#include "physics/potential/radial_motion.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

namespace kamscan::potential {

std::vector<double> crowded_at_ends(Interval span, int count) {
  std::vector<double> places(count);
  for (int i = 0; i < count; ++i)
    places[i] = std::lerp(span.low, span.high, (1 - std::cos(std::numbers::pi * i / (count - 1))) / 2);
  return places;
}

RadialMotion::RadialMotion(const EffectivePotential& effective, double momentum)
    : effective_(effective), momentum_(momentum), circular_(circular_orbits(effective, momentum)) {
  std::vector<double> positions;
  positions.reserve(circular_.size());
  for (const CircularOrbit& orbit : circular_) positions.push_back(orbit.position);
  line_ = line_through(effective, positions);
}

std::vector<Allowed> RadialMotion::allowed(double energy) const {
  const auto potential = [&](double position) {
    return effective_.at(position).potential(energy, momentum_);
  };
  const auto edge = [&](const Span::End& end, Edge off_line) {
    if (!end.beyond) return off_line;
    if (!effective_.is_clear(*end.beyond)) return Edge::singularity;
    const double near = potential(*end.beyond);
    const double further = potential(end.position + 100 * (*end.beyond - end.position));
    if (!std::isfinite(near)) return Edge::overflow;
    return near > 1 && near > 10 * further ? Edge::singularity : Edge::turning_point;
  };
  const auto is_allowed = [&](const Equator& place) { return place.potential(energy, momentum_) <= 0; };
  std::vector<Allowed> intervals;
  for (const auto& [inner, outer] : spans_where(effective_, line_, is_allowed))
    intervals.push_back(
        {inner.position, outer.position, edge(inner, Edge::horizon), edge(outer, Edge::open)});
  return intervals;
}

Interval RadialMotion::natural_window(double energy) const {
  const auto last_turning_point = [&](double level) {
    double last = 0;
    for (const Allowed& interval : allowed(level)) last = interval.outer == Edge::open ? last : interval.high;
    return last;
  };
  const double turning_point = last_turning_point(energy);
  double reach = std::max(1.15 * turning_point, 3 * line_.front().position);
  for (const CircularOrbit& orbit : circular_) reach = std::max(reach, 1.3 * orbit.position);
  if (turning_point == 0) {
    const double outermost = circular_.empty() ? 8 : circular_.back().position;
    reach = std::max(reach, 2.5 * outermost);
    for (const CircularOrbit& orbit : circular_) {
      if (orbit.omega_r2 < 0)
        reach = std::max(reach, std::min(1.15 * last_turning_point(orbit.energy), 6 * outermost));
    }
  }
  return {line_.front().position, std::min(reach, line_.back().position)};
}

std::vector<double> RadialMotion::other_levels(Interval window) const {
  std::vector<double> levels;
  const auto add = [&](double bottom, double rim) {
    for (const double step : {1, 2, 3, 5, 6}) levels.push_back(bottom + (rim - bottom) * step * step / 16);
  };
  const auto least_energy = [&](double position) { return effective_.at(position).least_energy(momentum_); };
  for (std::size_t i = 0; i < circular_.size(); ++i) {
    const CircularOrbit& orbit = circular_[i];
    if (orbit.omega_r2 <= 0 || orbit.position < window.low || orbit.position > window.high) continue;
    double rim = least_energy(window.high) > orbit.energy ? least_energy(window.high) : kernel::infinity;
    for (const std::size_t neighbour : {i - 1, i + 1}) {
      if (neighbour < circular_.size() && circular_[neighbour].energy > orbit.energy)
        rim = std::min(rim, circular_[neighbour].energy);
    }
    if (rim < kernel::infinity) add(orbit.energy, rim);
  }
  if (levels.empty()) add(least_energy(std::lerp(window.low, window.high, 0.2)), least_energy(window.high));
  return levels;
}

PhaseCurve RadialMotion::curve(Level level, double energy, Interval span) const {
  PhaseCurve result{level, energy, {}, {}, {}};
  for (const Equator& place : effective_.at(crowded_at_ends(span, 101))) {
    const double conformal_factor = effective_.conformal_factor(place.position);
    const double du =
        std::sqrt(std::max(place.radial(place.kinetic(energy, momentum_)), 0.0) * conformal_factor);
    const double by_u = std::abs(place.position_by_u);
    result.position.push_back(place.position);
    result.velocity.push_back(du * by_u / (place.g * conformal_factor));
    result.momentum.push_back(du / (place.alpha * by_u));
  }
  return result;
}

std::vector<PhaseCurve> RadialMotion::portrait(double energy, Interval window) const {
  std::vector<PhaseCurve> curves;
  const auto trace = [&](Level level, double at_energy, double saddle) {
    for (const Allowed& interval : allowed(at_energy)) {
      double low = std::max(interval.low, window.low);
      const double high = std::min(interval.high, window.high);
      if (low < saddle && saddle < high)
        curves.push_back(curve(level, at_energy, {std::exchange(low, saddle), saddle}));
      if (low < high) curves.push_back(curve(level, at_energy, {low, high}));
    }
  };
  trace(Level::given, energy, 0);
  for (const CircularOrbit& orbit : circular_) {
    if (orbit.omega_r2 < 0) trace(Level::separatrix, orbit.energy, orbit.position);
  }
  for (const double level : other_levels(window)) trace(Level::other, level, 0);
  return curves;
}

}  // namespace kamscan::potential
