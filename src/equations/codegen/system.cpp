#include "equations/codegen/system.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <stdexcept>
#include <unordered_set>

#include "base/lists.hpp"
#include "equations/codegen/tangent.hpp"
#include "equations/symbolic/derivative.hpp"
#include "kernels/math/scalar.hpp"

namespace kamscan::codegen {
namespace {

using symbolic::Node;
using Replacements = std::vector<std::pair<Expr, Expr>>;

Exprs numbered_symbols(const std::string& stem, int count) {
  Exprs symbols;
  for (int i = 0; i < count; ++i) symbols.push_back(Expr::variable(fmt::format("@{}{}", stem, i)));
  return symbols;
}

/// The flow at a state whose rates are already known.
struct Flow {
  Exprs variables;
  Exprs direction;
  Expr climb;

  [[nodiscard]] Expr of(const Expr& formula) const {
    return directional_derivative(Exprs{formula}, variables, direction)[0];
  }
};

Function surface_function(const std::string& name, const std::vector<Surface>& surfaces) {
  Function function{name, "Surface<T>", {}};
  for (std::size_t k = 0; k < surfaces.size(); ++k) {
    const std::string out = fmt::format("out[{}].", k);
    const Surface& surface = surfaces[k];
    append(function.assignments, {{out + "distance", surface.distance},
                                  {out + "speed", surface.speed},
                                  {out + "bend", surface.bend},
                                  {out + "rounding", surface.rounding}});
    append(function.assignments, into_array(out + "deviation", {surface.deviation[0], surface.deviation[1]}));
  }
  return function;
}

/// Adds the functions that every step calls.
void add_surfaces(System& system, const Flow& flow, const std::vector<Exprs>& deviations) {
  const Dynamics& dynamics = system.dynamics;
  const auto add = [&](const std::string& name, const Exprs& distances) {
    std::vector<Surface> surfaces;
    for (const Expr& distance : distances)
      surfaces.push_back(
          surface_of(distance, dynamics, flow.direction, deviations, system.variant.single ? 5e-7 : 1e-15));
    // No step is aimed at the others, nor does a vector cross them.
    if (name != "kinks") {
      for (Surface& surface : surfaces) surface.bend = surface.deviation[0] = surface.deviation[1] = 0;
    }
    if (!surfaces.empty()) system.functions.push_back(surface_function(name, surfaces));
    return surfaces;
  };
  system.kinks = add("kinks", dynamics.kinks);
  add("poles", dynamics.poles);
  if (dynamics.horizon) add("horizon", {*dynamics.horizon});
}

std::vector<Assignment> event_formulas(const System& system, const Dynamics& dynamics, const Flow& flow) {
  const bool climb_needs_rates = std::any_of(system.rate_symbols.begin(), system.rate_symbols.end(),
                                             [&](const Expr& rate) { return depends_on(flow.climb, rate); });
  std::vector<Assignment> event_values{{"out.height", dynamics.height},
                                       {"out.climb", flow.climb},
                                       {"out.bend", climb_needs_rates ? dynamics.bend : flow.of(flow.climb)},
                                       {"out.inward", dynamics.inward}};
  append(event_values, into_array("out.margin", {dynamics.plunge_margin, dynamics.escape_margin,
                                                 dynamics.singular_margin, dynamics.spacelike_margin}));
  append(event_values, into_array("out.scale", dynamics.first_order_scales));

  Replacements known_rates;
  for (std::size_t i = 0; i < system.rates.size(); ++i) {
    if (system.rates[i].node()->left) known_rates.emplace_back(system.rates[i], system.rate_symbols[i]);
  }
  for (Assignment& assignment : event_values)
    assignment.value = substitute(Exprs{assignment.value}, known_rates)[0];
  return event_values;
}

std::vector<Assignment> observe_formulas(const System& system, const Dynamics& dynamics, const Flow& flow) {
  const kernel::Shape& shape = system.shape;
  // A Taylor step over what is left of the way to the section.
  const Expr delay = -dynamics.height / flow.climb;
  Replacements landed;
  for (int i = 0; i < shape.variables(); ++i) {
    Expr value = flow.variables[i] + delay * flow.direction[i];
    if (i < shape.pairs) value += square(delay) * system.rate_symbols[i] / 2;
    landed.emplace_back(flow.variables[i],
                        flow.variables[i].node() == dynamics.height.node() ? Expr(0) : value);
  }

  const Expr separation = dynamics.separation.value_or(kernel::not_measured);
  std::vector<Assignment> observe{{"out.turn", dynamics.turn},
                                  {"out.separation", substitute(Exprs{separation}, landed)[0]},
                                  {"out.drift", abs(substitute(Exprs{dynamics.drift}, landed)[0])}};
  Exprs clocks;
  for (int i = 0; i < shape.clocks; ++i) {
    clocks.push_back(system.state[shape.first_clock() + i] +
                     delay * system.rate_symbols[shape.first_clock_rate() + i]);
  }
  append(observe, into_array("out.clock", clocks));
  append(observe, into_array("out.point", substitute(dynamics.point, landed)));
  append(observe, into_array("out.winding", substitute(dynamics.winding, landed)));
  append(observe, into_array("out.extra", substitute(dynamics.extra_values(), landed)));

  const Exprs& measured = dynamics.measured.empty() ? dynamics.point : dynamics.measured;
  const Exprs placeholder = numbered_symbols("along", shape.variables());
  const Exprs linearised = substitute(directional_derivative(measured, flow.variables, placeholder), landed);
  for (int vector = 0; vector < shape.vectors; ++vector) {
    // The part along the flow is taken out, which leaves the vector in the section.
    const auto deviation =
        std::span(system.state).subspan((1 + vector) * flow.variables.size(), flow.variables.size());
    const Expr lead =
        directional_derivative(Exprs{dynamics.height}, flow.variables, deviation)[0] / flow.climb;
    Replacements projected;
    for (int i = 0; i < shape.variables(); ++i) {
      projected.emplace_back(placeholder[i], deviation[i] - lead * flow.direction[i]);
    }
    append(observe, into_array(fmt::format("out.deviation[{}]", vector), substitute(linearised, projected)));
  }
  return observe;
}

/// Appends the largest subexpressions of `roots` that depend on parameters alone.
void collect_constants(const Exprs& roots, const Exprs& parameters, Exprs& constants) {
  std::unordered_set<const Node*> fixed{nullptr, Expr(1).node().get()};
  for (const Expr& parameter : parameters) fixed.insert(parameter.node().get());
  const auto collect = [&](const symbolic::NodePtr& node) {
    if (!node || node->op == symbolic::Op::one || !fixed.contains(node.get())) return;
    const auto same = [&](const Expr& constant) { return constant.node() == node; };
    if (std::none_of(constants.begin(), constants.end(), same)) constants.emplace_back(1, node);
  };
  for (const symbolic::NodePtr& node : topological_order(roots)) {
    if (!node->left) continue;
    if (fixed.contains(node->left.get()) && fixed.contains(node->right.get())) {
      fixed.insert(node.get());
    } else {
      collect(node->left);
      collect(node->right);
    }
  }
  for (const Expr& root : roots) collect(root.node());
}

Exprs values_of(const std::vector<Assignment>& assignments) {
  Exprs values;
  for (const Assignment& assignment : assignments) values.push_back(assignment.value);
  return values;
}

}  // namespace

std::vector<Assignment> into_array(const std::string& name, const Exprs& values) {
  std::vector<Assignment> assignments;
  for (const Expr& value : values)
    assignments.push_back({fmt::format("{}[{}]", name, assignments.size()), value});
  return assignments;
}

System::System(Dynamics of_model, Variant of_variant)
    : dynamics(std::move(of_model)), variant(of_variant), parameters(dynamics.parameters) {
  const auto count = [](const Exprs& formulas) { return static_cast<int>(formulas.size()); };
  shape = {.pairs = count(dynamics.positions),
           .first_order = count(dynamics.first_order),
           .clocks = count(dynamics.clock_rates),
           .vectors = variant.vectors,
           .dimensions = count(dynamics.point),
           .measured = count(dynamics.measured.empty() ? dynamics.point : dynamics.measured),
           .extras = count(dynamics.extra_values()),
           .kinks = count(dynamics.kinks),
           .poles = count(dynamics.poles),
           .remainders = variant.single ? count(dynamics.clock_rates) : 0,
           .has_horizon = dynamics.horizon.has_value(),
           .checks_escape = dynamics.checks_escape};
  if (shape.variables() > kernel::most_variables || shape.dimensions > kernel::most_dimensions ||
      shape.measured > kernel::most_measured || shape.extras > kernel::most_extras) {
    throw std::logic_error("the dynamics exceed the sizes in kernels/shape.hpp");
  }
  append(parameters, {Limits::inner_margin_symbol(), Limits::escape_radius_symbol()});

  const Exprs sides = numbered_symbols("side", shape.kinks);
  dynamics = on_sides(std::move(dynamics), sides);
  Flow flow{dynamics.variables(), dynamics.velocities, {}};
  const Exprs forces = chained(dynamics.accelerations, dynamics.first_order_rates);
  std::vector<Exprs> deviations;
  state = flow.variables;
  for (int vector = 0; vector < shape.vectors; ++vector) {
    deviations.push_back(numbered_symbols(fmt::format("deviation{}_", vector), shape.variables()));
    append(state, deviations.back());
  }
  append(state, numbered_symbols("clock", shape.clocks + shape.remainders));
  append(state, sides);
  rates = forces;
  append(rates, cheapest_tangents(forces, flow.variables, dynamics.shared_subexpressions, deviations));
  append(rates, dynamics.clock_rates);
  rate_symbols = numbered_symbols("rate", shape.rate_size());

  flow.direction.insert(flow.direction.end(), rate_symbols.begin(), rate_symbols.begin() + shape.forces());
  flow.climb = flow.of(dynamics.height);
  event_values = event_formulas(*this, dynamics, flow);
  observe = observe_formulas(*this, dynamics, flow);

  collect_constants(rates, parameters, constants);
  collect_constants(values_of(event_values), parameters, constants);
  add_surfaces(*this, flow, deviations);
  for (const Function& hot : functions) collect_constants(values_of(hot.assignments), parameters, constants);
  shape.hot_constants = count(constants);
  if (shape.kinks > 0) functions.push_back({"drift", "T", into_array("out", {dynamics.drift})});
  if (shape.checks_escape)
    functions.push_back({"relative_drift", "T", into_array("out", {relative_drift(dynamics)})});
  for (const Function& any : functions) collect_constants(values_of(any.assignments), parameters, constants);
  collect_constants(values_of(observe), parameters, constants);
  collect_constants(dynamics.extra_values(), parameters, constants);
  shape.constants = count(constants);
}

}  // namespace kamscan::codegen
