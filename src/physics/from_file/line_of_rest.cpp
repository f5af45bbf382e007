#include "physics/from_file/line_of_rest.hpp"

#include <array>
#include <cmath>

#include "base/lists.hpp"
#include "equations/symbolic/derivative.hpp"

namespace kamscan::user_models {

LineOfRest::LineOfRest(const HamiltonianFile& system) : parameter_count_(system.parameters.size()) {
  if (!system.section || system.section->fixed >= system.freedoms()) return;
  const std::size_t fixed = system.section->fixed;
  const Expr& along = system.variables[system.conjugate(system.position())];
  const Expr& across = system.variables[system.conjugate(fixed)];
  const Expr energy =
      substitute(Exprs{system.hamiltonian}, {{system.variables[fixed], system.section->level}})[0];
  const Expr by_along = derivative(energy, along);
  const Expr by_across = derivative(energy, across);
  if (substitute(Exprs{by_along}, {{along, 0}})[0].is_zero()) return;
  energy_.emplace(chained(system.parameters, {system.variables[system.position()], along, across}),
                  Exprs{energy, by_along, by_across, derivative(by_along, along),
                        derivative(by_along, across), derivative(by_across, across)});
}

// Newton's method, whose step is halved until H falls. A quadratic H needs one step.
double LineOfRest::momentum(Parameters parameters, double position) const {
  if (!energy_) return 0;
  const Parameters own = parameters.first(parameter_count_);
  std::vector<double> inputs = chained({own.begin(), own.end()}, std::vector{position, 0.0, 0.0});
  std::array<double, 2> momenta{};
  std::array<double, 2> step{};
  double least = kernel::infinity;
  for (int round = 0; round < 100; ++round) {
    const std::span<double> trial = std::span(inputs).last(2);
    for (const std::size_t k : {0, 1}) trial[k] = momenta[k] + step[k];
    std::array<double, 6> values{};
    energy_->evaluate(inputs, values);
    const auto [energy, by_along, by_across, along2, mixed, across2] = values;
    if (round > 0 && !(energy <= least)) {
      step = {step[0] / 2, step[1] / 2};
    } else {
      const double determinant = along2 * across2 - mixed * mixed;
      if (!(along2 > 0 && determinant > 0)) return 0;
      least = energy;
      momenta = {trial[0], trial[1]};
      step = {(mixed * by_across - across2 * by_along) / determinant,
              (mixed * by_along - along2 * by_across) / determinant};
    }
    if (std::hypot(step[0], step[1]) <= 1e-12 * std::hypot(momenta[0], momenta[1])) return momenta[0];
  }
  return 0;
}

}  // namespace kamscan::user_models
