#include "physics/averaging/windows.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace kamscan::averaging {

Detunings::Detunings(const std::vector<Mode>& resonances, double half_width,
                     const std::vector<double>& frequencies) {
  for (const Mode& k : resonances) {
    values_.push_back(dot(k, frequencies.data()) / half_width);
    rates_.push_back(dot(k, &frequencies[k.size()]) / half_width);
  }
}

double Detunings::distance(std::size_t resonance) const { return std::abs(values_[resonance]); }

std::vector<std::size_t> Detunings::inside() const {
  std::vector<std::size_t> found;
  for (std::size_t r = 0; r < values_.size(); ++r) {
    if (distance(r) < 1) found.push_back(r);
  }
  return found;
}

double Detunings::time_to_next_window() const {
  constexpr double aim = 0.99;
  double time = std::numeric_limits<double>::infinity();
  for (std::size_t r = 0; r < values_.size(); ++r) {
    if (distance(r) >= 1 && values_[r] * rates_[r] < 0) {
      time = std::min(time, (distance(r) - aim) / std::abs(rates_[r]));
    }
  }
  return time;
}

bool Detunings::overshoots(const Detunings& before) const {
  constexpr double deepest = 0.95;
  for (std::size_t r = 0; r < values_.size(); ++r) {
    if (before.distance(r) >= 1 && std::copysign(1.0, before.values_[r]) * values_[r] < deepest) return true;
  }
  return false;
}

void Reversals::observe(const Mode& resonance, const Point& from, const Point& to) {
  long double change = 0;
  for (std::size_t a = 0; a < resonance.size(); ++a) change += resonance[a] * (to.angle(a) - from.angle(a));
  // Less than this may be the rounding of angles that have grown large.
  if (std::abs(change) < 1e-9L) return;
  const int direction = change > 0 ? 1 : -1;
  if (direction == -direction_) ++count_;
  direction_ = direction;
}

}  // namespace kamscan::averaging
