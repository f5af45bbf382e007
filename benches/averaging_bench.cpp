// The toy crossing at eps = 1e-5, directly and averaged. The direct step is the one at which the two have
// about the same phase error, which each reports. Run from the project's folder.
#include <benchmark/benchmark.h>

#include "kamscan/averaging.hpp"

namespace {

using kamscan::averaging::Inspiral;
using kamscan::averaging::Method;
using kamscan::averaging::Settings;
using kamscan::averaging::System;

void toy_crossing(benchmark::State& state, const Settings& settings, bool with_derivation) {
  constexpr const char* path = "examples/averaging_toy.toml";
  const kamscan::averaging::Start start{1e-5, 2, {4.2, 1}, {0, 0}};
  const kamscan::averaging::State reference{
      2e5, {}, {723490.996869157, 358312.064044987}};  // averaging_toy.csv
  Inspiral inspiral;
  if (with_derivation) {
    for ([[maybe_unused]] auto iteration : state) inspiral = System::read(path).evolve(start, settings);
  } else {
    const System system = System::read(path);
    inspiral = system.evolve(start, settings);
    for ([[maybe_unused]] auto iteration : state) inspiral = system.evolve(start, settings);
  }
  state.counters["phase_error"] = phase_error(inspiral.end, reference);
  state.counters["evaluations"] = static_cast<double>(inspiral.evaluations);
}

BENCHMARK_CAPTURE(toy_crossing, direct, Settings{.method = Method::direct, .step = 3}, false)
    ->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(toy_crossing, averaged, Settings{}, false)->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(toy_crossing, averaged_with_derivation, Settings{}, true)->Unit(benchmark::kMillisecond);

}  // namespace
