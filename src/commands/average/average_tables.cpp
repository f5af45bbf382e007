#include "commands/average/average_tables.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <set>

#include "base/text.hpp"
#include "commands/common/fields.hpp"
#include "kamscan/error.hpp"

namespace kamscan {
namespace {

constexpr double not_averaged = std::numeric_limits<double>::quiet_NaN();
constexpr double large_angle_shift = 0.3;

// In the order of averaging::Status and averaging::Outcome.
std::vector<std::string> averaging_statuses() {
  return {"ok", "overlapping", "inaccurate", "singular", "unfinished", "invalid"};
}
std::vector<std::string> averaging_outcomes() { return {"missed", "transient", "undecided", "sustained"}; }

averaging::Outcome strongest_outcome(const averaging::Inspiral& inspiral) {
  averaging::Outcome outcome = averaging::Outcome::missed;
  for (const averaging::Window& window : inspiral.windows) outcome = std::max(outcome, window.outcome);
  return outcome;
}

void add_state_columns(const averaging::System& system, const std::string& suffix, const std::string& when,
                       std::vector<Column>& columns) {
  for (const std::string& name : system.actions()) columns.push_back({name + suffix, "", "action " + when});
  for (const std::string& name : system.angles()) {
    columns.push_back({name + suffix, "rad", "unwrapped angle " + when});
  }
}

std::vector<double> state_values(const averaging::State& state) {
  std::vector<double> values{state.t};
  values.insert(values.end(), state.actions.begin(), state.actions.end());
  values.insert(values.end(), state.angles.begin(), state.angles.end());
  return values;
}

TableLayout averaged_orbits_layout(const averaging::System& system, bool has_windows, bool compare) {
  std::vector<Column> columns{{"status", "", "how the run ended", ColumnType::label, averaging_statuses()},
                              {"t_end", "", "time reached"}};
  add_state_columns(system, "_end", "at the end", columns);
  if (has_windows) {
    columns.push_back({"windows", "", "resonance windows entered", ColumnType::integer});
    columns.push_back(
        {"outcome", "", "strongest outcome among the windows", ColumnType::label, averaging_outcomes()});
    columns.push_back({"angle_shift", "rad", "largest gap between a true and a mean angle at a hand-over"});
  }
  columns.push_back({"evaluations", "", "evaluations of a right-hand side", ColumnType::integer});
  if (compare) {
    columns.push_back({"phase_error", "rad", "largest difference of a final angle from direct integration"});
    columns.push_back({"action_error", "", "largest difference of a final action from direct integration"});
  }
  return {"orbits", TableShape::grid, columns};
}

TableLayout averaged_windows_layout(const averaging::System& system) {
  std::vector<Column> columns{{"orbit", "", "index of the point in the grid", ColumnType::integer}};
  for (const QuantitySpec& spec : average_quantities(system)) {
    columns.push_back(spec.column());
  }
  for (const std::string& name : system.angles()) {
    columns.push_back({"k_" + name, "", "component of the resonance vector", ColumnType::integer});
  }
  columns.push_back({"entered", "", "time at which the window was entered"});
  columns.push_back({"left", "", "time at which the window was left"});
  columns.push_back({"outcome", "", "what the resonant phase did", ColumnType::label, averaging_outcomes()});
  return {"windows", TableShape::list, columns};
}

void require_distinct_columns(const std::vector<Column>& columns, std::set<std::string> taken) {
  for (const Column& column : columns) {
    if (taken.insert(column.name).second) continue;
    throw InputError(fmt::format(
        "the output would have two columns '{}'; choose another name in the formula file", column.name));
  }
}

}  // namespace

std::vector<QuantitySpec> average_quantities(const averaging::System& system) {
  std::vector<QuantitySpec> specs{{"eps", "", "small parameter"},
                                  {"T", "", "slow time: the run ends at t = T/eps"}};
  for (const std::string& name : system.actions()) specs.push_back({name, "", "action at t = 0"});
  for (const std::string& name : system.angles()) specs.push_back({name, "rad", "angle at t = 0", 0.0});
  for (const auto& [name, fallback] : system.parameters()) specs.push_back({name, "", "parameter", fallback});
  return specs;
}

averaging::Start average_start(const averaging::System& system, const std::vector<double>& inputs) {
  averaging::Start start{inputs[0], inputs[1], {}, {}};
  auto next = inputs.begin() + 2;
  while (start.actions.size() < system.actions().size()) start.actions.push_back(*next++);
  while (start.angles.size() < system.angles().size()) start.angles.push_back(*next++);
  for (const auto& parameter : system.parameters()) start.parameters[parameter.first] = *next++;
  return start;
}

AverageTables::AverageTables(const averaging::System& system, const averaging::Settings& settings,
                             bool compare)
    : has_windows_(settings.method == averaging::Method::averaged),
      compare_(compare),
      samples_(settings.samples),
      layouts_{averaged_orbits_layout(system, has_windows_, compare)} {
  std::set<std::string> inputs;
  for (const QuantitySpec& spec : average_quantities(system)) inputs.insert(spec.name);
  require_distinct_columns(layouts_.back().columns, inputs);
  if (has_windows_) {
    layouts_.push_back(averaged_windows_layout(system));
    require_distinct_columns(layouts_.back().columns, {});
  }
  if (samples_ > 0) {
    layouts_.push_back({"samples", TableShape::series, {{"t", "", "time"}}, samples_});
    add_state_columns(system, "", "at time t", layouts_.back().columns);
    require_distinct_columns(layouts_.back().columns, {"orbit", "n"});
  }
}

std::vector<double> AverageTables::orbit_row(const AveragedOrbit& orbit) const {
  const averaging::Inspiral& inspiral = orbit.inspiral;
  std::vector<double> row = state_values(inspiral.end);
  row.insert(row.begin(), static_cast<double>(inspiral.status));
  if (has_windows_) {
    // An orbit that failed might yet have been trapped.
    const averaging::Outcome least =
        inspiral.status == averaging::Status::ok ? averaging::Outcome::missed : averaging::Outcome::undecided;
    row.push_back(static_cast<double>(inspiral.windows.size()));
    row.push_back(static_cast<double>(std::max(least, strongest_outcome(inspiral))));
    row.push_back(inspiral.angle_shift);
  }
  row.push_back(static_cast<double>(inspiral.evaluations));
  if (compare_) {
    row.push_back(phase_error(inspiral.end, orbit.reference.end));
    row.push_back(action_error(inspiral.end, orbit.reference.end));
  }
  return row;
}

void AverageTables::add_window_rows(const AveragedOrbit& orbit, Rows& rows) const {
  for (const averaging::Window& window : orbit.inspiral.windows) {
    std::vector<double> row{static_cast<double>(orbit.point)};
    row.insert(row.end(), orbit.inputs.begin(), orbit.inputs.end());
    row.insert(row.end(), window.resonance.begin(), window.resonance.end());
    row.insert(row.end(), {window.entered, window.left, static_cast<double>(window.outcome)});
    append_row(rows, row);
  }
}

void AverageTables::add_sample_rows(const AveragedOrbit& orbit, Rows& rows) const {
  for (const averaging::State& state : orbit.inspiral.samples) append_row(rows, state_values(state));
  for (auto& column : rows)
    column.insert(column.end(), samples_ - orbit.inspiral.samples.size(), not_averaged);
}

void AverageTables::add(const AveragedOrbit& orbit, RangeResult& result) const {
  append_row(result.tables.front(), orbit_row(orbit));
  if (has_windows_) add_window_rows(orbit, result.tables[1]);
  if (samples_ > 0) add_sample_rows(orbit, result.tables.back());
  tally(orbit, result.totals);
}

void AverageTables::tally(const AveragedOrbit& orbit, RunTotals& totals) const {
  const averaging::Inspiral& inspiral = orbit.inspiral;
  ++totals.counts["orbits"];
  ++totals.counts[averaging_statuses()[static_cast<std::size_t>(inspiral.status)]];
  if (inspiral.status == averaging::Status::overlapping && totals.domain_error.empty()) {
    std::vector<std::string> names;
    for (const averaging::Window& window : inspiral.windows) {
      if (std::isnan(window.left)) names.push_back(fmt::format("({})", fmt::join(window.resonance, ", ")));
    }
    totals.domain_error = fmt::format("k = {} at t = {:.6g} for eps = {}", fmt::join(names, " and "),
                                      inspiral.end.t, orbit.inputs[0]);
  }
  if (inspiral.status != averaging::Status::ok) return;
  ++totals.counts[averaging_outcomes()[static_cast<std::size_t>(strongest_outcome(inspiral))]];
  if (inspiral.angle_shift > large_angle_shift) ++totals.counts["strained"];
  if (compare_)
    ++totals.counts[orbit.reference.status == averaging::Status::ok ? "compared" : "not compared"];
}

std::string AverageTables::summary(RunTotals totals, PhaseError largest, double seconds) const {
  std::map<std::string, double>& counts = totals.counts;
  const auto listed = [&](const std::vector<std::string>& labels) {
    return counted_labels(labels, [&](std::size_t i) { return counts[labels[i]]; });
  };
  std::string text =
      fmt::format("{} in {:.3g} s: {}.", counted(static_cast<std::size_t>(counts["orbits"]), "orbit"),
                  seconds, listed(averaging_statuses()));
  if (has_windows_ && counts["ok"] > 0) text += "\nResonances: " + listed(averaging_outcomes()) + ".";
  if (counts["compared"] > 0)
    text += fmt::format("\nLargest phase error: {:.3g} rad, at eps = {}.", largest.error, largest.eps);
  if (counts["not compared"] > 0) {
    text +=
        fmt::format("\nThe direct integration of {:.0f} did not reach the end; --method direct shows why.",
                    counts["not compared"]);
  }
  if (counts["strained"] > 0) {
    text += fmt::format(
        "\nangle_shift is above {} rad for {:.0f} of the orbits, so their phases are rough. Use a wider "
        "--window, and check with --compare.",
        large_angle_shift, counts["strained"]);
  }
  if (counts["overlapping"] > 0) {
    text += fmt::format(
        "\nWindows overlap, such as those of {}. Use a narrower --window, a smaller eps, or "
        "--method direct.",
        totals.domain_error);
  }
  if (counts["inaccurate"] > 0) {
    text +=
        "\ninaccurate: the averaging transformation is too large. Use a wider --window, a smaller eps, "
        "or --method direct.";
  }
  if (counts["singular"] > 0) text += "\nsingular: the formulas stop being finite at t_end.";
  if (counts["unfinished"] > 0) text += "\nunfinished: raise --max-steps.";
  if (counts["invalid"] > 0) text += "\ninvalid: eps and T must be positive, and T/eps finite.";
  return text;
}

}  // namespace kamscan
