#include "commands/common/summary.hpp"

#include <fmt/format.h>

#include "base/text.hpp"
#include "commands/common/orbit_tables.hpp"

namespace kamscan {

std::string ensemble_summary(const Findings& findings, const Starts& starts, const Engine& engine,
                             double seconds) {
  using kernel::Verdict;
  const Census& census = findings.census;
  const double orbits = census.orbits();
  const double ok = census.count(Status::ok);
  std::string text = fmt::format(
      "{} of {}, {:.0f} crossings, in {:.3g} s on {}", counted(static_cast<std::size_t>(orbits), "orbit"),
      engine.model().info().name, census.crossings, seconds, devices_text(findings));

  text += "\nstatus: " +
          counted_labels(status_column().labels, [&](std::size_t i) { return census.statuses[i]; });
  if (census.count(Verdict::undecided) < ok) {
    text += fmt::format("\nverdict: {:.0f} regular, {:.0f} chaotic ({:.1f}%), {:.0f} undecided",
                        census.count(Verdict::regular), census.count(Verdict::chaotic),
                        100 * census.count(Verdict::chaotic) / ok, census.count(Verdict::undecided));
  }
  if (ok > 0 && census.crossings > 0) text += fmt::format("\nworst drift: {:.1e}", census.worst_drift);
  if (findings.effort.slots > 0) {
    text += fmt::format(
        "\neffort: {} steps, with {:.0f}% of the lanes in use", findings.effort.steps,
        100 * static_cast<double>(findings.effort.steps) / static_cast<double>(findings.effort.slots));
  }

  if (!findings.objection.empty()) text += "\nThe first invalid start: " + findings.objection;
  if (census.count(Status::inaccurate) > 0) {
    text +=
        "\nInaccurate orbits drifted beyond --max-drift, or were lost although they are bound, beside a "
        "separatrix or "
        "within --inner-margin. A smaller --tolerance or fewer --crossings may keep them.";
  }
  if (census.count(Status::escaped) > 0) {
    text += engine.limits().automatic_radius
                ? "\nIf escaped orbits could still turn back, follow them farther with --escape-radius."
                : fmt::format(
                      "\nOrbits count as escaped at --escape-radius {:g}, even bound ones; without that "
                      "option it lies beyond them.",
                      engine.limits().escape_radius);
  }
  if (census.count(Status::forbidden) > 0 && findings.effort.steps == 0) {
    text += fmt::format(
        "\n{} {}", census.count(Status::forbidden) == orbits ? "Every start is forbidden." : "No start ran.",
        starts.allowed_starts());
  }
  return text;
}

}  // namespace kamscan
