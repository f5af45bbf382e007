#include "runs/scheduler/grid_task.hpp"

#include <fmt/format.h>

#include "base/lists.hpp"

namespace kamscan {

RunTotals& RunTotals::operator+=(const RunTotals& later) {
  orbit_counts = orbit_counts + later.orbit_counts;
  effort += later.effort;
  for (const auto& [name, count] : later.counts) counts[name] += count;
  if (domain_error.empty()) domain_error = later.domain_error;
  append(remarks, later.remarks);
  devices.insert(later.devices.begin(), later.devices.end());
  earlier_seconds += later.earlier_seconds;
  return *this;
}

std::string devices_text(const RunTotals& totals) {
  return fmt::format("{}", fmt::join(totals.devices, ", "));
}

}  // namespace kamscan
