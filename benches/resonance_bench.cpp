// The chapter's Table 1 from its job file, on all cores: by plateaus, and by the pendulum estimate alone. The
// counters show that the time was not bought with accuracy.
#include <benchmark/benchmark.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "kamscan/run.hpp"

namespace {

void table_one(benchmark::State& state, const char* method) {
  constexpr std::array published{9.06e-3, 8.68e-3, 8.36e-3, 8.08e-3, 7.82e-3,
                                 7.58e-3, 7.36e-3, 7.18e-3, 7.02e-3, 6.98e-3};
  kamscan::Job job = kamscan::read_job("examples/chapter/resonance_growth.toml");
  job.options.erase("output");
  job.options["method"] = std::string(method);
  kamscan::Result result;
  for ([[maybe_unused]] auto iteration : state) result = kamscan::run(job);

  const std::vector<double> widths = result.column("width");
  const std::vector<double> estimates = result.column("width_pendulum");
  double off_published = 0;
  double off_pendulum = 0;
  for (std::size_t i = 0; i < published.size(); ++i) {
    if (std::isnan(widths.at(i))) state.SkipWithError("a width is missing");
    off_published = std::max(off_published, std::abs(widths[i] - published[i]));
    off_pendulum = std::max(off_pendulum, std::abs(estimates[i] / widths[i] - 1));
  }
  state.counters["off_published"] = off_published;
  state.counters["pendulum_off_width"] = off_pendulum;
  state.counters["exponent"] = result.column("exponent", "fit").at(0);
}

BENCHMARK_CAPTURE(table_one, plateau, "plateau")->Unit(benchmark::kSecond)->UseRealTime();
BENCHMARK_CAPTURE(table_one, pendulum, "pendulum")->Unit(benchmark::kSecond)->UseRealTime();

}  // namespace
