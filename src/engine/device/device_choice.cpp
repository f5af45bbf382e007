#include "engine/device/device_choice.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/parse/number.hpp"
#include "base/text.hpp"
#include "kamscan/error.hpp"

namespace kamscan {
namespace {

InputError unknown_device(const std::string& choice) {
  return InputError(
      fmt::format("--device {} is not a device; write auto, cpu, cuda, or cuda:0,1 for some GPUs", choice));
}

}  // namespace

std::vector<int> chosen_gpus(const std::string& choice) {
  if (choice != "cuda" && !choice.starts_with("cuda:")) throw unknown_device(choice);
  std::vector<int> ordinals;
  const auto listed =
      choice == "cuda" ? std::vector<std::string_view>() : split(std::string_view(choice).substr(5), ',');
  for (const std::string_view word : listed) {
    const auto ordinal = read_integer(word);
    if (!ordinal || *ordinal < 0 || *ordinal > 1023 ||
        std::count(ordinals.begin(), ordinals.end(), *ordinal) > 0) {
      throw unknown_device(choice);
    }
    ordinals.push_back(static_cast<int>(*ordinal));
  }
  const CudaSupport support = cuda_support();
  if (support.devices == 0)
    throw Failure(fmt::format("--device {}: {}. Or use --device cpu", choice, support.obstacle));
  for (const int ordinal : ordinals) {
    if (ordinal < support.devices) continue;
    throw InputError(fmt::format("there is no cuda:{}; `kamscan devices` lists the {} that are visible",
                                 ordinal, support.devices));
  }
  if (ordinals.empty()) {
    ordinals.resize(support.devices);
    std::iota(ordinals.begin(), ordinals.end(), 0);
  }
  return ordinals;
}

std::optional<std::size_t> given_break_even(const std::string& choice) {
  if (!choice.starts_with("auto:")) return {};
  const auto orbits = read_integer(choice.substr(5));
  if (!orbits || *orbits < 1) {
    throw InputError(
        fmt::format("--device {} needs the fewest orbits that go to a GPU, as in auto:1000", choice));
  }
  return static_cast<std::size_t>(*orbits);
}

std::optional<std::size_t> break_even(double cpu_speed, std::span<const GpuSpecification> gpus,
                                      double crossings, double start_seconds) {
  double speed = 0;
  for (const GpuSpecification& gpu : gpus) speed += gpu.speed;
  if (speed <= cpu_speed) return {};
  // For each crossing of n orbits the CPU takes n / cpu_speed, and the GPUs the larger of n / speed and the
  // time of one orbit.
  const double start = start_seconds / std::max(crossings, 1.0);
  const double orbit_speed = std::ranges::max(gpus, {}, &GpuSpecification::speed).orbit_speed;
  const double orbits = std::max(cpu_speed * (start + 1 / orbit_speed), start / (1 / cpu_speed - 1 / speed));
  return static_cast<std::size_t>(std::ceil(std::min(orbits, 1e15)));
}

}  // namespace kamscan
