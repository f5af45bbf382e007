#include "commands/common/orbit_tables.hpp"

#include <algorithm>

namespace kamscan {
namespace {

using kernel::not_measured;
using Rotation = const RotationNumber&;

/// A value that only an orbit which ran to its end has.
template <class Value>
OrbitColumn measured_column(Column column, bool available, Value value) {
  return {std::move(column), [=](const Orbit& orbit, Rotation rotation) -> double {
            return available && orbit.status == Status::ok && orbit.crossings > 0 ? value(orbit, rotation)
                                                                                  : not_measured;
          }};
}

std::vector<OrbitColumn> chaos_columns(int vectors) {
  const auto mlce = [=](const Orbit& orbit, Rotation) {
    return std::max(orbit.growth.log_length[0], orbit.growth.log_length[vectors == 2 ? 1 : 0]) /
           orbit.clock[0];
  };
  std::vector<OrbitColumn> columns{
      measured_column({"mlce", "1/M", "maximal Lyapunov exponent, per unit proper time"}, vectors > 0, mlce),
      measured_column({"fli", "1", "fast Lyapunov indicator: the largest log_growth"}, vectors > 0,
                      [](const Orbit& orbit, Rotation) { return orbit.growth.fli; }),
      measured_column({"megno", "1", "mean exponential growth of nearby orbits; near 2 on a torus"},
                      vectors > 0, [](const Orbit& orbit, Rotation) {
                        return orbit.growth.megno_sum / static_cast<double>(orbit.crossings);
                      })};
  if (vectors == 2) {
    columns.push_back(measured_column({"sali", "1", "smaller alignment index of the two deviation vectors"},
                                      true, [](const Orbit& orbit, Rotation) { return orbit.growth.sali; }));
  }
  columns.push_back(
      {{"verdict", "", "from fli and megno", ColumnType::label, {"regular", "chaotic", "undecided"}},
       [](const Orbit& orbit, Rotation) { return static_cast<double>(kernel::verdict_of(orbit)); }});
  return columns;
}

std::vector<OrbitColumn> frequency_columns(bool has_rotation) {
  const auto polar = [](const Orbit&, Rotation rotation) { return kernel::two_pi / rotation.t_gain; };
  std::vector<OrbitColumn> columns{
      measured_column({"omega_r", "1/M", "radial frequency, per unit t"}, true,
                      [=](const Orbit& orbit, Rotation rotation) {
                        return rotation.frequency_ratio * polar(orbit, rotation);
                      }),
      measured_column({"omega_theta", "1/M", "polar frequency, per unit t"}, true, polar),
      measured_column({"omega_phi", "1/M", "azimuthal frequency, per unit t"}, true,
                      [](const Orbit&, Rotation rotation) { return rotation.phi_gain / rotation.t_gain; })};
  if (!has_rotation) columns.erase(columns.begin());
  return columns;
}

}  // namespace

Column status_column() {
  return {"status",
          "",
          "how the orbit ended",
          ColumnType::label,
          {"ok", "forbidden", "plunged", "escaped", "no_crossing", "singular", "inaccurate", "invalid",
           "spacelike"}};
}

std::vector<OrbitColumn> fate_columns() {
  return {{status_column(), [](const Orbit& orbit, Rotation) { return static_cast<double>(orbit.status); }},
          {{"crossings", "1", "section crossings made, without the start", ColumnType::integer},
           [](const Orbit& orbit, Rotation) { return static_cast<double>(orbit.crossings); }},
          {{"tau", "M", "proper time reached"},
           [](const Orbit& orbit, Rotation) { return orbit.tau != 0 ? orbit.tau : not_measured; }},
          {{"drift", "1", "largest violation of the exact integrals at a crossing"},
           [](const Orbit& orbit, Rotation) {
             return orbit.crossings > 0 || orbit.drift != 0 ? orbit.drift : not_measured;
           }}};
}

std::vector<OrbitColumn> scan_columns(Variant variant, bool has_rotation) {
  std::vector<OrbitColumn> columns = fate_columns();
  const auto add_before_drift = [&](const std::vector<OrbitColumn>& more) {
    columns.insert(columns.end() - 1, more.begin(), more.end());
  };
  if (has_rotation) {
    add_before_drift({{{"rotation_number", "1", "mean anticlockwise turn about the centre at a crossing"},
                       [](const Orbit&, Rotation rotation) { return rotation.number; }},
                      {{"rotation_error", "1", "estimate of the error of the rotation number"},
                       [](const Orbit&, Rotation rotation) { return rotation.error; }},
                      {{"frequency_ratio", "1", "Omega_r/Omega_theta"},
                       [](const Orbit&, Rotation rotation) { return rotation.frequency_ratio; }}});
  }
  add_before_drift(chaos_columns(variant.vectors));
  if (variant.frequencies) {
    for (OrbitColumn& column : frequency_columns(has_rotation)) columns.push_back(std::move(column));
  }
  if (has_rotation) {
    columns.push_back({{"crossings_needed", "1",
                        "crossings that would resolve the rotation number, if the orbit was too short"},
                       [](const Orbit& orbit, Rotation rotation) {
                         return kernel::verdict_of(orbit) == kernel::Verdict::chaotic
                                    ? not_measured
                                    : rotation.crossings_needed;
                       }});
  }
  return columns;
}

std::vector<Column> centre_columns(const StartForm& form) {
  std::vector<Column> columns;
  for (const Column& coordinate : form.section) {
    std::string name = "centre_" + coordinate.name;
    while (std::ranges::count(form.quantities, name, &QuantitySpec::name) > 0 ||
           std::ranges::count(columns, name, &Column::name) > 0)
      name += '_';
    columns.push_back(
        {name, coordinate.units, coordinate.name + " of the centre about which rotation is measured"});
  }
  return columns;
}

TableLayout sections_layout(const StartForm& form, Variant variant, std::size_t crossings,
                            const std::vector<Column>& extras) {
  std::vector<Column> columns{{"tau", "M", "proper time"}};
  columns.insert(columns.end(), form.section.begin(), form.section.end());
  columns.push_back({"log_growth", "1", "logarithm of the deviation vector's length"});
  columns.insert(columns.end(), extras.begin(), extras.end());
  if (variant.frequencies) {
    columns.insert(columns.end(), {{"t", "M", "coordinate time"}, {"phi", "rad", "azimuth, not wrapped"}});
  }
  return {"sections", TableShape::series, columns, crossings};
}

Rows section_rows(const Batch& batch, const std::vector<Column>& extras) {
  const kernel::Shape& shape = batch.shape();
  const int width = shape.crossing_width();
  constexpr int absent = -1;
  std::vector<int> places{0};
  for (int i = 0; i < shape.dimensions; ++i) places.push_back(shape.clocks + i);
  places.push_back(shape.vectors > 0 ? width - 1 : absent);
  for (const Column& extra : extras)
    places.push_back(shape.clocks + shape.dimensions +
                     static_cast<int>(batch.dynamics().extra_index(extra.name)));
  for (int i = 1; i < shape.clocks; ++i) places.push_back(i);

  Rows rows;
  for (const int place : places) {
    std::vector<double>& column = rows.emplace_back(batch.kept.size() / width, not_measured);
    for (std::size_t row = 0; row < column.size() && place != absent; ++row)
      column[row] = batch.kept[row * width + place];
  }
  return rows;
}

std::string section_names(const StartForm& form) {
  std::string names;
  for (const Column& column : form.section) names += (names.empty() ? "" : " ") + column.name;
  return names;
}

}  // namespace kamscan
