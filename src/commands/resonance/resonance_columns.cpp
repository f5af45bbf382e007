#include "commands/resonance/resonance_columns.hpp"

namespace kamscan::resonance {
namespace {

using kernel::not_measured;
using Row = const Resonance&;

constexpr Vec nowhere{not_measured, not_measured};

bool was_found(Row row) { return !row.chain.orbits.empty(); }

Vec edge_of(Row row, double Plateau::*edge) {
  if (!row.cut) return nowhere;
  if (row.outcome == Outcome::zero_width) return row.cut->point;
  return row.plateau ? row.cut->at((*row.plateau).*edge) : nowhere;
}

double width_of(Row row) {
  if (row.outcome == Outcome::zero_width) return 0;
  if (row.outcome == Outcome::estimated) return row.pendulum_width();
  return row.plateau ? row.plateau->high - row.plateau->low : not_measured;
}

double width_error_of(Row row) {
  if (row.outcome == Outcome::zero_width && row.cut) {
    // A section can be too thin for a slope to be measured across it, as that of a tiny spin is.
    return row.cut->pendulum_width(std::isnan(row.slope) ? row.cut->rough_slope / 4 : row.slope);
  }
  return row.plateau ? row.plateau->error : not_measured;
}

/// The smallest trace of the chain's orbits, or the largest.
double extreme_trace(Row row, double side) {
  double extreme = not_measured;
  for (const PeriodicOrbit& orbit : row.chain.orbits) {
    const double trace = orbit.monodromy.trace();
    if (trace < -2 && row.chain.has_islands()) continue;
    if (orbit.kind() == Kind::parabolic || side * (trace - 2) > 0) extreme = std::fmax(extreme, side * trace);
  }
  return side * extreme;
}

/// A value that only a chain with islands has.
template <class Value>
auto of_islands(Value value) {
  return [=](Row row) -> double { return row.cut && !row.chain.is_torus() ? value(*row.cut) : not_measured; };
}

}  // namespace

const std::vector<std::string>& outcome_words() {
  static const std::vector<std::string> words{"measured",   "estimated", "zero_width", "chaotic",
                                              "unresolved", "absent",    "no_centre",  "invalid"};
  return words;
}

std::optional<Vec> place_of(const Resonance& resonance) {
  if (resonance.cut) return resonance.cut->point;
  return was_found(resonance) ? std::optional(resonance.chain.lead().points[0]) : std::nullopt;
}

std::vector<Field<Resonance>> resonance_fields(const Column& position, const Column& velocity,
                                               const std::optional<Fraction>& asked) {
  using enum ColumnType;
  const std::string& x = position.name;
  const std::string& y = velocity.name;
  const std::string& length = position.units;
  const double period = asked ? asked->period : not_measured;
  const double number = asked ? asked->turns / period : not_measured;
  const double ratio = asked && asked->radial_cycles ? *asked->radial_cycles / period : not_measured;
  return {
      {{"status", "", "what was found", label, outcome_words()},
       [](Row row) { return static_cast<double>(row.outcome); }},
      {{"period", "1", "the fraction's denominator", integer},
       [=](Row row) { return was_found(row) ? row.chain.lead().period() : period; }},
      {{"rotation_number", "1", "anticlockwise turns about the centre at a crossing"},
       [=](Row row) { return was_found(row) ? rotation_number_of(row.chain.lead()) : number; }},
      {{"frequency_ratio", "1", "Omega_r/Omega_theta"},
       [=](Row row) { return was_found(row) ? frequency_ratio_of(row.chain.lead()) : ratio; }},
      {{x, length, "the place: the elliptic point of the island, or else a periodic point"},
       [](Row row) { return place_of(row).value_or(nowhere).x; }},
      {{y, velocity.units, "at the place"}, [](Row row) { return place_of(row).value_or(nowhere).y; }},
      {{x + "_lo", length, "at the lower edge of the plateau"},
       [](Row row) { return edge_of(row, &Plateau::low).x; }},
      {{x + "_hi", length, "at the upper edge of the plateau"},
       [](Row row) { return edge_of(row, &Plateau::high).x; }},
      {{"width", length, "of the plateau; if the status is estimated, of the pendulum"}, width_of},
      {{"width_error", length, "bound on the error of the width, and of each edge"}, width_error_of},
      {{"width_pendulum", length, "from the traces and the slope of the rotation curve"},
       [](Row row) { return row.outcome == Outcome::zero_width ? 0 : row.pendulum_width(); }},
      {{"line",
        "",
        "along which the width is taken; with a fixed position it is a width in " + y,
        label,
        {"zero_velocity", "fixed_velocity", "fixed_position"}},
       [](Row row) { return row.cut ? static_cast<double>(row.cut->line) : not_measured; }},
      {{y + "_lo", velocity.units, "at the lower edge of the plateau"},
       [](Row row) { return edge_of(row, &Plateau::low).y; }},
      {{y + "_hi", velocity.units, "at the upper edge of the plateau"},
       [](Row row) { return edge_of(row, &Plateau::high).y; }},
      {{"islands", "1", "in the chain", integer},
       of_islands([](const IslandCut& cut) { return cut.islands; })},
      {{"trace_stable", "1", "of the chain's stable orbit, which is below -2 once it has dissolved"},
       [](Row row) { return extreme_trace(row, -1); }},
      {{"trace_unstable", "1", "of the chain's hyperbolic orbit"},
       [](Row row) { return extreme_trace(row, 1); }},
      {{"slope", "", "of the rotation curve along the line, without the resonance"},
       [](Row row) { return row.slope; }},
      {{"libration", "1", "crossings in one small libration"},
       of_islands([](const IslandCut& cut) { return cut.libration_period(); })},
      {{"crossings", "1", "for which a start must stay with the island to count as on the plateau", integer},
       of_islands(plateau_crossings)},
      {{"centre", length, x + " of the fixed point about which the chain turns"},
       [](Row row) { return was_found(row) ? row.chain.lead().frame->centre.x : not_measured; }},
  };
}

}  // namespace kamscan::resonance
