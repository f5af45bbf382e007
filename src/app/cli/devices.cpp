#include <fmt/format.h>

#include "app/cli/help.hpp"
#include "app/cli/subcommands.hpp"
#include "app/diagnostics/device_check.hpp"
#include "engine/kernel/toolchain.hpp"
#include "kamscan/catalogue.hpp"
#include "kamscan/error.hpp"
#include "physics/builtin/builtin.hpp"

namespace kamscan::cli {
namespace {

/// Prints one line, and returns whether the difference is allowed.
bool report_check(std::string_view name, double difference, double allowed) {
  const bool agrees = difference <= allowed;
  print(
      fmt::format("  {:24}{:8}largest difference {:.1e}\n", name, agrees ? "agrees" : "DIFFERS", difference));
  return agrees;
}

bool check_formula_file(const std::string& device) {
  try {
    for (const BackEnd back_end : {BackEnd::cpu, BackEnd::cuda}) find_compiler(back_end);
  } catch (const Failure& absent) {
    print(fmt::format("  {:24}not checked: {}\n", "a formula file", absent.what()));
    return true;
  }
  return report_check("a formula file", formula_difference_from_cpu(device), allowed_device_difference);
}

bool check_gpu(const std::string& device) {
  print(fmt::format("\n{} against the CPU:\n", device));
  bool agrees = true;
  for (const BuiltinModel& model : builtin_models()) {
    if (!is_compiled(model.name)) continue;
    agrees &= report_check(model.name, difference_from_cpu(model.make()->info(), device),
                           allowed_device_difference);
  }
  agrees &= report_check("two streams",
                         difference_between_streams(builtin_models().front().make()->info(), device), 0);
  agrees &= report_check("single precision", single_difference_from_cpu(device), allowed_single_difference);
  return check_formula_file(device) && agrees;
}

void check_gpus(const std::vector<DeviceDescription>& all) {
  int checked = 0;
  int wrong = 0;
  for (const DeviceDescription& device : all) {
    if (device.name == "cpu" || !device.usable) continue;
    ++checked;
    wrong += check_gpu(device.name) ? 0 : 1;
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
      {{"check", OptionType::flag, "",
        "compare each GPU with the CPU: every model, two streams, single precision, a formula file"}},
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
