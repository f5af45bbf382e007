#include "commands/common/summary.hpp"

#include <fmt/format.h>

#include "base/text.hpp"
#include "commands/common/orbit_tables.hpp"

namespace kamscan {

std::string ensemble_summary(const RunTotals& totals, const Starts& starts, const Engine& engine,
                             double seconds) {
  using kernel::Verdict;
  const OrbitCounts& orbit_counts = totals.orbit_counts;
  const double orbits = orbit_counts.orbits();
  const double ok = orbit_counts.count(Status::ok);
  std::string text = fmt::format(
      "{} of {}, {:.0f} crossings, in {:.3g} s on {}", counted(static_cast<std::size_t>(orbits), "orbit"),
      engine.model().info().name, orbit_counts.crossings, seconds, devices_text(totals));

  text += "\nstatus: " +
          counted_labels(status_column().labels, [&](std::size_t i) { return orbit_counts.statuses[i]; });
  if (orbit_counts.count(Verdict::undecided) < ok) {
    text +=
        fmt::format("\nverdict: {:.0f} regular, {:.0f} chaotic ({:.1f}%), {:.0f} undecided",
                    orbit_counts.count(Verdict::regular), orbit_counts.count(Verdict::chaotic),
                    100 * orbit_counts.count(Verdict::chaotic) / ok, orbit_counts.count(Verdict::undecided));
  }
  if (ok > 0 && orbit_counts.crossings > 0)
    text += fmt::format("\nworst drift: {:.1e}", orbit_counts.worst_drift);
  if (totals.effort.slots > 0) {
    text += fmt::format(
        "\neffort: {} steps, with {:.0f}% of the lanes in use", totals.effort.steps,
        100 * static_cast<double>(totals.effort.steps) / static_cast<double>(totals.effort.slots));
  }

  if (!totals.domain_error.empty()) text += "\nThe first invalid start: " + totals.domain_error;
  if (orbit_counts.count(Status::inaccurate) > 0) {
    text +=
        "\nInaccurate orbits drifted beyond --max-drift, or were lost although they are bound, beside a "
        "separatrix or within --inner-margin. A smaller --tolerance or fewer --crossings may keep them.";
  }
  if (orbit_counts.count(Status::escaped) > 0) {
    text += engine.limits().automatic_radius
                ? "\nIf escaped orbits could still turn back, follow them farther with --escape-radius."
                : fmt::format(
                      "\nOrbits count as escaped at --escape-radius {:g}, even bound ones; without that "
                      "option it lies beyond them.",
                      engine.limits().escape_radius);
  }
  if (orbit_counts.count(Status::forbidden) > 0 && totals.effort.steps == 0) {
    text += fmt::format(
        "\n{} {}",
        orbit_counts.count(Status::forbidden) == orbits ? "Every start is forbidden." : "No start ran.",
        starts.allowed_starts());
  }
  return text;
}

}  // namespace kamscan
