#pragma once

#include <string>

#include "physics/model/model.hpp"

namespace kamscan {

/// The largest relative difference between a GPU and the CPU over the results of a model's example orbits;
/// infinite if one of them has a result that the other lacks.
double difference_from_cpu(const ModelInfo& model, const std::string& device);

/// Rounding differs between the two, and grows along an orbit.
constexpr double allowed_device_difference = 1e-8;

}  // namespace kamscan
