#include "commands/common/starts_task.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/machine.hpp"
#include "commands/common/orbit_tables.hpp"
#include "kamscan/error.hpp"
#include "methods/section/rotation_numbers.hpp"

namespace kamscan {
namespace {

/// What an orbit keeps is at times in its batch, in a snapshot of that, in its rows, and in the record of
/// those for the checkpoint, while the next batch is at work.
constexpr double copies_of_a_batch = 6;

}  // namespace

StartsTask::StartsTask(const CommandInput& input, std::unique_ptr<Model> model,
                       const std::vector<QuantitySpec>& extras, PointUse use)
    : model_(std::move(model)),
      starts_(input, *model_, limits_of(input.options), extras, use),
      engine_(*model_, input.options, input.observer) {
  attributes["section"] = section_names(starts_.form());
  has_unit_of_mass = std::ranges::any_of(starts_.form().quantities,
                                         [](const QuantitySpec& spec) { return spec.units == "M"; });
}

Hardware StartsTask::hardware() const {
  Hardware hardware{{}, engine_.physical_devices(), engine_.description()};
  for (const std::unique_ptr<Device>& device : engine_.devices())
    hardware.workers.push_back({device.get(), device->least_load(), range_size(*device)});
  return hardware;
}

BatchRunner StartsTask::runner_of(const WorkerContext& worker) const {
  return {engine_, *worker.device, [&worker](const OrbitCounts& /*counts*/) { return worker.report(0); }};
}

void StartsTask::plan_memory(Variant variant, const Settings& settings, std::string_view remedy,
                             std::size_t more_bytes) {
  bytes_per_point_ = Batch::bytes_per_orbit(engine_.kernel(variant).system.shape, settings) + more_bytes;
  const double needed = copies_of_a_batch * static_cast<double>(bytes_per_point_);
  if (const double usable = usable_memory_bytes(); needed > usable) {
    throw InputError(
        fmt::format("one orbit would take {:.3g} GB of memory, and this process may use {:.3g} GB; {}",
                    needed * 1e-9, usable * 1e-9, remedy));
  }
}

std::size_t StartsTask::range_size(const Device& device) const {
  const double share =
      usable_memory_bytes() / copies_of_a_batch / static_cast<double>(engine_.devices().size());
  const std::size_t fitting = std::max<std::size_t>(static_cast<std::size_t>(share) / bytes_per_point_, 1);
  return std::min(engine_.batch_size(device, bytes_per_point_), fitting);
}

void StartsTask::correct_statuses(Range range, Batch& batch) const {
  review_plunges(
      batch, [&](std::size_t i) { return starts().at(range.first + i); }, engine());
}

std::string StartsTask::first_domain_error(Range range, const Batch& batch) const {
  for (std::size_t i = 0; i < range.count; ++i) {
    if (batch.orbits[i].status != Status::invalid) continue;
    if (std::string domain_error = starts_.domain_error(range.first + i); !domain_error.empty())
      return domain_error;
  }
  return {};
}

}  // namespace kamscan
