#pragma once

#include <cmath>
#include <cstdint>

#include "methods/inspiral/inspiral_start.hpp"

namespace kamscan::inspiral {

/// The kept crossings of one finished inspiral. Crossing 0 is the start.
class Track {
 public:
  Track(const InspiralStart& initial, const Batch& batch, std::size_t orbit, std::size_t energy_index)
      : initial_(&initial), batch_(&batch), orbit_(orbit), energy_index_(energy_index) {}

  [[nodiscard]] std::int64_t crossings() const { return batch_->orbits[orbit_].crossings; }
  [[nodiscard]] double time(std::int64_t n) const { return n == 0 ? 0 : row(n)[time_place]; }
  [[nodiscard]] Point point(std::int64_t n) const {
    return n == 0 ? initial_->start.point : Point{row(n)[position_place], row(n)[velocity_place]};
  }

  /// The geodesic that the body would follow from crossing n without radiation.
  [[nodiscard]] SectionStart frozen(std::int64_t n) const {
    SectionStart start{Status::running, initial_->start.parameters, point(n), {}};
    const double mass = n == 0 ? 1 : std::sqrt(row(n)[mass2_place]);
    double& energy = start.parameters[energy_index_];
    double& momentum = start.parameters[energy_index_ + 1];
    energy = (energy + initial_->energy_rate * time(n)) / mass;
    momentum = (momentum + initial_->momentum_rate * time(n)) / mass;
    start.point[1] /= mass;
    // The errors of an equatorial inspiral could leave its geodesic just forbidden. This tilts it instead.
    if (n > 0 && std::abs(std::sin(initial_->elements.iota)) < 1e-15)
      momentum *= 1 - 100 * batch_->settings.tolerance;
    if (!(mass > 0 && energy > 0)) start.status = Status::invalid;
    return start;
  }

 private:
  enum Place { tau_place, position_place, velocity_place, time_place, mass2_place };

  [[nodiscard]] std::span<const double> row(std::int64_t n) const { return batch_->kept_row(orbit_, n - 1); }

  const InspiralStart* initial_;
  const Batch* batch_;
  std::size_t orbit_;
  std::size_t energy_index_;
};

}  // namespace kamscan::inspiral
