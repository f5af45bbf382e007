#include <fmt/format.h>

#include <cstdio>

#include "app/cli/help.hpp"
#include "app/cli/signals.hpp"
#include "app/cli/subcommands.hpp"
#include "app/diagnostics/throughput.hpp"
#include "engine/device/engine.hpp"
#include "kamscan/version.hpp"

namespace kamscan::cli {
namespace {

std::string throughput_text(const Throughput& measured) {
  std::string text = fmt::format(
      "{} ({})\nKnown orbits are reproduced. Tolerance {:g}; measured FP64 peak {:.4g} GFLOP/s.\n\n"
      "workload  vectors  crossings/s     steps/s  GFLOP/s  of peak  lanes in use\n",
      measured.device, measured.detail, measured.tolerance, measured.peak_flops * 1e-9);
  for (const ThroughputRow& row : measured.rows) {
    text += fmt::format("{:8} {:8} {:12.3e} {:11.3e} {:8.4g} {:7.0f}% {:12.0f}%\n", row.workload, row.vectors,
                        row.crossings_per_second, row.steps_per_second, row.flops * 1e-9,
                        100 * row.flops / measured.peak_flops, 100 * row.lane_use);
  }
  return text;
}

std::string throughput_json(const Throughput& measured) {
  std::vector<std::string> rows;
  for (const ThroughputRow& row : measured.rows) {
    rows.push_back(fmt::format(
        R"({{"workload": "{}", "vectors": {}, "crossings_per_second": {}, "steps_per_second": {}, )"
        R"("gflops": {}, "share_of_peak": {}, "lane_use": {}}})",
        row.workload, row.vectors, row.crossings_per_second, row.steps_per_second, row.flops * 1e-9,
        row.flops / measured.peak_flops, row.lane_use));
  }
  return fmt::format(
      R"({{"version": "{}", "device": "{}", "detail": {:?}, "tolerance": {}, "peak_gflops": {}, "runs": [{}]}})"
      "\n",
      version(), measured.device, measured.detail, measured.tolerance, measured.peak_flops * 1e-9,
      fmt::join(rows, ", "));
}

}  // namespace

int bench(const std::vector<std::string>& arguments) {
  Usage usage{
      "bench",
      "[options]",
      "Checks one device against known orbits, then measures its throughput on the standard workloads.",
      {{"seconds", OptionType::real, "X", "how long to measure, in all", 20.0, 0.01, 3600},
       {"json", OptionType::flag, "", "print JSON"}},
      {"kamscan bench", "kamscan bench --device cpu --threads 1 --json"}};
  for (const OptionSpec& option : engine_options()) {
    const bool matters = option.name == "device" || option.name == "threads" || option.name == "tolerance";
    (matters ? usage.options : usage.unlisted).push_back(option);
  }
  const auto parsed = parse_arguments(usage, arguments);
  if (!parsed) return 0;
  require_words(usage, *parsed, 0);
  const Options options = options_of(usage, *parsed);

  const auto note = [](const std::string& text) { fmt::print(stderr, "{}\n", text); };
  const Throughput measured =
      measure_throughput(options, options.real("seconds"), {{}, note, stop_requested});
  print(options.flag("json") ? throughput_json(measured) : throughput_text(measured));
  return 0;
}

}  // namespace kamscan::cli
