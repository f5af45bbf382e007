#include <fmt/format.h>

#include <cmath>
#include <cstdio>
#include <fstream>

#include "app/cli/help.hpp"
#include "app/cli/signals.hpp"
#include "app/cli/subcommands.hpp"
#include "app/diagnostics/throughput.hpp"
#include "base/machine.hpp"
#include "base/text.hpp"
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

/// JSON has no word for a number that was not measured.
std::string json_number(double value) { return std::isfinite(value) ? fmt::format("{}", value) : "null"; }

std::string processor_name() {
  std::ifstream file("/proc/cpuinfo");
  for (std::string line; std::getline(file, line);) {
    if (line.starts_with("model name")) return std::string(trimmed(line.substr(line.find(':') + 1)));
  }
  return "unknown";
}

std::string machine_json(const Options& options) {
  std::vector<std::string> gpus;
  for (const GpuSpecification& gpu : gpu_specifications()) {
    gpus.push_back(fmt::format(
        R"({{"device": "cuda:{}", "megahertz": {}, "single_to_double": {}, "estimated_crossings_per_second": {:.4g}, )"
        R"("estimated_one_orbit": {:.4g}}})",
        gpu.ordinal, gpu.hertz * 1e-6, gpu.single_to_double, gpu.speed, gpu.orbit_speed));
  }
  const CudaSupport cuda = cuda_support();
  return fmt::format(
      R"({{"processor": {:?}, "cpu": {:?}, "memory_gb": {:.4g}, "cuda_driver": {}, "cuda_runtime": {}, "gpus": [{}]}})",
      processor_name(), open_cpu(threads_of(options))->detail(), usable_memory_bytes() * 1e-9, cuda.driver,
      cuda.runtime, fmt::join(gpus, ", "));
}

std::string throughput_json(const Throughput& measured, const FurtherSpeeds& further,
                            const Options& options) {
  std::vector<std::string> rows;
  rows.reserve(measured.rows.size());
  for (const ThroughputRow& row : measured.rows) {
    rows.push_back(fmt::format(
        R"({{"workload": "{}", "vectors": {}, "crossings_per_second": {}, "steps_per_second": {}, )"
        R"("gflops": {}, "share_of_peak": {}, "lane_use": {}, "resident_warps": {}}})",
        row.workload, row.vectors, row.crossings_per_second, row.steps_per_second, row.flops * 1e-9,
        row.flops / measured.peak_flops, json_number(row.lane_use), row.resident_warps));
  }
  return fmt::format(
      R"({{"version": "{}", "commit": "{}", "device": "{}", "detail": {:?}, "tolerance": {}, "peak_gflops": {}, )"
      R"("runs": [{}], "start_seconds": {:.4g}, "bumpy_crossings_per_second": {{"estimated": {:.4g}, "one_orbit": {:.4g}, )"
      R"("single_precision": {:.4g}, "scan": {:.4g}, "scan_of_own_constants": {:.4g}}}, "machine": {}}})"
      "\n",
      version(), commit(), measured.device, measured.detail, measured.tolerance, measured.peak_flops * 1e-9,
      fmt::join(rows, ", "), measured.start_seconds, measured.estimated_speed, further.one_orbit,
      further.single_precision, further.scan, further.scan_of_own_constants, machine_json(options));
}

}  // namespace

int bench(const std::vector<std::string>& arguments) {
  Usage usage{
      "bench",
      "[options]",
      "Checks one device against known orbits, then measures its throughput on the standard workloads.",
      {{"seconds", OptionType::real, "X", "how long to measure, in all", 20.0, 0.01, 3600},
       {"json", OptionType::flag, "",
        "print JSON, with further measurements and a description of the machine"}},
      {"kamscan bench", "kamscan bench --device cpu --threads 1 --json"}};
  for (const OptionSpec& option : engine_options()) {
    const bool matters = option.name == "device" || option.name == "threads" || option.name == "tolerance";
    (matters ? usage.options : usage.unlisted).push_back(option);
  }
  const auto parsed = parse_arguments(usage, arguments);
  if (!parsed) return 0;
  require_words(usage, *parsed, 0);
  Job job{"", "", {}, parsed->options};
  // Whatever its speed is thought to be, it is the GPU that a user wants to know about.
  if (options_of(usage, *parsed).text("device") == "auto") job.options["device"] = std::string("auto:1");
  const Options options(job, usage.accepted());

  const Observer observer{
      {}, [](const std::string& text) { fmt::print(stderr, "{}\n", text); }, stop_requested};
  const bool json = options.flag("json");
  const double seconds = options.real("seconds") / (json ? 2 : 1);
  const Throughput measured = measure_throughput(options, seconds, observer);
  print(json
            ? throughput_json(measured, measure_further_speeds(options, measured, seconds, observer), options)
            : throughput_text(measured));
  return 0;
}

}  // namespace kamscan::cli
