#include "physics/from_file/rewriting_check.hpp"

#include <array>
#include <cmath>

#include "base/lists.hpp"
#include "equations/symbolic/derivative.hpp"
#include "physics/from_file/probe_places.hpp"

namespace kamscan::user_models {
namespace {

/// Of the outputs for one function: its value, its two slopes and its three second derivatives.
constexpr std::array<std::size_t, 6> derivative_orders{0, 1, 1, 2, 2, 2};
/// The error that is allowed, in bounds on the rounding of the typed form. A bound is some 1e-15 of a simple
/// function. Second derivatives move deviation vectors, but no orbit.
constexpr std::array<double, 3> allowed_roundings{1e3, 1e3, 1e5};
constexpr std::size_t alpha_output = 0;
constexpr std::size_t g_output = derivative_orders.size();

/// Derivatives are by log(u) and v, so that they compare with the value at any scale.
symbolic::Tape derivative_tape(const Spacetime& spacetime) {
  const Symbols p;
  const Exprs place{p.u, p.v};
  const auto by_u = [&](const Exprs& formulas) {
    return directional_derivative(formulas, place, Exprs{p.u, 0});
  };
  const auto by_v = [&](const Exprs& formulas) {
    return directional_derivative(formulas, place, Exprs{0, 1});
  };
  const Exprs functions{spacetime.metric.alpha, spacetime.metric.g, spacetime.metric.alpha_w,
                        spacetime.metric.cross_term};
  const Exprs radial = by_u(functions);
  const Exprs vertical = by_v(functions);
  const std::array all{functions, radial, vertical, by_u(radial), by_v(radial), by_v(vertical)};
  Exprs outputs;
  for (std::size_t i = 0; i < functions.size(); ++i) {
    for (const Exprs& derivatives : all) outputs.push_back(derivatives[i]);
  }
  return {chained(spacetime.parameter_symbols(), {p.u, p.v, p.energy, p.momentum, p.mass2}), outputs};
}

/// A derivative may also be as far off as those of lower order, beside which it acts.
std::vector<double> allowed_errors(const std::vector<symbolic::Tape::Precise>& outputs) {
  std::vector<double> allowed;
  for (std::size_t first = 0; first < outputs.size(); first += derivative_orders.size()) {
    for (const std::size_t order : derivative_orders) {
      long double rounding = 0;
      for (std::size_t k = 0; k < derivative_orders.size() && derivative_orders[k] <= order; ++k)
        rounding += outputs[first + k].rounding;
      allowed.push_back(static_cast<double>(allowed_roundings[order] * rounding));
    }
  }
  return allowed;
}

}  // namespace

RewritingCheck::RewritingCheck(const Spacetime& typed, const std::vector<std::vector<double>>& parameter_sets)
    : typed_(derivative_tape(typed)) {
  const ProbePlaces places(typed);
  for (const std::vector<double>& parameters : parameter_sets) {
    for (const auto [x, v] : places(parameters)) {
      // With this Lz, the terms of the potential are of one size.
      Probe probe{chained(parameters, {1 / x, v, 0.97, 0.4 * x, typed.particle.mass2.coefficient()}), {}, {}};
      const std::vector<symbolic::Tape::Precise> outputs = typed_.precisely(probe.inputs);
      if (!(outputs[alpha_output].value > 0 && outputs[g_output].value > 0)) continue;  // no orbit comes here
      for (const auto& output : outputs) probe.expected.push_back(static_cast<double>(output.value));
      probe.allowed = allowed_errors(outputs);
      probes_.push_back(std::move(probe));
    }
  }
}

bool RewritingCheck::passes(const Spacetime& rewritten) const {
  const symbolic::Tape tape = derivative_tape(rewritten);
  for (const Probe& probe : probes_) {
    const std::vector<double> found = tape(probe.inputs);
    for (std::size_t k = 0; k < found.size(); ++k) {
      if (std::abs(found[k] - probe.expected[k]) <= probe.allowed[k]) continue;
      // Where the typed form overflows, or has no value, it is no better.
      if (std::abs(typed_(probe.inputs)[k] - probe.expected[k]) <= probe.allowed[k]) return false;
    }
  }
  return true;
}

}  // namespace kamscan::user_models
