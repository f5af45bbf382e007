// kamscan beside Boost.Odeint's RKF78 on one core, at a median relative error of 1e-9 in rho after 100
// crossings.
#include <benchmark/benchmark.h>

#include <map>

#include "support/workloads.hpp"

namespace kamscan::bench {
namespace {

void against_odeint(benchmark::State& state, const Workload& workload, int vectors) {
  static std::map<std::string, std::vector<double>> known;
  std::vector<double>& exact = known[workload.name];
  if (exact.empty()) exact = exact_positions(workload);
  const Contender ours = kamscan_contender(workload, vectors);
  const Contender peer = odeint_contender(workload, vectors);
  const double our_tolerance = tolerance_for(ours, exact, 1e-9);
  const double peer_tolerance = tolerance_for(peer, exact, 1e-9);

  double our_seconds = kernel::infinity;
  double peer_seconds = kernel::infinity;
  for ([[maybe_unused]] auto iteration : state) {
    our_seconds = std::min(our_seconds, cpu_seconds([&] { ours(our_tolerance); }));
    peer_seconds = std::min(peer_seconds, cpu_seconds([&] { peer(peer_tolerance); }));
  }
  constexpr double crossings = compared_orbits * compared_crossings;
  state.counters["kamscan_crossings/s"] = crossings / our_seconds;
  state.counters["kamscan_error"] = median_error(ours(our_tolerance), exact);
  state.counters["odeint_crossings/s"] = crossings / peer_seconds;
  state.counters["odeint_error"] = median_error(peer(peer_tolerance), exact);
  state.counters["speed_up"] = peer_seconds / our_seconds;
}

BENCHMARK_CAPTURE(against_odeint, narrow, narrow_workload, 0)->Iterations(5);
BENCHMARK_CAPTURE(against_odeint, bumpy, bumpy_workload, 0)->Iterations(5);
BENCHMARK_CAPTURE(against_odeint, narrow_with_vector, narrow_workload, 1)->Iterations(5);
BENCHMARK_CAPTURE(against_odeint, bumpy_with_vector, bumpy_workload, 1)->Iterations(5);

}  // namespace
}  // namespace kamscan::bench
