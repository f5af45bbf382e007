#include "equations/codegen/tangent.hpp"

#include <algorithm>

#include "equations/symbolic/derivative.hpp"

namespace kamscan::codegen {
namespace {

Exprs one_sweep_each(const Exprs& forces, const Exprs& variables, const std::vector<Exprs>& deviations) {
  Exprs tangents;
  for (const Exprs& deviation : deviations) {
    const Exprs tangent = directional_derivative(forces, variables, deviation);
    tangents.insert(tangents.end(), tangent.begin(), tangent.end());
  }
  return tangents;
}

/// Pays where the Jacobian is sparse, or serves two vectors. The shared subexpressions count as further
/// variables.
Exprs through_jacobian(const Exprs& forces, Exprs variables, const Exprs& shared_subexpressions,
                       std::vector<Exprs> deviations) {
  for (Exprs& deviation : deviations) {
    const Exprs more = directional_derivative(shared_subexpressions, variables, deviation);
    deviation.insert(deviation.end(), more.begin(), more.end());
  }
  variables.insert(variables.end(), shared_subexpressions.begin(), shared_subexpressions.end());
  Exprs tangents(forces.size() * deviations.size());
  for (std::size_t j = 0; j < variables.size(); ++j) {
    Exprs unit(variables.size());
    unit[j] = 1;
    const Exprs column = directional_derivative(forces, variables, unit);
    for (std::size_t i = 0; i < tangents.size(); ++i) {
      tangents[i] += column[i % forces.size()] * deviations[i / forces.size()][j];
    }
  }
  return tangents;
}

}  // namespace

Exprs cheapest_tangents(const Exprs& forces, const Exprs& variables, const Exprs& shared_subexpressions,
                        const std::vector<Exprs>& deviations) {
  if (deviations.empty()) return {};
  const auto cost = [&](Exprs tangents) {
    tangents.insert(tangents.end(), forces.begin(), forces.end());
    return topological_order(tangents).size();
  };
  const Exprs swept = one_sweep_each(forces, variables, deviations);
  const Exprs multiplied = through_jacobian(forces, variables, shared_subexpressions, deviations);
  return cost(swept) <= cost(multiplied) ? swept : multiplied;
}

}  // namespace kamscan::codegen
