#pragma once

#include <benchmark/benchmark.h>

#include "support/equal_accuracy.hpp"

namespace kamscan::bench {

/// Times kamscan and Boost.Odeint in turn, each at the tolerance that gives a median relative error of 1e-9,
/// and reports the mean speed of each.
inline void race(benchmark::State& state, const Contender& ours, const Contender& peer,
                 const std::vector<double>& exact) {
  const double our_tolerance = tolerance_for(ours, exact, 1e-9);
  const double peer_tolerance = tolerance_for(peer, exact, 1e-9);

  double our_seconds = 0;
  double peer_seconds = 0;
  for ([[maybe_unused]] auto iteration : state) {
    our_seconds += mean_cpu_seconds([&] { ours(our_tolerance); });
    peer_seconds += mean_cpu_seconds([&] { peer(peer_tolerance); });
  }
  const auto crossings = static_cast<double>(state.iterations() * compared_orbits * compared_crossings);
  state.counters["kamscan_crossings/s"] = crossings / our_seconds;
  state.counters["kamscan_error"] = median_error(ours(our_tolerance), exact);
  state.counters["odeint_crossings/s"] = crossings / peer_seconds;
  state.counters["odeint_error"] = median_error(peer(peer_tolerance), exact);
  state.counters["speed_up"] = peer_seconds / our_seconds;
}

}  // namespace kamscan::bench
