#include "methods/section/single_precision.hpp"

#include <algorithm>
#include <cmath>

namespace kamscan::single_precision {

Settings settings_at(double tolerance, Settings in_double) {
  in_double.tolerance = tolerance;
  in_double.landing = std::min(std::sqrt(tolerance), 1e-3);
  return in_double;
}

bool can_hold(const Batch& batch, std::size_t orbit) {
  const std::vector<double> numbers = batch.constants_and_state(orbit);
  // Their squares must fit too.
  const auto fits = [](double x) { return x == 0 || (std::abs(x) > 1e-18 && std::abs(x) < 1e18); };
  return std::ranges::all_of(std::span(numbers).subspan(batch.shape().constants, batch.shape().variables()),
                             fits);
}

double rotation_floor(const Batch& batch, std::size_t orbit) {
  constexpr double rounding = 1e-6;
  return batch.settings.tolerance + rounding + batch.orbits[orbit].drift;
}

bool is_in_doubt(const Batch& batch, std::size_t index, const RotationNumber& rotation) {
  const Orbit& orbit = batch.orbits[index];
  const auto crossings = static_cast<double>(orbit.crossings);
  if (orbit.status == Status::forbidden || orbit.status == Status::invalid) return false;
  // An orbit that is lost at once has had no time to gather errors, unless it met them at a pole.
  if (orbit.status == Status::plunged || orbit.status == Status::escaped)
    return crossings > 2 || batch.shape().poles > 0;
  if (orbit.status != Status::ok || orbit.periapses >= 0x1p24 || !std::isfinite(orbit.growth.megno_sum))
    return true;
  // So close to a fixed point, the drift would move the centre by much of the orbit's size.
  if (orbit.crossings > 0 && orbit.rotation.stays_within(10 * rotation_floor(batch, index))) return true;
  // A small turn, as in the weak field, would have few digits.
  if (const double turn = std::abs(std::remainder(rotation.number, 1.0));
      turn > 0 && turn < 1000 * batch.settings.tolerance)
    return true;
  if (batch.shape().vectors == 0 || crossings < 100) return false;
  // Errors of the size e let a regular orbit's vector grow by up to sqrt(e) a crossing.
  return kernel::verdict_of(orbit) != kernel::Verdict::regular &&
         orbit.growth.fli < 10 * std::sqrt(batch.settings.tolerance) * crossings;
}

}  // namespace kamscan::single_precision
