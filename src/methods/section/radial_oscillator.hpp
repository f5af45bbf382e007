#pragma once

#include <array>
#include <optional>

#include "engine/device/batch.hpp"

namespace kamscan {

/// Where a point of the section is in the radial oscillation.
struct RadialPhase {
  /// In turns since the last periapsis, from 0 to 1.
  double turns = 0;
  /// How far t and phi are ahead of their mean rates since then.
  std::array<double, 2> leads{};
  /// What the orbit's drift and the spread of its separation constant may do to `turns`, and to the period
  /// relative to itself.
  double turns_error = 0;
  double period_error = 0;
};

/// The radial motion on the section, with Dynamics::separation held constant. If an orbit does keep that
/// constant, each crossing advances this oscillator by the same time, so its phase turns evenly, as the angle
/// about the centre does not.
class RadialOscillator {
 public:
  /// The batch's dynamics must have a separation constant.
  explicit RadialOscillator(const Batch& batch);

  /// For a point of one of the batch's orbits. None unless the motion is bound, or within the orbit's errors
  /// of being bound.
  [[nodiscard]] std::optional<RadialPhase> phase(std::size_t orbit, Parameters parameters,
                                                 const Point& point) const;

 private:
  const Batch& batch_;
  std::size_t separation_index_ = 0;
  /// From the kernel's constants, its parameters and the variables.
  symbolic::Tape rates_;
  symbolic::Tape margins_;
  symbolic::Tape drift_slope_;
};

}  // namespace kamscan
