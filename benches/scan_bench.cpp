// kamscan beside Boost.Odeint's RKF78 on one core, at a median relative error of 1e-9 in rho after 100
// crossings.
#include <benchmark/benchmark.h>

#include <map>

#include "support/race.hpp"
#include "support/workloads.hpp"

namespace kamscan::bench {
namespace {

void against_odeint(benchmark::State& state, const Workload& workload, int vectors) {
  static std::map<std::string, std::vector<double>> known;
  std::vector<double>& exact = known[workload.name];
  if (exact.empty()) exact = exact_positions(workload);
  race(state, kamscan_contender(workload, vectors), odeint_contender(workload, vectors), exact);
}

BENCHMARK_CAPTURE(against_odeint, narrow, narrow_workload, 0)->Iterations(20);
BENCHMARK_CAPTURE(against_odeint, bumpy, bumpy_workload, 0)->Iterations(20);
BENCHMARK_CAPTURE(against_odeint, narrow_with_vector, narrow_workload, 1)->Iterations(5);
BENCHMARK_CAPTURE(against_odeint, bumpy_with_vector, bumpy_workload, 1)->Iterations(5);

}  // namespace
}  // namespace kamscan::bench
