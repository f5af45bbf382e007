#include "physics/from_file/hamiltonian_file.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "equations/formula/scope.hpp"
#include "equations/symbolic/derivative.hpp"
#include "equations/symbolic/surfaces.hpp"
#include "physics/from_file/exit_tables.hpp"
#include "physics/from_file/names.hpp"

namespace kamscan::user_models {
namespace {

std::vector<std::string> variable_names(const formula::Entry& root) {
  const formula::Entry& coordinates = root.at("coordinates");
  const formula::Entry& momenta = root.at("momenta");
  const std::size_t freedoms = formula::read_names(coordinates).size();
  if (freedoms != 1 && freedoms != 2)
    coordinates.fail(fmt::format("a hamiltonian has one or two coordinates, not {}", freedoms));
  static_cast<void>(momenta.items(freedoms, "coordinate"));
  static_cast<void>(formula::read_names(momenta));

  std::vector<std::string> names;
  for (const formula::Entry* list : {&coordinates, &momenta}) {
    for (const formula::Entry& item : list->items()) {
      const std::vector<std::string> taken = reserved_names({"n"});
      if (std::count(taken.begin(), taken.end(), item.text()) +
              std::count(names.begin(), names.end(), item.text()) >
          0)
        item.fail(fmt::format("'{}' already names another quantity; choose another name", item.text()));
      names.push_back(item.text());
    }
  }
  return names;
}

Expr read_constant(const formula::Entry& entry, const HamiltonianFile& system, formula::Scope& scope) {
  Expr value = scope.formula(entry);
  for (const Expr& variable : system.variables) {
    if (depends_on(value, variable))
      entry.fail(
          fmt::format("'{}' may depend on the parameters, but not on coordinates or momenta", entry.key()));
  }
  if (system.drive && depends_on(value, system.drive->time))
    entry.fail(fmt::format("'{}' may depend on the parameters, but not on the time", entry.key()));
  return value;
}

Exprs read_range(const formula::Entry& table, const HamiltonianFile& system, formula::Scope& scope) {
  const formula::Entry* range = table.find("range");
  if (range == nullptr) return {};
  Exprs ends;
  for (const formula::Entry& end : range->items(2, "end")) ends.push_back(read_constant(end, system, scope));
  if (const Expr width = ends[1] - ends[0]; width.is_number() && width.coefficient() <= 0)
    range->fail("'range' goes from the lower end to the higher one");
  return ends;
}

std::string time_name(const formula::Entry& drive, const std::vector<std::string>& taken) {
  drive.allow_only({"time", "period"});
  const formula::Entry& time = drive.at("time");
  if (const std::string why = formula::error_in_name(time.text()); !why.empty()) time.fail(why);
  if (std::ranges::count(taken, time.text()) > 0)
    time.fail(fmt::format("'{}' is already a coordinate or a momentum; choose another name", time.text()));
  return time.text();
}

void read_drive(const formula::Entry& root, HamiltonianFile& system, HamiltonianFile::Drive& drive,
                formula::Scope& scope) {
  drive.period = read_constant(root.at("drive").at("period"), system, scope);
  const formula::Entry* section = root.find("section");
  if (section == nullptr) return;
  for (const formula::Entry& member : section->members()) {
    if (member.key() != "range")
      member.fail_at_key("with a drive the section is taken once a period, and [section] takes only 'range'");
  }
  drive.range = read_range(*section, system, scope);
}

HamiltonianFile::Section read_section(const formula::Entry& table, const HamiltonianFile& system,
                                      formula::Scope& scope) {
  table.allow_only({"variable", "level", "direction", "range"});
  HamiltonianFile::Section section;
  section.fixed = table.at("variable").choice(system.names);
  if (system.rates[section.fixed].is_zero()) {
    table.at("variable")
        .fail(fmt::format(
            "{} never changes, since the hamiltonian does not depend on {}; choose another variable",
            system.names[section.fixed], system.names[system.conjugate(section.fixed)]));
  }
  if (const formula::Entry* level = table.find("level")) section.level = read_constant(*level, system, scope);
  if (const formula::Entry* direction = table.find("direction"))
    section.direction = direction->choice({"up", "down"}) == 0 ? 1 : -1;
  section.range = read_range(table, system, scope);
  return section;
}

}  // namespace

HamiltonianFile::HamiltonianFile(const formula::FormulaFile& file) {
  const formula::Entry& root = file.root();
  file.allow_only(
      {"coordinates", "momenta", "angles", "hamiltonian", "section", "drive", "plunge", "escape"});
  file.reserve(reserved_names({}));
  for (const formula::Parameter& parameter : file.parameters()) parameters.push_back(parameter.variable);
  names = variable_names(root);
  formula::Names known;
  for (const std::string& name : names) variables.push_back(known[name] = Expr::variable(name));
  Exprs changing = variables;
  if (const formula::Entry* table = root.find("drive")) {
    changing.push_back(known[time_name(*table, names)] = Expr::variable("@time"));
    drive = {changing.back(), {}, {}};
  }

  const formula::Entry& energy = root.at("hamiltonian");
  formula::Scope scope(file, known);
  hamiltonian = with_explicit_kinks(scope.formula(energy), changing);
  const Exprs slopes = symbolic::gradient(hamiltonian, variables);
  for (std::size_t i = 0; i < variables.size(); ++i)
    rates.push_back((i < freedoms() ? 1 : -1) * slopes[conjugate(i)]);
  if (std::all_of(rates.begin(), rates.end(), [](const Expr& rate) { return rate.is_zero(); }))
    energy.fail("the hamiltonian depends on no coordinate or momentum");

  exits = read_exits(file, changing, [&](const formula::Entry& entry) { return scope.formula(entry); });
  is_angle.resize(variables.size());
  if (const formula::Entry* angles = root.find("angles")) {
    for (const formula::Entry& item : angles->items())
      is_angle[item.choice(root.at("coordinates").strings())] = true;
  }

  if (drive) {
    read_drive(root, *this, *drive, scope);
    return;
  }
  const formula::Entry* table = root.find("section");
  if (table == nullptr && freedoms() == 2) {
    root.at("coordinates")
        .fail_at_key(fmt::format(
            R"(two degrees of freedom need a table [section], with a line such as variable = "{}")",
            names[0]));
  }
  if (table != nullptr && freedoms() == 1)
    table->fail_at_key("one degree of freedom has no section; leave it out");
  if (table != nullptr) section = read_section(*table, *this, scope);
}

}  // namespace kamscan::user_models
