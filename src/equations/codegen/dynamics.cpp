#include "equations/codegen/dynamics.hpp"

#include <algorithm>
#include <stdexcept>

#include "base/lists.hpp"

namespace kamscan {

Exprs Dynamics::variables() const { return chained(chained(positions, velocities), first_order); }

Exprs Dynamics::flow() const { return chained(chained(velocities, accelerations), first_order_rates); }

Exprs Dynamics::extra_values() const {
  Exprs values;
  for (const Extra& extra : extras) values.push_back(extra.value);
  return values;
}

std::size_t Dynamics::index_of(const Expr& variable) const {
  const Exprs all = variables();
  const auto found = std::ranges::find(all, variable.node(), &Expr::node);
  if (found == all.end()) throw std::logic_error("the equations have no variable " + variable.node()->name);
  return found - all.begin();
}

std::size_t Dynamics::extra_index(std::string_view name) const {
  const auto found = std::ranges::find(extras, name, &Extra::name);
  if (found == extras.end()) throw std::logic_error("the equations have no output " + std::string(name));
  return found - extras.begin();
}

void Dynamics::add_first_order(const Expr& variable, const Expr& rate, const Expr& scale) {
  first_order.push_back(variable);
  first_order_rates.push_back(rate);
  first_order_scales.push_back(scale);
}

Expr& Dynamics::rate_of(const Expr& variable) {
  return first_order_rates.at(index_of(variable) - 2 * positions.size());
}

}  // namespace kamscan
