#include "physics/from_file/metric_file.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <numbers>

#include "base/parse/greek_letters.hpp"
#include "equations/formula/scope.hpp"
#include "physics/from_file/exit_tables.hpp"
#include "physics/from_file/names.hpp"
#include "physics/model/conventions.hpp"

namespace kamscan::user_models {
namespace {

using formula::Entry;
using symbolic::Op;

Expr polar_angle() { return Expr::variable("@theta"); }
Expr kappa2_placeholder() { return Expr::variable("@kappa2"); }

/// Sines and cosines of whole multiples of theta become Chebyshev's polynomials in v.
Expr without_polar_angle(const Expr& formula) {
  constexpr double highest_multiple = 64;
  const Symbols p;
  const Expr theta = polar_angle();
  std::vector<std::pair<Expr, Expr>> replacements{{theta, conventions::polar_angle(p.v, sqrt(p.s))}};
  for (const symbolic::NodePtr& node : topological_order(Exprs{formula})) {
    const double multiple = std::abs(node->factor);
    const bool is_sine = node->op == Op::sin;
    if ((!is_sine && node->op != Op::cos) || node->left != theta.node()) continue;
    if (multiple != std::round(multiple) || multiple > highest_multiple) continue;
    Expr previous = is_sine ? 0 : 1;
    Expr current = is_sine ? 1 : p.v;
    for (int n = 1; n < multiple; ++n) previous = std::exchange(current, 2 * p.v * current - previous);
    replacements.emplace_back(Expr(1, node),
                              is_sine ? std::copysign(1, node->factor) * sqrt(p.s) * current : current);
  }
  return substitute(Exprs{formula}, replacements)[0];
}

bool depends_on_position(const Expr& formula) {
  const Symbols p;
  return depends_on(formula, p.u) || depends_on(formula, p.v) || depends_on(formula, polar_angle());
}

Expr constant_formula(formula::Scope& scope, const Entry& entry) {
  Expr value = scope.formula(entry);
  if (depends_on_position(value))
    entry.fail(fmt::format("'{}' may depend on the parameters, but not on the coordinates", entry.key()));
  return value;
}

/// The radial and the vertical coordinate, with Greek letters written out.
std::array<std::string, 2> read_coordinates(const Entry& root) {
  const Entry& entry = root.at("coordinates");
  std::vector<std::string> names = entry.strings();
  for (std::string& name : names) name = spell_out_greek(name);
  if (names.size() == 4)
    std::erase_if(names, [](const std::string& name) { return name == "t" || name == "phi"; });
  const std::vector<std::vector<std::string>> known{{"r", "theta"}, {"rho", "z"}, {"x", "y"}};
  if (std::ranges::find(known, names) == known.end())
    entry.fail(
        R"(the coordinates of a metric are ["r", "theta"], ["rho", "z"] or ["x", "y"]; others can be named in [define])");
  for (const char* key : {"kappa2", "spheroidal"}) {
    if (const Entry* stray = root.find(key); stray != nullptr && names[0] != "rho")
      stray->fail_at_key(fmt::format(R"('{}' goes with ["rho", "z"] only)", key));
  }
  return {names[0], names[1]};
}

/// The members of [metric] by their usual keys: "g_θθ" is thetatheta, and "φt" is tphi.
std::map<std::string, const Entry*> read_components(const Entry& table,
                                                    const std::vector<std::string>& keys) {
  std::map<std::string, const Entry*> components;
  std::vector<std::string> allowed = keys;
  for (const Entry& member : table.members()) {
    std::string key = formula::common_spelling(member.key());
    if (key.starts_with('g')) key.erase(0, 1);
    if (key == "phit") key = "tphi";
    if (std::ranges::find(keys, key) == keys.end()) continue;
    if (!components.emplace(key, &member).second)
      member.fail_at_key(fmt::format("'{}' is given twice; remove one", key));
    if (key != member.key()) allowed.push_back(member.key());
  }
  table.allow_only(allowed);
  return components;
}

formula::Names coordinate_names(const Entry& root, const std::string& position) {
  const Symbols p;
  const Expr x = 1 / p.u;
  if (position == "r") return {{"r", x}, {"theta", polar_angle()}};
  if (position == "x") return {{"x", x}, {"y", p.v}};
  formula::Names names{{"rho", sqrt(square(x) - kappa2_placeholder()) * sqrt(p.s)}, {"z", x * p.v}};
  if (const Entry* spheroidal = root.find("spheroidal")) {
    const std::vector<Entry>& items = spheroidal->items(2, "of the radial and the angular coordinate");
    const std::vector<std::string> chosen = formula::read_names(*spheroidal);
    for (std::size_t i = 0; i < items.size(); ++i) {
      if (!names.emplace(chosen[i], i == 0 ? x : p.v).second)
        items[i].fail(fmt::format("'{}' is already a coordinate; choose another name", chosen[i]));
    }
  }
  return names;
}

/// The definitions that radiation fluxes ask for. Many metrics have a function of position called a.
std::vector<Spacetime::Derived> derived_columns(const Entry& root, formula::Scope& scope) {
  std::vector<Spacetime::Derived> derived;
  const Entry* definitions = root.find("define");
  if (definitions == nullptr) return derived;
  if (const Entry* spin = definitions->find("a");
      spin != nullptr && !depends_on_position(scope.formula(*spin)))
    derived.push_back({{"a", "M", "spin"}, scope.formula(*spin)});
  if (const Entry* excess = definitions->find("delta_Q")) {
    derived.push_back({conventions::quadrupole_excess(), constant_formula(scope, *excess)});
  }
  return derived;
}

}  // namespace

MetricFile::MetricFile(const formula::FormulaFile& file) {
  const Entry& root = file.root();
  file.allow_only({"coordinates", "inner_radius", "kappa2", "spheroidal", "metric", "field", "section",
                   "plunge", "escape"});
  const auto [position, height] = read_coordinates(root);
  const bool cylindrical = position == "rho";
  named_x_y = position == "x";
  if (named_x_y) file.reserve({"ydot"});
  file.reserve(reserved_names({"Lz", position + "dot", position + "_lo", position + "_hi", "z", "phi",
                               "omega_r", "omega_theta", "omega_phi", "mass_ratio", "Edot", "Ldot", "mu2",
                               "outcome", "entered", "left"}));
  const Entry& table = root.at("metric");
  const std::vector<std::string> keys{"tt", "tphi", "phiphi", position + position, height + height};
  for (const Entry& member : table.members()) {
    if (member.key() == "inner_radius") static_cast<void>(root.at(member.key()));  // says where it belongs
  }
  const std::map<std::string, const Entry*> components = read_components(table, keys);
  formula::Scope scope(file, coordinate_names(root, position));

  const Entry* focus = root.find("kappa2");
  if (cylindrical) kappa2 = focus != nullptr ? constant_formula(scope, *focus) : 0;
  const Entry* definitions = root.find("define");
  const bool is_misplaced = definitions != nullptr && definitions->find("inner_radius") != nullptr;
  if (root.find("inner_radius") != nullptr || (focus == nullptr && is_misplaced)) {
    inner_radius = constant_formula(scope, root.at("inner_radius"));
  } else if (focus == nullptr && root.find("plunge") != nullptr) {
    has_inner_radius = false;
  } else if (focus == nullptr) {
    root.at("coordinates")
        .fail_at_key(
            R"(the file lacks 'inner_radius', where an orbit has plunged; below this line add one such )"
            R"(as inner_radius = ")" +
            std::string(named_x_y ? "1" : "2") + R"(" for the horizon, or "0" if there is none)");
  }

  const auto of_place = [&](const Entry& entry) {
    return substitute(Exprs{without_polar_angle(scope.formula(entry))},
                      {{kappa2_placeholder(), kappa2.value_or(0)}})[0];
  };
  const auto component = [&](const std::string& key) {
    if (key == "tphi" && !components.contains(key)) return Expr(0);
    return of_place(components.contains(key) ? *components.at(key) : table.at(key));
  };
  tt = component(keys[0]);
  tphi = component(keys[1]);
  phiphi = component(keys[2]);
  radial = component(keys[3]);
  vertical = component(keys[4]) * (named_x_y ? Symbols().s : Expr(1));
  derived = derived_columns(root, scope);
  exits = read_exits(file, {Symbols().u, Symbols().v}, of_place);

  if (const Entry* potential = root.find("field")) {
    file.reserve({"charge"});
    potential->allow_only({"t", "phi"});
    if (potential->members().empty())
      potential->fail_at_key("[field] needs the four-potential: A_t as 't', A_phi as 'phi', or both");
    field.emplace();
    for (const Entry& entry : potential->members())
      (entry.key() == "t" ? field->t : field->phi) = of_place(entry);
  }
  if (const Entry* section = root.find("section")) {
    section->allow_only({"level"});
    const Expr level = constant_formula(scope, section->at("level"));
    (cylindrical ? level_z : level_v) = height == "theta" ? sin(std::numbers::pi / 2 - level) : level;
    // The sine would hide an angle in degrees.
    if (height == "theta") level_range = level * (std::numbers::pi - level);
    if (height == "y") level_range = 1 - square(level);
    if (cylindrical) level_range = 1 + square(level);
  }
}

}  // namespace kamscan::user_models
