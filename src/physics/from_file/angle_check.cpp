#include "physics/from_file/angle_check.hpp"

#include <fmt/core.h>

#include <cmath>

#include "base/lists.hpp"

namespace kamscan::user_models {

AngleCheck::AngleCheck(const HamiltonianFile& system)
    : parameter_count_(system.parameters.size()),
      names_(system.names),
      is_angle_(system.is_angle),
      energy_(chained(system.parameters, system.variables), Exprs{system.at_time(system.hamiltonian, 0.37)}) {
}

std::optional<std::string> AngleCheck::operator()(Parameters values) const {
  const Parameters own = values.first(parameter_count_);
  for (std::size_t angle = 0; angle < names_.size(); ++angle) {
    if (!is_angle_[angle]) continue;
    // At a few points of no significance.
    for (const double size : {0.037, 0.41, 2.9}) {
      std::vector<double> inputs(own.begin(), own.end());
      for (std::size_t i = 0; i < names_.size(); ++i) inputs.push_back(size * std::sqrt(i + 2));
      const double before = energy_(inputs)[0];
      inputs[own.size() + angle] += kernel::two_pi;
      if (std::abs(energy_(inputs)[0] - before) > 1e-9 * (1 + std::abs(before)))
        return fmt::format("the hamiltonian changes when {} gains 2 pi, so that is not an angle",
                           names_[angle]);
    }
  }
  return {};
}

}  // namespace kamscan::user_models
