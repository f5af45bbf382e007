#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "engine/device/device.hpp"

// What the values of --device mean.
namespace kamscan {

/// The GPUs that "cuda" or "cuda:0,1" names. Throws InputError for any other text, and Failure if there is no
/// GPU.
std::vector<int> chosen_gpus(const std::string& choice);

/// The N of "auto:N", which sends N orbits or more to the GPUs. None for a choice of another kind.
std::optional<std::size_t> given_break_even(const std::string& choice);

/// The fewest orbits of so many crossings that the GPUs finish sooner than the CPU, although they first have
/// to start, and although each orbit is far slower on them. None if the CPU always wins.
std::optional<std::size_t> break_even(double cpu_speed, std::span<const GpuSpecification> gpus,
                                      double crossings, double start_seconds);

}  // namespace kamscan
