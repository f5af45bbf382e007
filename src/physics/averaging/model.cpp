#include "physics/averaging/model.hpp"

#include <fmt/core.h>

#include "equations/formula/scope.hpp"
#include "physics/averaging/expansion.hpp"

namespace kamscan::averaging {
namespace {

using formula::Entry;

constexpr std::size_t most_actions_or_angles = 64;

std::vector<std::string> reserved_names() { return {"eps", "T", "t"}; }

Exprs declare(const Entry& list, formula::Names& variables) {
  if (list.items().empty() || list.items().size() > most_actions_or_angles) {
    list.fail(fmt::format("'{}' needs from 1 to {} names", list.key(), most_actions_or_angles));
  }
  Exprs declared;
  for (const Entry& item : list.items()) {
    const std::string& name = item.text();
    for (const std::string& reserved : reserved_names()) {
      if (name == reserved) item.fail(fmt::format("'{}' is taken by the command; choose another name", name));
    }
    declared.push_back(Expr::variable(name));
    if (!variables.emplace(name, declared.back()).second) {
      item.fail(fmt::format("'{}' is both an action and an angle", name));
    }
  }
  return declared;
}

/// Appends the components of [f], [g] or [h] to `field`, and returns them as written. What is left out is 0.
Exprs read_force(const Entry* table, const std::vector<std::string>& names, const Exprs& angles,
                 formula::Scope& scope, Field& field) {
  if (table) table->allow_only(names);
  Exprs formulas;
  for (const std::string& name : names) {
    const Entry* entry = table ? table->find(name) : nullptr;
    formulas.push_back(entry ? scope.formula(*entry) : 0);
    field.emplace_back();
    if (!entry) continue;
    try {
      field.back() = expand(formulas.back(), angles);
    } catch (const NotASeries& error) {
      entry->fail(fmt::format("this is not a usable Fourier series: {}", error.what()));
    }
  }
  return formulas;
}

}  // namespace

Model::Model(formula::FormulaFile source) : file(std::move(source)) {
  file.require_kind({"action-angle"});
  file.allow_only({"actions", "angles", "frequencies", "f", "g", "h"});
  file.reserve(reserved_names());
  const Entry& root = file.root();
  action_names = read_names(root.at("actions"));
  angle_names = read_names(root.at("angles"));
  formula::Names variables;
  actions = declare(root.at("actions"), variables);
  angles = declare(root.at("angles"), variables);
  formula::Scope scope(file, variables);

  root.at("frequencies").allow_only(angle_names);
  for (const std::string& name : angle_names) {
    const Entry& entry = root.at("frequencies").at(name);
    frequencies.push_back(scope.formula(entry));
    for (const Expr& angle : angles) {
      if (depends_on(frequencies.back(), angle)) {
        entry.fail(fmt::format("a frequency cannot depend on the angle {}; such terms belong in [g]",
                               angle.node()->name));
      }
    }
  }

  const Exprs f = read_force(&root.at("f"), action_names, angles, scope, first_order);
  const Exprs g = read_force(root.find("g"), angle_names, angles, scope, first_order);
  const Exprs h = read_force(root.find("h"), action_names, angles, scope, second_order);
  second_order.resize(dimension());
  for (std::size_t b = 0; b < actions.size(); ++b) velocity.push_back(eps * (f[b] + eps * h[b]));
  for (std::size_t a = 0; a < angles.size(); ++a) velocity.push_back(frequencies[a] + eps * g[a]);
}

std::set<Mode> modes_of(const Field& field) {
  std::set<Mode> modes;
  for (const Series& series : field) {
    for (const auto& term : series.terms()) {
      if (!is_zero(term.first)) modes.insert(term.first);
    }
  }
  return modes;
}

}  // namespace kamscan::averaging
