#include "kamscan/catalogue.hpp"

#include <fmt/format.h>

#include <cmath>

#include "engine/device/engine.hpp"
#include "kamscan/error.hpp"
#include "physics/builtin/builtin.hpp"

namespace kamscan {
namespace {

std::vector<Column> described(std::span<const QuantitySpec> quantities) {
  std::vector<Column> columns;
  for (const QuantitySpec& quantity : quantities) {
    columns.push_back(quantity.column());
    if (quantity.fallback && !std::isnan(*quantity.fallback)) {
      columns.back().description += fmt::format(" (default {})", *quantity.fallback);
    }
  }
  return columns;
}

template <class Open>
DeviceDescription try_device(const std::string& name, Open open) {
  try {
    return {name, open()->detail(), true};
  } catch (const Failure& failure) {
    return {name, failure.what(), false};
  }
}

}  // namespace

std::vector<ModelDescription> describe_models() {
  std::vector<ModelDescription> descriptions;
  for (const BuiltinModel& builtin : builtin_models()) {
    const ModelInfo info = builtin.make()->info();
    const auto parameters = std::span(info.forms.front().quantities).first(info.parameter_count);
    descriptions.push_back({info.name, info.summary, described(parameters), {}});
    for (const StartForm& form : info.forms) {
      descriptions.back().starts.push_back(
          described(std::span(form.quantities).subspan(info.parameter_count)));
    }
  }
  return descriptions;
}

std::vector<DeviceDescription> describe_devices() {
  std::vector<DeviceDescription> devices{try_device("cpu", [] { return open_cpu(default_threads()); })};
  const CudaSupport support = cuda_support();
  if (support.devices == 0) devices.push_back({"cuda", support.obstacle, false});
  for (int ordinal = 0; ordinal < support.devices; ++ordinal) {
    devices.push_back(try_device(fmt::format("cuda:{}", ordinal), [&] { return open_cuda(ordinal, 1); }));
  }
  return devices;
}

}  // namespace kamscan
