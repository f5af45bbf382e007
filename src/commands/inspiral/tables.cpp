#include "commands/inspiral/tables.hpp"

#include <algorithm>
#include <array>
#include <numbers>

#include "base/lists.hpp"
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

/// The fluxes of the force change along the way.
RecordColumn mean_flux_column(Column column, const char* integral, std::size_t index) {
  column.description = "mean " + column.description;
  return {std::move(column), [=](const Record& r) {
            const double exposure = r.initial.mass_ratio * r.track.time_at_end();
            const double first = r.initial.start.parameters[index];
            const double change = r.track.at_end(integral) - first;
            // A change of a few roundings has no digits.
            return exposure > 0 && std::abs(change) >= 1e-14 * std::abs(first) ? change / exposure
                                                                               : not_measured;
          }};
}

std::vector<RecordColumn> radiation_columns(std::size_t energy_index, bool with_force) {
  const std::vector<QuantitySpec> given = radiation_quantities();
  const auto at_end = [](const char* name) {
    return [name](const Record& r) { return r.track.at_end(name); };
  };
  return {
      {{"t", "M", "coordinate time reached"}, [](const Record& r) { return r.track.time_at_end(); }},
      {{"mu2", "1", "squared rest mass, -2H, at the end"}, at_end("mu2")},
      {{"E_end", "1", "energy at the end"}, at_end("E")},
      {{"Lz_end", "M", "angular momentum at the end"}, at_end("Lz")},
      with_force ? mean_flux_column(given[1].column(), "E", energy_index)
                 : RecordColumn{given[1].column(), [](const Record& r) { return r.initial.fluxes.energy; }},
      with_force ? mean_flux_column(given[2].column(), "Lz", energy_index + 1)
                 : RecordColumn{given[2].column(), [](const Record& r) { return r.initial.fluxes.momentum; }},
      {{"p", "M", "semi-latus rectum of the initial geodesic"},
       [](const Record& r) { return r.initial.elements.p; }},
      {{"e", "1", "eccentricity of the initial geodesic"},
       [](const Record& r) { return r.initial.elements.e; }},
      {{"iota_deg", "deg", "inclination of the initial geodesic, atan2(sqrt(Q), Lz)"},
       [](const Record& r) { return r.initial.elements.iota * 180 / std::numbers::pi; }}};
}

/// The columns that lead a table of frozen geodesics.
std::vector<Column> frozen_columns() {
  return {{"crossing", "1", "the crossing at which the geodesic is frozen; 0 is the start"},
          {"t", "M", "coordinate time"},
          {"frozen_E", "1", "E/mu"},
          {"frozen_Lz", "M", "Lz/mu"}};
}

/// Geodesics evenly spread along each track, and their table, with three columns still to be filled.
struct FrozenGeodesics {
  std::vector<SectionStart> starts;
  std::vector<std::size_t> row_of;
  Rows rows;

  FrozenGeodesics(std::span<const Track> tracks, std::int64_t points, std::size_t energy_index)
      : rows(frozen_columns().size() + 3, std::vector<double>(tracks.size() * points, not_measured)) {
    for (std::size_t i = 0; i < tracks.size(); ++i) {
      const std::int64_t intervals = std::min(points - 1, tracks[i].crossings());
      for (std::int64_t k = 0; k <= intervals && intervals > 0; ++k) {
        const std::int64_t n = k * tracks[i].crossings() / intervals;
        const std::size_t row = row_of.emplace_back(i * points + k);
        const SectionStart& start = starts.emplace_back(tracks[i].frozen(n));
        rows[0][row] = static_cast<double>(n);
        rows[1][row] = tracks[i].time(n);
        rows[2][row] = start.parameters[energy_index];
        rows[3][row] = start.parameters[energy_index + 1];
      }
    }
  }

  void fill(std::size_t geodesic, const std::array<double, 3>& values) {
    for (std::size_t k = 0; k < values.size(); ++k)
      rows[rows.size() - values.size() + k][row_of[geodesic]] = values[k];
  }
};

}  // namespace

double Record::residence_time() const {
  if (!passage.entered) return not_measured;
  return track.time(passage.left.value_or(track.crossings())) - track.time(*passage.entered);
}

std::vector<RecordColumn> record_columns(const Starts& starts, std::size_t energy_index, bool with_passage,
                                         bool with_force) {
  std::vector<RecordColumn> columns;
  for (OrbitColumn& each : scan_columns(radiating, true)) {
    columns.push_back({each.column, [value = std::move(each.value)](const Record& r) {
                         return value(r.orbit, r.rotation);
                       }});
  }
  std::vector<RecordColumn> own = with_passage ? passage_columns() : std::vector<RecordColumn>{};
  for (RecordColumn& each : radiation_columns(energy_index, with_force)) own.push_back(std::move(each));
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
  std::vector<Column> columns = frozen_columns();
  for (const OrbitColumn& each : scan_columns({}, true)) {
    const std::string& name = each.column.name;
    if (name.starts_with("rotation_") || name == "frequency_ratio") columns.push_back(each.column);
  }
  return {"curve", TableShape::series, columns, points};
}

Rows curve_rows(std::span<const Track> tracks, std::int64_t points, std::int64_t crossings,
                std::size_t energy_index, const BatchRunner& runner) {
  FrozenGeodesics frozen(tracks, points, energy_index);
  const std::vector<RotationNumber> rotations = rotations_of(
      run_geodesics(frozen.starts, crossings, runner), [&](std::size_t i) { return frozen.starts[i]; },
      runner);
  for (std::size_t k = 0; k < rotations.size(); ++k)
    frozen.fill(k, {rotations[k].number, rotations[k].error, rotations[k].frequency_ratio});
  return std::move(frozen.rows);
}

TableLayout elements_layout(std::size_t points) {
  return {"elements", TableShape::series,
          chained(frozen_columns(), {{"p", "M", "semi-latus rectum"},
                                     {"e", "1", "eccentricity"},
                                     {"iota_deg", "deg", "inclination, atan2(sqrt(Q), Lz)"}}),
          points};
}

Rows elements_rows(std::span<const Track> tracks, std::int64_t points, const GeodesicModel& model,
                   const BatchRunner& runner) {
  FrozenGeodesics frozen(tracks, points, model.energy_index());
  std::vector<Multipoles> bodies;
  bodies.reserve(frozen.starts.size());
  for (const std::size_t row : frozen.row_of) bodies.push_back(tracks[row / points].initial().body);
  const std::vector<Geodesic> geodesics = measure_elements(model, frozen.starts, bodies, runner);
  for (std::size_t k = 0; k < geodesics.size(); ++k) {
    if (geodesics[k].fate != Status::ok) continue;
    const Track& track = tracks[frozen.row_of[k] / points];
    const auto [p, e, iota] = geodesics[k].elements;
    frozen.fill(
        k, {p, e, (track.is_equatorial() ? track.initial().elements.iota : iota) * 180 / std::numbers::pi});
  }
  return std::move(frozen.rows);
}

}  // namespace kamscan::inspiral
