#pragma once

#include <string>

#include "physics/model/model.hpp"

namespace kamscan {

/// The largest relative difference between a GPU and the CPU over the results of a model's example orbits;
/// infinite if one of them has a result that the other lacks.
double difference_from_cpu(const ModelInfo& model, const std::string& device);

/// The same for a small formula file, which has to be compiled for both.
double formula_difference_from_cpu(const std::string& device);

/// The same between the model's example orbits as one batch, and as a batch each on the two streams of the
/// GPU. It must be 0.
double difference_between_streams(const ModelInfo& model, const std::string& device);

/// Between the ends of a few Kerr orbits in single precision on the device, and in double on the CPU.
double single_difference_from_cpu(const std::string& device);

/// Rounding differs between the two, and grows along an orbit.
constexpr double allowed_device_difference = 1e-8;
constexpr double allowed_single_difference = 1e-3;

}  // namespace kamscan
