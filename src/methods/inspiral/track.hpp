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
  [[nodiscard]] double time(std::int64_t n) const { return n == 0 ? 0 : extra(n, "t"); }
  [[nodiscard]] Point point(std::int64_t n) const {
    return n == 0 ? initial_->start.point : batch_->kept_point(orbit_, n - 1);
  }
  /// t, mu2, E or Lz where it ended, which can be after its last crossing.
  [[nodiscard]] double at_end(std::string_view name) const { return batch_->final_extra(orbit_, name); }

  /// The geodesic that the body would follow from crossing n without radiation.
  [[nodiscard]] SectionStart frozen(std::int64_t n) const {
    SectionStart start{Status::running, initial_->start.parameters, point(n), {}};
    if (n == 0) return start;
    const double mass = std::sqrt(extra(n, "mu2"));
    const double energy = start.parameters[energy_index_] = extra(n, "E") / mass;
    double& momentum = start.parameters[energy_index_ + 1] = extra(n, "Lz") / mass;
    start.point[1] /= mass;
    // The errors of an equatorial inspiral could leave its geodesic just forbidden. This tilts it instead.
    if (std::abs(std::sin(initial_->elements.iota)) < 1e-15) momentum *= 1 - 100 * batch_->settings.tolerance;
    if (!(mass > 0 && energy > 0)) start.status = Status::invalid;
    return start;
  }

 private:
  [[nodiscard]] double extra(std::int64_t n, std::string_view name) const {
    return batch_->kept_extra(orbit_, n - 1, name);
  }

  const InspiralStart* initial_;
  const Batch* batch_;
  std::size_t orbit_;
  std::size_t energy_index_;
};

}  // namespace kamscan::inspiral
