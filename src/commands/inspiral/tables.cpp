#include "commands/inspiral/tables.hpp"

#include <algorithm>
#include <numbers>

#include "commands/common/orbit_tables.hpp"
#include "commands/inspiral/radiation.hpp"

namespace kamscan::inspiral {
namespace {

using kernel::not_measured;

double number_or_nan(std::optional<std::int64_t> crossing) {
  return crossing ? static_cast<double>(*crossing) : not_measured;
}

std::vector<RecordColumn> passage_columns() {
  const auto time_of = [](const Record& record, std::optional<std::int64_t> crossing) {
    return crossing ? record.track.time(*crossing) : not_measured;
  };
  return {{{"outcome", "", "of the first meeting with the resonance", ColumnType::label, outcome_labels()},
           [](const Record& r) { return static_cast<double>(r.passage.outcome); }},
          {{"entered", "1", "first crossing in the resonance; 0 is the start"},
           [](const Record& r) { return number_or_nan(r.passage.entered); }},
          {{"left", "1", "first crossing out of the resonance again"},
           [](const Record& r) { return number_or_nan(r.passage.left); }},
          {{"t_entered", "M", "coordinate time of the crossing `entered`"},
           [=](const Record& r) { return time_of(r, r.passage.entered); }},
          {{"t_left", "M", "coordinate time of the crossing `left`"},
           [=](const Record& r) { return time_of(r, r.passage.left); }},
          {{"residence_time", "M", "coordinate time in the resonance; so far, if it has not left"},
           [](const Record& r) { return r.residence_time(); }},
          {{"residence_cycles", "1", "vertical cycles in the resonance; so far, if it has not left"},
           [](const Record& r) {
             return number_or_nan(r.passage.left.value_or(r.track.crossings())) -
                    number_or_nan(r.passage.entered);
           }}};
}

std::vector<RecordColumn> radiation_columns() {
  const std::vector<QuantitySpec> given = radiation_quantities();
  const auto at_end = [](const char* name) {
    return [name](const Record& r) { return r.track.at_end(name); };
  };
  return {{{"t", "M", "coordinate time reached"}, at_end("t")},
          {{"mu2", "1", "squared rest mass, -2H, at the end"}, at_end("mu2")},
          {{"E_end", "1", "energy at the end"}, at_end("E")},
          {{"Lz_end", "M", "angular momentum at the end"}, at_end("Lz")},
          {given[1].column(), [](const Record& r) { return r.initial.fluxes.energy; }},
          {given[2].column(), [](const Record& r) { return r.initial.fluxes.momentum; }},
          {{"p", "M", "semi-latus rectum of the initial geodesic"},
           [](const Record& r) { return r.initial.elements.p; }},
          {{"e", "1", "eccentricity of the initial geodesic"},
           [](const Record& r) { return r.initial.elements.e; }},
          {{"iota_deg", "deg", "inclination of the initial geodesic, atan2(sqrt(Q), Lz)"},
           [](const Record& r) { return r.initial.elements.iota * 180 / std::numbers::pi; }}};
}

}  // namespace

double Record::residence_time() const {
  if (!passage.entered) return not_measured;
  return track.time(passage.left.value_or(track.crossings())) - track.time(*passage.entered);
}

std::vector<RecordColumn> record_columns(const Starts& starts, std::size_t energy_index, bool with_passage) {
  std::vector<RecordColumn> columns;
  for (OrbitColumn& each : scan_columns(radiating, true)) {
    columns.push_back({each.column, [value = std::move(each.value)](const Record& r) {
                         return value(r.orbit, r.rotation);
                       }});
  }
  std::vector<RecordColumn> own = with_passage ? passage_columns() : std::vector<RecordColumn>{};
  for (RecordColumn& each : radiation_columns()) own.push_back(std::move(each));
  const std::vector<QuantitySpec>& inputs = starts.grid().specs();
  for (RecordColumn& each : own) {
    const auto same = [&](const QuantitySpec& input) { return input.name == each.column.name; };
    const std::size_t input = std::find_if(inputs.begin(), inputs.end(), same) - inputs.begin();
    // A model's parameter, such as a charge e, only shares the name. Any other input is the thing itself.
    if (input < energy_index) each.column.name = "orbit_" + each.column.name;
    if (input < energy_index || input == inputs.size() || !starts.grid().given(input))
      columns.push_back(each);
  }
  const std::vector<Column> derived = starts.derived_columns();
  for (std::size_t k = 0; k < derived.size(); ++k)
    columns.push_back({derived[k], [k](const Record& r) { return r.initial.start.derived[k]; }});
  return columns;
}

TableLayout curve_layout(std::size_t points) {
  std::vector<Column> columns{
      {"crossing", "1", "the crossing at which the geodesic is frozen; 0 is the start"},
      {"t", "M", "coordinate time"},
      {"frozen_E", "1", "E/mu"},
      {"frozen_Lz", "M", "Lz/mu"}};
  for (const OrbitColumn& each : scan_columns({}, true)) {
    const std::string& name = each.column.name;
    if (name.starts_with("rotation_") || name == "frequency_ratio") columns.push_back(each.column);
  }
  return {"curve", TableShape::series, columns, points};
}

Rows curve_rows(std::span<const Track> tracks, std::int64_t points, std::int64_t crossings,
                std::size_t energy_index, const BatchRunner& runner) {
  enum Place { crossing, time, energy, momentum, number, error, ratio, places };
  Rows rows(places, std::vector<double>(tracks.size() * points, not_measured));
  std::vector<SectionStart> starts;
  std::vector<std::size_t> row_of;
  for (std::size_t i = 0; i < tracks.size(); ++i) {
    const std::int64_t intervals = std::min(points - 1, tracks[i].crossings());
    for (std::int64_t k = 0; k <= intervals && intervals > 0; ++k) {
      const std::int64_t n = k * tracks[i].crossings() / intervals;
      const std::size_t row = row_of.emplace_back(i * points + k);
      const SectionStart& start = starts.emplace_back(tracks[i].frozen(n));
      rows[crossing][row] = static_cast<double>(n);
      rows[time][row] = tracks[i].time(n);
      rows[energy][row] = start.parameters[energy_index];
      rows[momentum][row] = start.parameters[energy_index + 1];
    }
  }
  const std::vector<RotationNumber> rotations = rotations_of(
      run_geodesics(starts, crossings, runner), [&](std::size_t i) { return starts[i]; }, runner);
  for (std::size_t k = 0; k < rotations.size(); ++k) {
    rows[number][row_of[k]] = rotations[k].number;
    rows[error][row_of[k]] = rotations[k].error;
    rows[ratio][row_of[k]] = rotations[k].frequency_ratio;
  }
  return rows;
}

}  // namespace kamscan::inspiral
