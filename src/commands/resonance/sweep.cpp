#include "commands/resonance/sweep.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/lists.hpp"
#include "base/text.hpp"
#include "commands/common/orbit_tables.hpp"
#include "kamscan/error.hpp"
#include "physics/open_model.hpp"

namespace kamscan::resonance {
namespace {

/// The orbits of a parameter set in a usual round.
constexpr std::size_t usual_load_of_a_set = 32;

std::size_t input_count(const StartForm& form) { return form.point_index.value_or(form.quantities.size()); }

}  // namespace

Column set_column() { return {"set", "1", "the point of the grid, counted from 0", ColumnType::integer}; }

Column kind_column() {
  return {"kind",
          "",
          "whether |trace| is below, at or above 2, within its error",
          ColumnType::label,
          {"elliptic", "parabolic", "hyperbolic"}};
}

double rotation_number_of(const PeriodicOrbit& orbit) {
  return orbit.turns ? 1.0 * *orbit.turns / orbit.period() : kernel::not_measured;
}

double frequency_ratio_of(const PeriodicOrbit& orbit) {
  return orbit.radial_cycles ? 1.0 * *orbit.radial_cycles / orbit.period() : kernel::not_measured;
}

std::vector<OptionSpec> with_sweep_options(std::vector<OptionSpec> own) {
  own.push_back(
      {"sections", OptionType::flag, "", "in a sweep too, keep a section of each parameter set to draw on"});
  return chained(std::move(own), engine_options());
}

Sweep::Sweep(const CommandInput& input)
    : StartsTask(input, open_model(input.job), {}, PointUse::optional, usual_load_of_a_set) {
  if (starts().form().section.size() != 2) {
    throw InputError(fmt::format(
        "{} needs a two-dimensional section, in which tori are curves that enclose islands; this one has the "
        "coordinates {}. Use kamscan scan, whose chaos indicators work in any dimension",
        input.job.command, section_names(starts().form())));
  }
  for (std::size_t i = 0; i < input_count(starts().form()); ++i) has_backdrop_ &= !starts().grid().varies(i);
  has_backdrop_ |= input.options.flag("sections");
}

GridLayout Sweep::layout() const {
  GridLayout grid = starts().grid().layout();
  // The default velocity of a start says nothing here.
  for (std::size_t i = input_count(starts().form()); i < starts().form().quantities.size(); ++i) {
    if (starts().grid().given(i)) continue;
    const std::string& name = starts().form().quantities[i].name;
    std::erase_if(grid.fixed, [&](const Coordinate& fixed) { return fixed.column.name == name; });
    std::erase(grid.order, name);
  }
  return grid;
}

std::size_t Sweep::range_size(const Device& device) const {
  // The largest ensembles have about this many orbits for each parameter set, of a kilobyte each.
  constexpr std::size_t orbits_a_set = 1024;
  // The sets of a range end together, and only then reach the checkpoint: so no more than fill the device.
  const std::size_t filling =
      std::min(device.least_load() / usual_load_of_a_set, points_that_fit(orbits_a_set * 1024));
  return std::max<std::size_t>(
      std::min(filling, engine().forced_batch_size().value_or(SIZE_MAX) / orbits_a_set), 1);
}

RangeResult Sweep::make_rows(Range range, const Batch& /*batch*/, const WorkerContext& worker) const {
  const BatchRunner runner = runner_of(worker);
  RangeResult result;
  for (const TableLayout& table : tables()) result.tables.emplace_back(table.columns.size());
  ReturnMap return_map(runner, crossings_);
  gather(range, return_map, result);
  result.totals.counts["crossings"] = return_map.crossings();
  for (std::size_t i = 0; i < range.count && result.totals.domain_error.empty(); ++i) {
    result.totals.domain_error = starts().domain_error(range.first + i);
  }
  return result;
}

std::string Sweep::opening(const RunTotals& totals, std::size_t sets, double seconds) const {
  std::string text =
      fmt::format("{} of {}, {:.0f} crossings, in {:.3g} s on {}", counted(sets, "parameter set"),
                  engine().model().info().name, totals.counts.at("crossings"), seconds, devices_text(totals));
  if (!totals.domain_error.empty()) text += "\nThe first invalid set: " + totals.domain_error;
  return text;
}

std::vector<Column> Sweep::input_columns() const {
  std::vector<Column> columns{set_column()};
  for (std::size_t i = 0; i < input_count(starts().form()); ++i) {
    const QuantitySpec& spec = starts().form().quantities[i];
    columns.push_back(spec.column());
  }
  return columns;
}

std::vector<double> Sweep::inputs(std::size_t set) const {
  std::vector<double> values = starts().values(set);
  values.resize(input_count(starts().form()));
  values.insert(values.begin(), static_cast<double>(set));
  return values;
}

std::vector<Column> Sweep::derived_columns() const {
  // Those of a form without a section point describe the given orbit, not the one that is found.
  return starts().form().point_index ? starts().form().derived : std::vector<Column>();
}

std::vector<double> Sweep::derived(std::size_t set, std::optional<Vec> point) const {
  const std::optional<std::size_t> index = starts().form().point_index;
  if (!index) return {};
  std::vector<double> values = starts().values(set);
  values[*index] = point ? point->x : kernel::not_measured;
  values[*index + 1] = point ? point->y : 0;
  const Model& model = engine().model();
  const std::size_t form = starts().grid().form();
  std::vector<double> found =
      model.domain_error(form, values) ? std::vector<double>() : model.interpret(form, values).derived;
  found.resize(starts().form().derived.size(), kernel::not_measured);
  return found;
}

TableLayout Sweep::points_layout() const {
  using enum ColumnType;
  return {"points",
          TableShape::list,
          {set_column(),
           {"orbit", "1", "the periodic orbit, counted from 0 in each set", integer},
           {"period", "1", "its least number of crossings", integer},
           {"rotation_number", "1", "its anticlockwise turns about the centre, over its period"},
           kind_column(),
           position(),
           velocity()}};
}

void Sweep::add_points(Rows& rows, std::size_t set, std::size_t number, const PeriodicOrbit& orbit) {
  for (const Vec point : orbit.points) {
    append_row(rows, {static_cast<double>(set), static_cast<double>(number), 1.0 * orbit.period(),
                      rotation_number_of(orbit), static_cast<double>(orbit.kind()), point.x, point.y});
  }
}

TableLayout Sweep::backdrop_layout() const {
  return {"sections",
          TableShape::list,
          {set_column(),
           {"orbit", "1", "counted from 0 in each set", ColumnType::integer},
           position(),
           velocity()}};
}

std::vector<BackdropStart> Sweep::backdrop_of(const WellFrame& frame) {
  constexpr int count = 32;
  std::vector<BackdropStart> orbits;
  for (int i = 0; i < count && frame.chord.low < frame.chord.high; ++i) {
    orbits.push_back(
        {{frame.chord.low + (i + 0.5) / count * (frame.chord.high - frame.chord.low), frame.centre.y}, 600});
  }
  return orbits;
}

void Sweep::add_backdrop(Rows& rows, std::size_t set, Parameters parameters,
                         std::span<const BackdropStart> orbits, ReturnMap& return_map) {
  std::vector<OrbitRequest> seeds;
  for (const auto& [point, crossings] : orbits) seeds.push_back({parameters, {point.x, point.y}, crossings});
  const std::vector<Track> tracks = return_map.run({.keeps_points = true}, seeds);
  for (std::size_t i = 0; i < tracks.size(); ++i) {
    for (const Vec point : tracks[i].points)
      append_row(rows, {static_cast<double>(set), static_cast<double>(i), point.x, point.y});
  }
}

}  // namespace kamscan::resonance
