#include "physics/from_file/hamiltonian_file.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "equations/formula/scope.hpp"
#include "equations/symbolic/derivative.hpp"
#include "equations/symbolic/surfaces.hpp"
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

HamiltonianFile::Section read_section(const formula::Entry& table, const HamiltonianFile& system,
                                      formula::Scope& scope) {
  const auto constant = [&](const formula::Entry& entry) {
    Expr value = scope.formula(entry);
    for (const Expr& variable : system.variables) {
      if (depends_on(value, variable))
        entry.fail(
            fmt::format("'{}' may depend on the parameters, but not on coordinates or momenta", entry.key()));
    }
    return value;
  };
  table.allow_only({"variable", "level", "direction", "range"});
  HamiltonianFile::Section section;
  section.fixed = table.at("variable").choice(system.names);
  if (system.rates[section.fixed].is_zero()) {
    table.at("variable")
        .fail(fmt::format(
            "{} never changes, since the hamiltonian does not depend on {}; choose another variable",
            system.names[section.fixed], system.names[system.conjugate(section.fixed)]));
  }
  if (const formula::Entry* level = table.find("level")) section.level = constant(*level);
  if (const formula::Entry* direction = table.find("direction"))
    section.direction = direction->choice({"up", "down"}) == 0 ? 1 : -1;
  if (const formula::Entry* range = table.find("range")) {
    for (const formula::Entry& end : range->items(2, "end")) section.range.push_back(constant(end));
    if (const Expr width = section.range[1] - section.range[0]; width.is_number() && width.coefficient() <= 0)
      range->fail("'range' goes from the lower end to the higher one");
  }
  return section;
}

}  // namespace

HamiltonianFile::HamiltonianFile(const formula::FormulaFile& file) {
  const formula::Entry& root = file.root();
  file.allow_only({"coordinates", "momenta", "angles", "hamiltonian", "section"});
  file.reserve(reserved_names({}));
  for (const formula::Parameter& parameter : file.parameters()) parameters.push_back(parameter.variable);
  names = variable_names(root);
  formula::Names known;
  for (const std::string& name : names) variables.push_back(known[name] = Expr::variable(name));

  const formula::Entry& energy = root.at("hamiltonian");
  formula::Scope scope(file, known);
  hamiltonian = with_explicit_kinks(scope.formula(energy), variables);
  const Exprs slopes = symbolic::gradient(hamiltonian, variables);
  for (std::size_t i = 0; i < variables.size(); ++i)
    rates.push_back((i < freedoms() ? 1 : -1) * slopes[conjugate(i)]);
  if (std::all_of(rates.begin(), rates.end(), [](const Expr& rate) { return rate.is_zero(); }))
    energy.fail("the hamiltonian depends on no coordinate or momentum");

  is_angle.resize(variables.size());
  if (const formula::Entry* angles = root.find("angles")) {
    for (const formula::Entry& item : angles->items())
      is_angle[item.choice(root.at("coordinates").strings())] = true;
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
