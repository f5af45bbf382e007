#include "user_models/metric_file.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "formula/scope.hpp"
#include "models/conventions.hpp"
#include "user_models/names.hpp"

namespace kamscan::user_models {
namespace {

using formula::Entry;
using symbolic::Op;

Expr polar_angle() { return Expr::variable("@theta"); }
Expr kappa2_placeholder() { return Expr::variable("@kappa2"); }

/// Sines and cosines of whole multiples of theta become Chebyshev's polynomials in v.
Expr without_polar_angle(const Expr& formula) {
  constexpr double highest_multiple = 64;
  const Particle p;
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
  const Particle p;
  return depends_on(formula, p.u) || depends_on(formula, p.v) || depends_on(formula, polar_angle());
}

Expr constant_formula(formula::Scope& scope, const Entry& entry) {
  Expr value = scope.formula(entry);
  if (depends_on_position(value))
    entry.fail(fmt::format("'{}' may depend on the parameters, but not on the coordinates", entry.key()));
  return value;
}

bool has_cylindrical_coordinates(const Entry& root) {
  const Entry& entry = root.at("coordinates");
  const std::vector<std::string> names = entry.strings();
  if (names == std::vector<std::string>{"rho", "z"}) return true;
  if (names != std::vector<std::string>{"r", "theta"})
    entry.fail(
        R"(the coordinates of a metric are ["r", "theta"] or ["rho", "z"]; others can be named in [define])");
  for (const char* key : {"kappa2", "spheroidal"}) {
    if (const Entry* stray = root.find(key))
      stray->fail_at_key(fmt::format(R"('{}' goes with ["rho", "z"] only)", key));
  }
  return false;
}

formula::Names coordinate_names(const Entry& root, bool cylindrical) {
  const Particle p;
  const Expr x = 1 / p.u;
  if (!cylindrical) return {{"r", x}, {"theta", polar_angle()}};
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
  file.allow_only({"coordinates", "inner_radius", "kappa2", "spheroidal", "metric"});
  const bool cylindrical = has_cylindrical_coordinates(root);
  const std::string position = cylindrical ? "rho" : "r";
  file.reserve(reserved_names({"Lz", position + "dot", position + "_lo", position + "_hi", "z", "phi",
                               "omega_r", "omega_theta", "omega_phi", "mass_ratio", "Edot", "Ldot", "mu2",
                               "outcome", "entered", "left"}));
  const Entry& components = root.at("metric");
  const std::vector<std::string> keys{"tt", "tphi", "phiphi", position + position,
                                      cylindrical ? "zz" : "thetatheta"};
  for (const Entry& member : components.members()) {
    if (member.key() == "inner_radius") static_cast<void>(root.at(member.key()));  // says where it belongs
  }
  components.allow_only(keys);
  formula::Scope scope(file, coordinate_names(root, cylindrical));

  const Entry* focus = root.find("kappa2");
  if (cylindrical) kappa2 = focus != nullptr ? constant_formula(scope, *focus) : 0;
  if (focus == nullptr || root.find("inner_radius") != nullptr) {
    const Entry* definitions = root.find("define");
    if (root.find("inner_radius") == nullptr &&
        (definitions == nullptr || definitions->find("inner_radius") == nullptr)) {
      root.at("coordinates")
          .fail_at_key(
              R"(the file lacks 'inner_radius', where an orbit has plunged; below this line add one such )"
              R"(as inner_radius = "2" for the horizon, or "0" if there is none)");
    }
    inner_radius = constant_formula(scope, root.at("inner_radius"));
  }

  const auto component = [&](const std::string& key) {
    if (key == "tphi" && components.find(key) == nullptr) return Expr(0);
    const Expr value = scope.formula(components.at(key));
    return substitute(Exprs{without_polar_angle(value)}, {{kappa2_placeholder(), kappa2.value_or(0)}})[0];
  };
  tt = component(keys[0]);
  tphi = component(keys[1]);
  phiphi = component(keys[2]);
  radial = component(keys[3]);
  vertical = component(keys[4]);
  derived = derived_columns(root, scope);
}

}  // namespace kamscan::user_models
