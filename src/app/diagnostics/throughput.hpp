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
  /// How many of the kernel's warps fit a multiprocessor; 0 on the CPU.
  int resident_warps = 0;
};

struct Throughput {
  std::string device;
  std::string detail;
  double tolerance = 0;
  double peak_flops = 0;
  std::vector<ThroughputRow> rows;
  /// From the request for the device to the end of the first orbits.
  double start_seconds = 0;
  /// What --device auto and the sharing of work take its crossings a second to be.
  double estimated_speed = 0;
};

/// Times the standard workloads for about `seconds` in all, on the first device that engine_options() choose.
/// Throws Failure if that device does not reproduce known orbits.
Throughput measure_throughput(const Options& options, double seconds, const Observer& observer);

/// Crossings a second on the bumpy workload with a deviation vector, in other settings than a full device.
struct FurtherSpeeds {
  double one_orbit = 0;
  double single_precision = 0;
  /// Of whole scans, with the set-up, the copies and all streams: at one E and Lz, and with its own for each
  /// orbit.
  double scan = 0;
  double scan_of_own_constants = 0;
};
/// Takes about `seconds`, on the device of `known`.
FurtherSpeeds measure_further_speeds(const Options& options, const Throughput& known, double seconds,
                                     const Observer& observer);

}  // namespace kamscan
