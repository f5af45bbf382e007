// The whole program on the CPU, by the wall clock, with its start and its HDF5 output in the temporary
// folder.
#include <benchmark/benchmark.h>
#include <fmt/core.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <chrono>
#include <thread>

#include "base/stopwatch.hpp"
#include "runs/dry_run.hpp"
#include "tests/support/scratch.hpp"

namespace kamscan::bench {
namespace {

struct Cost {
  double seconds = kernel::infinity;
  /// Of the first process, which under a launcher is that.
  double megabytes = 0;

  void keep_quicker(const Cost& other) { *this = other.seconds < seconds ? other : *this; }
};

std::string bumpy_map(int columns, int rows) {
  return fmt::format("msm a=0.999 b=2.1 E=0.97 Lz=2.5 rho=5:26:{} rhodot=-0.2:0.2:{} --crossings 200",
                     columns, rows);
}

/// So little integration that all else shows.
std::string light_map(int columns, int rows) {
  return fmt::format("kerr a=0.9 E=0.95 Lz=3 r=4:15:{} rdot=-0.1:0.1:{} --crossings 2 --tolerance 1e-6",
                     columns, rows);
}

Cost cost_of_scan(benchmark::State& state, const std::string& scan, const std::string& launcher = "") {
  const testing::Scratch folder;
  std::string words[] = {"sh", "-c",
                         fmt::format("exec {} '{}' scan {} --device cpu --quiet -o '{}'", launcher,
                                     KAMSCAN_PROGRAM, scan, (folder / "map.h5").string())};
  char* arguments[] = {words[0].data(), words[1].data(), words[2].data(), nullptr};
  const Stopwatch stopwatch;
  Cost cost;
  pid_t process = 0;
  int status = posix_spawnp(&process, "sh", nullptr, nullptr, arguments, environ);
  if (status == 0) {
    const std::jthread gauge([&](const std::stop_token& stop) {
      for (; !stop.stop_requested(); std::this_thread::sleep_for(std::chrono::milliseconds(20)))
        cost.megabytes = std::max(cost.megabytes, 1e-6 * peak_memory_bytes(std::to_string(process)));
    });
    waitpid(process, &status, 0);
    cost.seconds = stopwatch.seconds();
  }
  if (status != 0) state.SkipWithError(("this failed: " + words[2]).c_str());
  return cost;
}

/// One thread a rank. The single rank runs without mpirun, so the launcher's start counts against the two.
void batch_two_ranks(benchmark::State& state) {
  if (std::string_view(KAMSCAN_MPIRUN).empty()) return state.SkipWithError("this build has no MPI");
  const std::string scan = bumpy_map(80, 70) + " --threads 1";
  Cost one;
  Cost two;
  for ([[maybe_unused]] auto iteration : state) {
    one = cost_of_scan(state, scan);
    two = cost_of_scan(state, scan, KAMSCAN_MPIRUN " --allow-run-as-root -n 2");
  }
  state.counters["one_rank_s"] = one.seconds;
  state.counters["two_ranks_s"] = two.seconds;
  state.counters["speed_up"] = one.seconds / two.seconds;
}

/// The quickest of runs in turn. A short run has the most checkpoints for its length.
void batch_checkpoints(benchmark::State& state) {
  Cost with;
  Cost without;
  for ([[maybe_unused]] auto iteration : state) {
    with.keep_quicker(cost_of_scan(state, bumpy_map(60, 45)));
    without.keep_quicker(cost_of_scan(state, bumpy_map(60, 45) + " --no-checkpoint"));
  }
  state.counters["with_s"] = with.seconds;
  state.counters["without_s"] = without.seconds;
  state.counters["overhead_percent"] = 100 * (with.seconds / without.seconds - 1);
}

void batch_million_orbits(benchmark::State& state) {
  Cost small;
  Cost large;
  for ([[maybe_unused]] auto iteration : state) {
    small = cost_of_scan(state, light_map(400, 250));
    large = cost_of_scan(state, light_map(1250, 800));
  }
  state.counters["1e5_s"] = small.seconds;
  state.counters["1e6_s"] = large.seconds;
  state.counters["time_ratio"] = large.seconds / small.seconds;
  state.counters["1e5_peak_MB"] = small.megabytes;
  state.counters["1e6_peak_MB"] = large.megabytes;
}

void batch_grid_2000(benchmark::State& state) {
  for ([[maybe_unused]] auto iteration : state)
    state.counters["peak_MB"] = cost_of_scan(state, light_map(2000, 2000) + " --no-chaos").megabytes;
}

BENCHMARK(batch_two_ranks)->Iterations(1)->Unit(benchmark::kSecond);
BENCHMARK(batch_checkpoints)->Iterations(3)->Unit(benchmark::kSecond);
BENCHMARK(batch_million_orbits)->Iterations(1)->Unit(benchmark::kSecond);
BENCHMARK(batch_grid_2000)->Iterations(1)->Unit(benchmark::kSecond);

}  // namespace
}  // namespace kamscan::bench
