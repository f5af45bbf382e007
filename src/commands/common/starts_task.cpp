#include "commands/common/starts_task.hpp"

#include <fmt/core.h>

#include <algorithm>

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
                       const std::vector<QuantitySpec>& extras, PointUse use,
                       std::optional<std::size_t> orbits_a_round)
    : model_(std::move(model)),
      starts_(input, *model_, limits_of(input.options), extras, use),
      engine_(*model_, input.options, input.observer,
              {starts_.size() * orbits_a_round.value_or(1), orbits_a_round.has_value()}) {
  attributes["section"] = section_names(starts_.form());
  has_unit_of_mass = std::ranges::any_of(starts_.form().quantities,
                                         [](const QuantitySpec& spec) { return spec.units == "M"; });
}

Hardware StartsTask::hardware() const {
  Hardware hardware{{}, engine_.physical_devices(), engine_.description(), engine_.automatic_choice()};
  const std::vector<std::unique_ptr<Device>>& devices = engine_.devices();
  for (const std::unique_ptr<Device>& device : devices) {
    WorkerSpec worker{device.get(), device->least_load(), range_size(*device)};
    if (engine_.mixes_devices()) {
      // The size of a round decides where it runs, so the ranges must not depend on who is free first.
      worker.least = worker.most =
          std::min(range_size(*devices.front()), (size() - 1) / hardware.devices + 1);
    }
    hardware.workers.push_back(worker);
  }
  return hardware;
}

BatchRunner StartsTask::runner_of(const WorkerContext& worker) const {
  return {engine_, *worker.device, [&worker](const OrbitCounts& /*counts*/) { return worker.report(0); }};
}

void StartsTask::plan_memory(Variant variant, const Settings& settings, std::string_view remedy,
                             std::size_t more_bytes) {
  bytes_per_point_ = Batch::bytes_per_orbit(engine_.kernel(variant).system.shape, settings) + more_bytes;
  const double needed = copies_of_a_batch * static_cast<double>(bytes_per_point_);
  if (const double usable = own_memory_bytes(); needed > usable) {
    throw InputError(
        fmt::format("one orbit would take {:.3g} GB of memory, and this process may use {:.3g} GB; {}",
                    needed * 1e-9, usable * 1e-9, remedy));
  }
}

std::size_t StartsTask::points_that_fit(std::size_t bytes_per_point) const {
  const double share = own_memory_bytes() / copies_of_a_batch / static_cast<double>(engine_.devices().size());
  return std::max<std::size_t>(static_cast<std::size_t>(share) / bytes_per_point, 1);
}

std::size_t StartsTask::range_size(const Device& device) const {
  return std::min(engine_.batch_size(device, bytes_per_point_), points_that_fit(bytes_per_point_));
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
