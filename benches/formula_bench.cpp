// MSM as a formula file beside the built-in model, and what it costs to start a formula file. Run from the
// project's folder.
#include <benchmark/benchmark.h>
#include <sys/resource.h>

#include <algorithm>
#include <cstdlib>

#include "base/files.hpp"
#include "base/process.hpp"
#include "kamscan/run.hpp"

namespace {

constexpr const char* msm_file = "examples/msm.toml";

void msm_rotation_curve(benchmark::State& state, const char* model, bool with_chaos) {
  constexpr std::int64_t orbits = 128;
  constexpr std::int64_t crossings = 500;
  const kamscan::Job job{
      "scan",
      model,
      {{"a", 0.999}, {"b", 2.1}, {"E", 0.97}, {"Lz", 3.0}, {"rho", kamscan::Values::range(6.5, 15, orbits)}},
      {{"device", "cpu"}, {"threads", std::int64_t{1}}, {"crossings", crossings}, {"no-chaos", !with_chaos}}};
  kamscan::Result result = kamscan::run(job);  // compiles, if need be
  for ([[maybe_unused]] auto iteration : state) result = kamscan::run(job);
  state.SetItemsProcessed(state.iterations() * orbits * crossings);
  state.counters["worst_drift"] = std::ranges::max(result.column("drift"));
}

double cpu_seconds_of_children() {
  rusage usage{};
  getrusage(RUSAGE_CHILDREN, &usage);
  return static_cast<double>(usage.ru_utime.tv_sec + usage.ru_stime.tv_sec) +
         1e-6 * static_cast<double>(usage.ru_utime.tv_usec + usage.ru_stime.tv_usec);
}

/// The whole program, for one crossing of one orbit.
void msm_start(benchmark::State& state, const std::string& model, bool cached) {
  const kamscan::WorkFolder folder(kamscan::temporary_folder());
  const std::vector<std::string> words{
      "/usr/bin/env",
      "KAMSCAN_CACHE=cache",
      std::filesystem::read_symlink("/proc/self/exe").parent_path() / "kamscan",
      "scan",
      model == msm_file ? std::filesystem::absolute(model).string() : model,
      "a=0.999",
      "b=2.1",
      "E=0.97",
      "Lz=3",
      "rho=8",
      "--crossings=1",
      "--device=cpu",
      "--threads=1"};
  const auto start = [&] {
    const kamscan::ProcessEnd end = kamscan::run_process(words, folder.path(), [] {});
    if (!end.fault.empty()) state.SkipWithError(end.output.c_str());
  };
  if (cached) start();
  const double before = cpu_seconds_of_children();
  for ([[maybe_unused]] auto iteration : state) start();
  state.counters["cpu_seconds"] = {cpu_seconds_of_children() - before, benchmark::Counter::kAvgIterations};
}

BENCHMARK_CAPTURE(msm_rotation_curve, built_in, "msm", true)
    ->MeasureProcessCPUTime()
    ->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(msm_rotation_curve, formula, msm_file, true)
    ->MeasureProcessCPUTime()
    ->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(msm_rotation_curve, built_in_no_chaos, "msm", false)
    ->MeasureProcessCPUTime()
    ->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(msm_rotation_curve, formula_no_chaos, msm_file, false)
    ->MeasureProcessCPUTime()
    ->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(msm_start, built_in, "msm", true)
    ->Iterations(5)
    ->UseRealTime()
    ->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(msm_start, cached, msm_file, true)
    ->Iterations(5)
    ->UseRealTime()
    ->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(msm_start, first_compilation, msm_file, false)
    ->Iterations(1)
    ->UseRealTime()
    ->Unit(benchmark::kSecond);

}  // namespace
