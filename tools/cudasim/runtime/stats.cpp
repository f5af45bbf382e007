#include "stats.h"

#include "device.h"

namespace cudasim {

using StatsTable = std::map<std::string, Stats>;

Stats& stats_of(const std::string& kernel_name) { return global<StatsTable>()[kernel_name]; }

HostStats& host_stats() { return global<HostStats>(); }

void print_stats() {
  const HostStats& host = host_stats();
  say(format("host: spinning_waits=%lu sleeping_waits=%lu pageable_bytes=%lu pinned_bytes=%lu",
             host.spinning_waits, host.sleeping_waits, host.pageable_bytes, host.pinned_bytes));
  for (const auto& [name, s] : global<StatsTable>()) {
    const u64* n = s.counts;
    std::string text = "stats for " + demangle(name).substr(0, 240);  // Thrust's names run to pages
    text +=
        format("\n  launches=%lu threads=%lu instructions=%lu warp_efficiency=%.3f", s.launches, s.threads,
               n[SIM_TOTAL], s.lane_slots ? static_cast<double>(n[SIM_TOTAL]) / s.lane_slots : 0.0);
    text += format("\n  fp64_add=%lu fp64_mul=%lu fp64_fma=%lu fp64_div=%lu fp64_sqrt=%lu", n[SIM_ADD],
                   n[SIM_MUL], n[SIM_FMA], n[SIM_DIV], n[SIM_SQRT]);
    text += format("\n  local=%lu shared=%lu global=%lu", n[SIM_LOCAL], n[SIM_SHARED], n[SIM_GLOBAL]);
    if (config().ptxas)
      text += format("\n  sm_%d: registers=%u stack_bytes=%u spill_bytes=%u", config().arch.version,
                     s.code->registers, s.code->frame_bytes, s.code->spill_bytes);
    say(text);
  }
}

}  // namespace cudasim
