#include <fmt/format.h>

#include "app/cli/help.hpp"
#include "app/cli/subcommands.hpp"
#include "app/diagnostics/device_check.hpp"
#include "kamscan/catalogue.hpp"
#include "kamscan/error.hpp"
#include "physics/builtin/builtin.hpp"

namespace kamscan::cli {
namespace {

void check_gpus(const std::vector<DeviceDescription>& all) {
  int checked = 0;
  int wrong = 0;
  for (const DeviceDescription& device : all) {
    if (device.name == "cpu" || !device.usable) continue;
    print(fmt::format("\n{} against the CPU:\n", device.name));
    for (const BuiltinModel& model : builtin_models()) {
      if (!is_compiled(model.name)) continue;
      const double difference = difference_from_cpu(model.make()->info(), device.name);
      const bool agrees = difference <= allowed_device_difference;
      print(fmt::format("  {:24}{:8}largest difference {:.1e}\n", model.name, agrees ? "agrees" : "DIFFERS",
                        difference));
      ++checked;
      wrong += agrees ? 0 : 1;
    }
  }
  if (checked == 0) throw Failure("there is no GPU to check");
  if (wrong > 0) throw Failure("a GPU differs from the CPU; use --device cpu until the cause is known");
}

}  // namespace

int devices(const std::vector<std::string>& arguments) {
  const Usage usage{
      "devices",
      "[--check]",
      "Lists the devices by the names that --device takes, and says why one cannot be used.",
      {{"check", OptionType::flag, "", "compare each GPU with the CPU on a few orbits of every model"}},
      {"kamscan devices"}};
  const auto parsed = parse_arguments(usage, arguments);
  if (!parsed) return 0;
  require_words(usage, *parsed, 0);

  Terms terms;
  const std::vector<DeviceDescription> all = describe_devices();
  for (const DeviceDescription& device : all) {
    terms.emplace_back(device.name, (device.usable ? "" : "not available: ") + device.detail);
  }
  print(two_columns(terms, 0));
  if (options_of(usage, *parsed).flag("check")) check_gpus(all);
  return 0;
}

}  // namespace kamscan::cli
