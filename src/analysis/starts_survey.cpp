#include "analysis/starts_survey.hpp"

#include <fmt/core.h>

#include "analysis/orbit_tables.hpp"
#include "base/machine.hpp"
#include "kamscan/error.hpp"

namespace kamscan {

StartsSurvey::StartsSurvey(const Task& task, std::unique_ptr<Model> model,
                           const std::vector<QuantitySpec>& extras, PointUse use)
    : model_(std::move(model)),
      starts_(task, *model_, limits_of(task.options), extras, use),
      engine_(*model_, task.options, task.observer) {
  attributes["section"] = section_names(starts_.form());
}

Hardware StartsSurvey::hardware() const {
  Hardware hardware{{}, engine_.physical_devices(), engine_.description()};
  for (const std::unique_ptr<Device>& device : engine_.devices())
    hardware.workers.push_back({device.get(), device->least_load(), range_size(*device)});
  return hardware;
}

Integrator StartsSurvey::integrator_of(const WorkerContext& worker) const {
  return {engine_, *worker.device, [&worker](const Census& /*census*/) { return worker.report(0); }};
}

void StartsSurvey::plan_memory(Variant variant, const Settings& settings, std::string_view remedy,
                               std::size_t more_bytes) {
  bytes_per_point_ = Batch::bytes_per_orbit(engine_.kernel(variant).system.shape, settings) + more_bytes;
  if (const auto bytes = static_cast<double>(bytes_per_point_); 3 * bytes > physical_memory_bytes()) {
    throw InputError(
        fmt::format("one orbit would take {:.3g} GB, more than a third of this machine's memory; {}",
                    bytes * 1e-9, remedy));
  }
}

std::string StartsSurvey::first_objection(Range range, const Batch& batch) const {
  for (std::size_t i = 0; i < range.count; ++i) {
    if (batch.orbits[i].status != Status::invalid) continue;
    if (std::string objection = starts_.objection(range.first + i); !objection.empty()) return objection;
  }
  return {};
}

}  // namespace kamscan
