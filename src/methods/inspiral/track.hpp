#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "methods/inspiral/inspiral_start.hpp"

namespace kamscan::inspiral {

/// The kept crossings of one finished inspiral. Crossing 0 is the start.
class Track {
 public:
  Track(const InspiralStart& initial, const Batch& batch, std::size_t orbit, std::size_t energy_index)
      : initial_(&initial), batch_(&batch), orbit_(orbit), energy_index_(energy_index) {}

  [[nodiscard]] const InspiralStart& initial() const { return *initial_; }
  [[nodiscard]] std::int64_t crossings() const {
    return std::min(batch_->orbits[orbit_].crossings, batch_->settings.kept_rows);
  }
  [[nodiscard]] double time(std::int64_t n) const {
    if (n == 0) return 0;
    return has_force() ? batch_->kept_row(orbit_, n - 1)[1] : extra(n, "t");
  }
  [[nodiscard]] Point point(std::int64_t n) const {
    return n == 0 ? initial_->start.point : batch_->kept_point(orbit_, n - 1);
  }
  /// mu2, E or Lz where it ended, which can be after its last crossing.
  [[nodiscard]] double at_end(std::string_view name) const { return batch_->final_extra(orbit_, name); }
  [[nodiscard]] double time_at_end() const {
    if (!has_force()) return at_end("t");
    const Orbit& orbit = batch_->orbits[orbit_];
    if (orbit.tau == 0) return kernel::not_measured;
    if (orbit.crossings == orbit.wanted) return orbit.clock[1];
    return batch_->constants_and_state(orbit_)[batch_->shape().constants + batch_->shape().first_clock() + 1];
  }
  [[nodiscard]] bool is_equatorial() const { return std::abs(std::sin(initial_->elements.iota)) < 1e-15; }

  /// The geodesic that the body would follow from crossing n without radiation.
  [[nodiscard]] SectionStart frozen(std::int64_t n) const {
    SectionStart start{Status::running, initial_->start.parameters, point(n), {}};
    if (n == 0) return start;
    const double mass = std::sqrt(extra(n, "mu2"));
    const double energy = start.parameters[energy_index_] = extra(n, "E") / mass;
    double& momentum = start.parameters[energy_index_ + 1] = extra(n, "Lz") / mass;
    start.point[1] /= mass;
    // The errors of an equatorial inspiral could leave its geodesic just forbidden. This tilts it instead.
    const double drift =
        has_force() ? batch_->orbits[orbit_].drift * std::pow(start.point[0] / momentum, 2) : 0;
    if (is_equatorial()) momentum *= 1 - 100 * batch_->settings.tolerance - 10 * drift;
    if (!(mass > 0 && energy > 0)) start.status = Status::invalid;
    return start;
  }

 private:
  /// Under the quadrupole force t is a clock, and under constant fluxes a variable.
  [[nodiscard]] bool has_force() const { return batch_->kernel().system.variant.quadrupole; }
  [[nodiscard]] double extra(std::int64_t n, std::string_view name) const {
    return batch_->kept_extra(orbit_, n - 1, name);
  }

  const InspiralStart* initial_;
  const Batch* batch_;
  std::size_t orbit_;
  std::size_t energy_index_;
};

}  // namespace kamscan::inspiral
