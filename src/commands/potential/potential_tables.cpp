#include "commands/potential/potential_tables.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/lists.hpp"
#include "commands/common/orbit_tables.hpp"
#include "physics/potential/zero_velocity.hpp"

namespace kamscan {
namespace {

using potential::CircularOrbit;
using potential::EffectivePotential;

Column label_column(std::string name, std::string description, std::vector<std::string> labels) {
  return {std::move(name), "", std::move(description), ColumnType::label, std::move(labels)};
}

template <class Enum>
double code_of(Enum value) {
  return static_cast<double>(value);
}

const std::vector<std::string>& band_end_words() {
  static const std::vector<std::string> words{"radial", "vertical", "no_orbit", "horizon", "open"};
  return words;
}

/// The statuses of orbits, and then two of its own.
Column potential_status_column() {
  Column column = status_column();
  column.description = "how the search ended";
  append(column.labels, {"cut_by_margin", "off_equator"});
  return column;
}

double cut_by_margin_code() { return static_cast<double>(status_column().labels.size()); }
double off_equator_code() { return cut_by_margin_code() + 1; }

/// The columns of `orbit_values`.
std::vector<Column> circular_columns(const PotentialRequest& request, const std::string& suffix,
                                     const std::string& which) {
  return {
      {request.position.name + suffix, request.position.units, request.position.description + " of " + which},
      {"E" + suffix, "1", "energy of " + which},
      {"Lz" + suffix, "M", "angular momentum of " + which},
      {"omega_phi" + suffix, "1/M", "dphi/dt of " + which}};
}

std::vector<double> orbit_values(const CircularOrbit& orbit) {
  return {orbit.position, orbit.energy, orbit.momentum, orbit.omega_phi};
}

/// What places a point off the equator, beside the position of this name.
std::vector<Column> height_columns(const std::string& position) {
  if (position == "rho") return {{"z", "M", "Weyl height"}};
  if (position == "x") return {{"y", "1", "cosine of the polar angle"}, {"z", "1", "x y"}};
  return {{"theta", "rad", "polar angle"}, {"z", "M", "r cos(theta)"}};
}

std::vector<TableLayout> layouts_of_the_metric(const PotentialRequest& request) {
  TableLayout isco{"isco", TableShape::grid, {potential_status_column()}};
  append(isco.columns, circular_columns(request, "_prograde", "the prograde ISCO"));
  append(isco.columns, circular_columns(request, "_retrograde", "the retrograde ISCO"));
  TableLayout stable{
      "stable", TableShape::list, {label_column("sense", "of the orbits", {"prograde", "retrograde"})}};
  append(stable.columns, circular_columns(request, "_lo", "the band's innermost orbit"));
  append(stable.columns, circular_columns(request, "_hi", "the band's outermost orbit"));
  append(stable.columns, {label_column("inner_end", "the instability or limit there", band_end_words()),
                          label_column("outer_end", "the instability or limit there", band_end_words())});
  return {isco, stable};
}

void report_stable_bands(const PotentialRequest& request, const EffectivePotential& effective,
                         PotentialReport& report) {
  const std::vector<potential::StableBand> bands = stable_bands(effective);
  std::vector<double> isco{code_of(Status::ok)};
  for (const bool prograde : {true, false}) {
    const char* sense = prograde ? "prograde" : "retrograde";
    int count = 0;
    for (const potential::StableBand& band : bands) {
      if (band.prograde != prograde) continue;
      std::vector<double> row{prograde ? 0.0 : 1.0};
      append(row, orbit_values(band.inner));
      append(row, orbit_values(band.outer));
      append(row, {code_of(band.inner_end), code_of(band.outer_end)});
      report.rows["stable"].push_back(row);
      const bool is_first = count++ == 0;
      if (is_first && band.inner_end == potential::BandEnd::horizon) {
        isco[0] = cut_by_margin_code();
        isco.resize(isco.size() + 4, kernel::not_measured);
        report.description += fmt::format(
            "\nno {} ISCO was found: orbits are stable down to {} = {:.9g}, where --inner-margin or rounding "
            "ends the search",
            sense, request.position.name, band.inner.position);
      } else {
        if (is_first) append(isco, orbit_values(band.inner));
        report.description +=
            fmt::format("\n{}: {} = {:.9g}, E = {:.9g}, Lz = {:.9g} ({})",
                        is_first ? fmt::format("{} ISCO", sense) : "  stable again from",
                        request.position.name, band.inner.position, band.inner.energy, band.inner.momentum,
                        band_end_words()[static_cast<std::size_t>(band.inner_end)]);
      }
      if (band.outer_end != potential::BandEnd::open)
        report.description += fmt::format(", stable up to {:.9g}", band.outer.position);
    }
    if (count > 0) continue;
    isco.resize(isco.size() + 4, kernel::not_measured);
    report.description += fmt::format("\nno {} circular orbit is stable", sense);
  }
  report.rows["isco"] = {isco};
}

void report_circular_orbits(const PotentialRequest& request, const std::vector<CircularOrbit>& orbits,
                            PotentialReport& report) {
  if (orbits.empty()) report.description += "\nno circular orbit has this Lz";
  for (const CircularOrbit& orbit : orbits) {
    const bool radial = orbit.omega_r2 > 0;
    const bool vertical = orbit.omega_theta2 > 0;
    report.rows["circular"].push_back({orbit.position, orbit.energy, orbit.omega_phi, orbit.omega_r2,
                                       orbit.omega_theta2, radial ? 0.0 : 1.0, vertical ? 0.0 : 1.0});
    const std::array words{"unstable both ways", "radially unstable", "vertically unstable", "stable"};
    report.description +=
        fmt::format("\ncircular orbit: {} = {:.9g}, E = {:.9g}, {}", request.position.name, orbit.position,
                    orbit.energy, words[(radial ? 2 : 0) + (vertical ? 1 : 0)]);
  }
}

void report_allowed_region(const PotentialRequest& request, const EffectivePotential& effective,
                           const std::vector<potential::Allowed>& intervals,
                           const std::vector<potential::Curve>& curves, PotentialReport& report) {
  if (intervals.empty()) report.description += "\nno place on the equator is allowed at this E";
  for (const auto& [low, high, inner, outer] : intervals) {
    report.rows["intervals"].push_back({low, high, code_of(inner), code_of(outer)});
    report.description += fmt::format("\nallowed: {:.9g} < {} < {:.9g}", low, request.position.name, high);
  }
  for (std::size_t curve = 0; curve < curves.size(); ++curve) {
    for (const auto& [position, v] : curves[curve]) {
      std::vector<double>& row = report.rows["zero_velocity"].emplace_back(1, static_cast<double>(curve));
      if (request.in_r()) {
        append(row, {position, request.position.name == "x" ? v : std::acos(v), position * v});
      } else {
        append(row, {position * std::sqrt((1 - v) * (1 + v)), effective.x(position) * v});
      }
    }
  }
}

void report_portrait(const std::vector<potential::PhaseCurve>& curves, PotentialReport& report) {
  double number = 0;
  for (const potential::PhaseCurve& curve : curves) {
    for (const double direction : {1, -1}) {
      for (std::size_t step = 0; step < curve.position.size(); ++step) {
        const std::size_t i = direction > 0 ? step : curve.position.size() - 1 - step;
        report.rows["portrait"].push_back({number, code_of(curve.level), curve.energy, curve.position[i],
                                           direction * curve.velocity[i], direction * curve.momentum[i]});
      }
      ++number;
    }
  }
}

}  // namespace

std::vector<TableLayout> potential_layouts(const PotentialRequest& request) {
  if (!request.has_momentum) return layouts_of_the_metric(request);
  constexpr TableShape list = TableShape::list;
  const Column& position = request.position;
  const std::string& name = position.name;
  const Column curve{"curve", "1", "number of the curve; its points are in order", ColumnType::integer};
  std::vector<TableLayout> layouts{
      {"potential", list, {position, {"E_min", "1", "least energy with which this place is reached"}}},
      {"circular",
       list,
       {position,
        {"energy", "1", "energy of the circular orbit"},
        {"omega_phi", "1/M", "dphi/dt"},
        {"omega_r2", "1/M^2", "squared radial epicyclic frequency, per unit t"},
        {"omega_theta2", "1/M^2", "squared vertical epicyclic frequency, per unit t"},
        label_column("radial", "against a radial push", {"stable", "unstable"}),
        label_column("vertical", "against a vertical push", {"stable", "unstable"})}},
      {"portrait",
       list,
       {curve,
        label_column("level", "why this energy is drawn", {"given", "separatrix", "other"}),
        {"energy", "1", "energy of the curve"},
        position,
        {name + "dot", name == "x" ? "1/M" : "1", "d" + name + "/dtau"},
        {"p_" + name, name == "x" ? "M" : "1", "momentum conjugate to " + name + ", per unit mass"}}}};
  if (request.has_energy) {
    layouts[0].columns.push_back({"V", "1", "effective potential; motion needs V <= 0"});
    const std::vector<std::string> edges{"turning_point", "singularity", "horizon", "open", "overflow"};
    layouts.push_back({"intervals",
                       list,
                       {{name + "_lo", position.units, "inner end of an allowed interval of the equator"},
                        {name + "_hi", position.units, "its outer end"},
                        label_column("inner_end", "what is there", edges),
                        label_column("outer_end", "what is there", edges)}});
    layouts.push_back({"zero_velocity", list, {curve, position}});
    append(layouts.back().columns, height_columns(name));
  }
  append(layouts, layouts_of_the_metric(request));
  return layouts;
}

PotentialReport potential_report(const PotentialRequest& request, const EffectivePotential& effective,
                                 double energy, double momentum) {
  if (effective.line().empty()) return failed_potential_report(Status::escaped);
  PotentialReport report;
  const bool off_equator = effective.pushes_off_equator();
  if (off_equator || effective.particle().is_light()) {
    report = failed_potential_report(Status::ok);
  } else {
    report_stable_bands(request, effective, report);
  }
  if (off_equator) {
    report.rows["isco"][0][0] = off_equator_code();
    report.description +=
        "\nwithout a mirror symmetry, circular orbits lie off the equator, and are not searched for";
  }
  if (!request.has_momentum) return report;

  const potential::RadialMotion motion(effective, momentum);
  if (!off_equator) report_circular_orbits(request, motion.circular(), report);
  if (!off_equator && circular_orbits_reach_margin(effective, momentum)) {
    report.rows["isco"][0][0] = cut_by_margin_code();
    report.description += "\ncircular orbits go on into --inner-margin, so more of them may have this Lz";
  }

  Interval window = motion.natural_window(energy);
  std::vector<double> positions(request.positions.size());
  for (std::size_t i = 0; i < positions.size(); ++i) {
    const double given = request.positions[i];
    // The potential is steepest near the hole.
    positions[i] =
        request.positions.is_automatic() ? std::lerp(window.low, window.high, given * given) : given;
  }
  if (!request.positions.is_automatic() && positions.size() > 1) {
    const auto [low, high] = std::minmax_element(positions.begin(), positions.end());
    window = {std::max(*low, window.low), std::min(*high, effective.line().back().position)};
  }
  for (const potential::Equator& place : effective.at(positions)) {
    std::vector<double> row{place.position, place.least_energy(momentum)};
    if (request.has_energy) row.push_back(place.potential(energy, momentum));
    if (!effective.is_clear(place.position)) std::fill(row.begin() + 1, row.end(), kernel::not_measured);
    report.rows["potential"].push_back(row);
  }
  if (!off_equator) report_portrait(motion.portrait(energy, window), report);
  if (request.has_energy) {
    const std::vector<potential::Allowed> intervals = motion.allowed(energy);
    report_allowed_region(request, effective, intervals,
                          zero_velocity_curves(effective, energy, momentum, window, intervals), report);
  }
  return report;
}

PotentialReport failed_potential_report(Status status) {
  std::vector<double> isco(9, kernel::not_measured);
  isco[0] = code_of(status);
  return {{{"isco", {isco}}}, ""};
}

}  // namespace kamscan
