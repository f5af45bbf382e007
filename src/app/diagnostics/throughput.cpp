#include "app/diagnostics/throughput.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "app/diagnostics/workload.hpp"
#include "base/stopwatch.hpp"
#include "commands/common/summary.hpp"
#include "equations/codegen/source.hpp"
#include "kamscan/error.hpp"
#include "methods/section/single_precision.hpp"
#include "physics/open_model.hpp"

namespace kamscan {
namespace {

/// The 30th crossing of an orbit in each workload's metric, from an integration in extended precision.
void check_known_values(const BatchRunner& runner) {
  struct Known {
    std::array<double, 6> start;
    double rho;
    double tau;
    double log_growth;
  };
  for (const Known& known :
       {Known{{0.999, 2.1, 0.97, 3, 11, 0.05}, 10.616624083687, 13829.859914677, 2.896720},
        Known{{0.999, 0, 0.97, 3, 6, 0}, 21.488689770202, 10842.177482924, 4.322551}}) {
    const SectionStart start = runner.engine().model().interpret(0, known.start);
    for (const int vectors : {0, 1}) {
      const OrbitRequest seed{start.parameters, start.point, 30};
      const Orbit orbit = runner.run({vectors}, runner.engine().exact_settings(), {&seed, 1}).orbits[0];
      if (std::abs(orbit.point[0] / known.rho - 1) < 1e-9 && std::abs(orbit.tau / known.tau - 1) < 1e-9 &&
          (vectors == 0 || std::abs(orbit.growth.log_length[0] - known.log_growth) < 1e-4)) {
        continue;
      }
      throw Failure(fmt::format(
          "{} gives wrong results: rho = {}, tau = {}, log_growth = {} where {}, {}, {} are known. "
          "Do not use it; build again without flags such as -ffast-math, or check the hardware",
          runner.engine().description(), orbit.point[0], orbit.tau, orbit.growth.log_length[0], known.rho,
          known.tau, known.log_growth));
    }
  }
}

/// On a full device, unless `count` is given.
ThroughputRow time_workload(const Engine& engine, const Workload& workload, Variant variant, double seconds,
                            const Observer& observer, std::optional<std::size_t> count = {}) {
  Device& device = *engine.devices().front();
  const codegen::System& system = engine.kernel(variant).system;
  const Settings settings =
      variant.single ? single_precision::settings_at(single_precision::usual_tolerance, engine.settings())
                     : engine.settings();
  const std::size_t orbits =
      count.value_or(engine.batch_size(device, Batch::bytes_per_orbit(system.shape, settings)));
  Batch batch = workload.batch(engine, variant, settings, orbits, 1'000'000);

  // Timed from the end of the first launch, which leaves out the copy to the device.
  struct Mark {
    Stopwatch since;
    double crossings;
    Effort effort;
  };
  std::optional<Mark> first;
  ThroughputRow row{workload.name, variant.vectors};
  device.advance(batch, [&](const OrbitCounts& orbit_counts) {
    if (observer.should_stop && observer.should_stop()) throw Stopped();
    if (!first) {
      first = {{}, orbit_counts.crossings, batch.effort};
      return true;
    }
    const double elapsed = first->since.seconds();
    const auto steps = static_cast<double>(batch.effort.steps - first->effort.steps);
    row.crossings_per_second = (orbit_counts.crossings - first->crossings) / elapsed;
    row.steps_per_second = steps / elapsed;
    row.flops = row.steps_per_second * static_cast<double>(codegen::operations_per_step(system));
    row.lane_use = steps / static_cast<double>(batch.effort.slots - first->effort.slots);
    return elapsed < seconds;
  });
  if (device.name() != "cpu") batch.kernel().cuda.warps_per_multiprocessor(&row.resident_warps);
  return row;
}

double time_scan(Job job, const std::string& momenta, const std::string& radii, const Observer& observer) {
  job.quantities = {{"a", Workload::a},
                    {"b", bumpy_workload.b},
                    {"E", Workload::energy},
                    {"Lz", Values::parse(momenta, "Lz")},
                    {"rho", Values::parse(radii, "rho")}};
  const Stopwatch stopwatch;
  const Result result = run(job, {{}, {}, observer.should_stop});
  const std::vector<double>& crossings = result.column("crossings");
  return std::reduce(crossings.begin(), crossings.end()) / stopwatch.seconds();
}

}  // namespace

Throughput measure_throughput(const Options& options, double seconds, const Observer& observer) {
  const std::unique_ptr<Model> model = open_model("msm");
  const Stopwatch stopwatch;
  const Engine engine(*model, options, observer);
  Device& device = *engine.devices().front();
  check_known_values({engine, device, [](const OrbitCounts& /*counts*/) { return true; }});

  const double start_seconds = stopwatch.seconds();

  Throughput throughput{device.name(), device.detail(), engine.settings().tolerance, device.peak_flops(), {},
                        start_seconds, device.speed()};
  for (const Workload& workload : {narrow_workload, bumpy_workload}) {
    for (const int vectors : {0, 1})
      throughput.rows.push_back(time_workload(engine, workload, {vectors}, seconds / 4, observer));
  }
  return throughput;
}

FurtherSpeeds measure_further_speeds(const Options& options, const Throughput& known, double seconds,
                                     const Observer& observer) {
  Job job{"scan", "msm", {}, options.all()};
  std::erase_if(job.options, [](const auto& option) {
    return option.first != "threads" && option.first != "tolerance" && option.first != "batch-size";
  });
  job.options["device"] = known.device;
  FurtherSpeeds speeds;
  double orbits = 0;
  {
    const std::unique_ptr<Model> model = open_model("msm");
    const Engine engine(*model, Options(job, engine_options()), observer);
    speeds.one_orbit =
        time_workload(engine, bumpy_workload, {.vectors = 1}, seconds / 8, observer, 1).crossings_per_second;
    speeds.single_precision =
        time_workload(engine, bumpy_workload, {.vectors = 1, .single = true}, seconds / 4, observer)
            .crossings_per_second;
    orbits = 4 * static_cast<double>(engine.devices().front()->least_load());
  }
  const double crossings = known.rows.back().crossings_per_second * seconds / 4;
  orbits = std::clamp(std::floor(crossings / 100), 2.0, orbits);
  job.options["crossings"] = static_cast<std::int64_t>(std::max(crossings / orbits, 10.0));
  speeds.scan = time_scan(
      job, "3", fmt::format("{}:{}:{}", bumpy_workload.lowest_rho, bumpy_workload.highest_rho, orbits),
      observer);
  speeds.scan_of_own_constants = time_scan(job, fmt::format("2.9:3:{}", orbits), "11", observer);
  return speeds;
}

}  // namespace kamscan
