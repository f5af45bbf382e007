#include "runs/scheduler/survey.hpp"

#include <fmt/format.h>

#include "base/lists.hpp"

namespace kamscan {

Findings& Findings::operator+=(const Findings& later) {
  census = census + later.census;
  effort += later.effort;
  for (const auto& [name, count] : later.counts) counts[name] += count;
  if (objection.empty()) objection = later.objection;
  append(remarks, later.remarks);
  devices.insert(later.devices.begin(), later.devices.end());
  earlier_seconds += later.earlier_seconds;
  return *this;
}

std::string devices_text(const Findings& findings) {
  return fmt::format("{}", fmt::join(findings.devices, ", "));
}

}  // namespace kamscan
