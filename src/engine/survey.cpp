#include "engine/survey.hpp"

#include <fmt/format.h>

#include "engine/crew.hpp"
#include "engine/foreman.hpp"

namespace kamscan {

Findings& Findings::operator+=(const Findings& later) {
  census = census + later.census;
  effort += later.effort;
  for (const auto& [name, count] : later.counts) counts[name] += count;
  if (objection.empty()) objection = later.objection;
  devices.insert(later.devices.begin(), later.devices.end());
  earlier_seconds += later.earlier_seconds;
  return *this;
}

std::string devices_text(const Findings& findings) {
  return fmt::format("{}", fmt::join(findings.devices, ", "));
}

Findings run_survey(const Survey& survey, const Engine& engine, Sink& sink, const Observer& observer) {
  if (observer.driver != nullptr) return observer.driver->drive(survey, engine, sink, observer);
  const std::vector<TableLayout> tables = survey.tables();
  sink.begin(survey.layout(), tables);
  Crew crew(survey, engine);
  return supervise(crew, {0, survey.size()}, nullptr, {sink, tables}, observer);
}

}  // namespace kamscan
