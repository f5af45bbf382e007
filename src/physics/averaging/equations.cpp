#include "physics/averaging/equations.hpp"

#include <fmt/core.h>

#include "equations/symbolic/derivative.hpp"
#include "kamscan/error.hpp"
#include "physics/averaging/normal_form.hpp"

namespace kamscan::averaging {
namespace {

/// The derivation grows as the square of this product.
constexpr std::size_t most_modes_times_variables = 500;

std::set<Mode> modes_of_both(const Field& first, const Field& second) {
  std::set<Mode> modes = modes_of(first);
  modes.merge(modes_of(second));
  return modes;
}

/// ε first + ε² second.
Exprs two_orders(const Model& model, const Field& first, const Field& second) {
  Exprs sums;
  for (std::size_t c = 0; c < first.size(); ++c) {
    Series sum = first[c];
    sum += model.eps * second[c];
    sums.push_back(model.eps * sum.value(model.angles));
  }
  return sums;
}

Exprs with_frequencies(const Model& model, Exprs velocity) {
  for (std::size_t a = 0; a < model.angles.size(); ++a)
    velocity[model.actions.size() + a] += model.frequencies[a];
  return velocity;
}

/// A phase turns at n·ω. Where that vanishes its acceleration ε n·ω′f sets the pace, so a bound on that is
/// added, with a weight that gives a libration at least 25 steps.
Exprs phase_rates_of(const Model& model, const std::set<Mode>& modes, const Field& force) {
  Exprs largest_force(model.actions.size());
  for (std::size_t b = 0; b < largest_force.size(); ++b) {
    for (const auto& [n, y] : force[b].terms())
      largest_force[b] += (is_zero(n) ? 1 : 2) * (abs(y.re) + abs(y.im));
  }
  Exprs rates;
  for (const Mode& n : modes) {
    const Expr detuning = dot(n, model.frequencies.data());
    const Exprs slopes = gradient(detuning, model.actions);
    Expr acceleration;
    for (std::size_t b = 0; b < slopes.size(); ++b) acceleration += abs(slopes[b]) * largest_force[b];
    rates.push_back(sqrt(square(detuning) + 16 * model.eps * acceleration));
  }
  return rates;
}

}  // namespace

Equations::Equations(Model model) : model_(std::move(model)), inputs_(model_.actions) {
  inputs_.insert(inputs_.end(), model_.angles.begin(), model_.angles.end());
  inputs_.push_back(model_.eps);
  for (const formula::Parameter& parameter : model_.file.parameters()) inputs_.push_back(parameter.variable);

  const Exprs no_shift(model_.dimension());
  const std::set<Mode> modes = modes_of_both(model_.first_order, model_.second_order);
  direct_ = make_flow(model_.velocity, no_shift, phase_rates_of(model_, modes, model_.first_order));

  Exprs drift(model_.dimension());
  for (std::size_t b = 0; b < model_.actions.size(); ++b)
    drift[b] = model_.eps * model_.first_order[b].mean();
  adiabatic_ = make_flow(with_frequencies(model_, drift), no_shift, {});

  Exprs outputs = model_.frequencies;
  for (const Expr& rate : directional_derivative(model_.frequencies, model_.actions, drift))
    outputs.push_back(rate);
  frequencies_ = symbolic::Tape(inputs_, outputs);
}

Flow Equations::make_flow(const Exprs& velocity, const Exprs& shift, const Exprs& phase_rates) const {
  return {{inputs_, velocity}, {inputs_, shift}, {inputs_, phase_rates}};
}

const Equations::FullAverage& Equations::full_average() const {
  const std::scoped_lock lock(mutex_);
  if (full_average_) return *full_average_;
  const std::size_t modes = modes_of(model_.first_order).size();
  if (modes * model_.dimension() > most_modes_times_variables) {
    throw InputError(fmt::format(
        "{} has {} modes in [f] and [g], and with {} actions and angles at most {} can be "
        "averaged; drop the weakest, or use --method direct",
        model_.file.origin(), modes, model_.dimension(), most_modes_times_variables / model_.dimension()));
  }
  const NormalForm form(model_, Mode(model_.angles.size()));
  const Exprs shift = two_orders(model_, form.delta1, form.delta2);

  Field without_g2 = form.kept2;
  for (std::size_t c = model_.actions.size(); c < without_g2.size(); ++c) without_g2[c] = {};
  const Exprs order2 = with_frequencies(model_, two_orders(model_, form.kept1, without_g2));
  Exprs order3 = with_frequencies(model_, two_orders(model_, form.kept1, form.kept2));
  const Exprs f3 = third_order_drift(model_, form);
  for (std::size_t b = 0; b < f3.size(); ++b) order3[b] += pow(model_.eps, 3) * f3[b];

  std::set<Mode> resonances;
  for (const Mode& n : modes_of_both(form.delta1, form.delta2)) resonances.insert(primitive(n));
  return full_average_.emplace(FullAverage{
      make_flow(order2, shift, {}), make_flow(order3, shift, {}), {resonances.begin(), resonances.end()}});
}

const Flow& Equations::outer(int order) const {
  return order == 2 ? full_average().order2 : full_average().order3;
}

const Flow& Equations::inner(const Mode& resonance) const {
  const std::scoped_lock lock(mutex_);
  if (const auto known = inner_.find(resonance); known != inner_.end()) return known->second;
  const NormalForm form(model_, resonance);
  // Harmonics that arise only at second order are weak, and set the step only if there are no others.
  std::set<Mode> modes = modes_of(form.kept1);
  if (modes.empty()) modes = modes_of(form.kept2);
  modes.insert(resonance);
  return inner_[resonance] = make_flow(with_frequencies(model_, two_orders(model_, form.kept1, form.kept2)),
                                       two_orders(model_, form.delta1, form.delta2),
                                       phase_rates_of(model_, modes, form.kept1));
}

}  // namespace kamscan::averaging
