#pragma once

#include "engine/device/engine.hpp"
#include "methods/section/rotation_estimate.hpp"

// What single precision can be trusted with; see docs/single-precision.md.
namespace kamscan::single_precision {

constexpr double usual_tolerance = 1e-6;
/// Below this, rounding drives the step control.
constexpr double least_tolerance = 1e-7;

Settings settings_at(double tolerance, Settings in_double);

/// Whether every number of a placed orbit's state is within the range of a float.
bool can_hold(const Batch& batch, std::size_t orbit);

/// What the errors of the steps and their rounding may add to a rotation number, besides what the orbit
/// shows.
double rotation_floor(const Batch& batch, std::size_t orbit);

/// Whether a finished orbit should be run again in double precision.
bool is_in_doubt(const Batch& batch, std::size_t index, const RotationNumber& rotation);

}  // namespace kamscan::single_precision
