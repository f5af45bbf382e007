#pragma once

#include <string>
#include <vector>

#include "io/job/options.hpp"
#include "kamscan/run.hpp"

namespace kamscan {

struct ThroughputRow {
  std::string workload;
  int vectors = 0;
  double crossings_per_second = 0;
  double steps_per_second = 0;
  /// Of the right-hand sides and the Runge-Kutta sums; a fused multiply-add counts as two.
  double flops = 0;
  double lane_use = 0;
};

struct Throughput {
  std::string device;
  std::string detail;
  double tolerance = 0;
  double peak_flops = 0;
  std::vector<ThroughputRow> rows;
};

/// Times the standard workloads for about `seconds` in all, on the first device that engine_options() choose.
/// Throws Failure if that device does not reproduce known orbits.
Throughput measure_throughput(const Options& options, double seconds, const Observer& observer);

}  // namespace kamscan
