#include "physics/spacetime/spacetime.hpp"

namespace kamscan {

Spacetime for_light(Spacetime spacetime) {
  spacetime.metric.alpha_w = spacetime.without_charge(spacetime.metric.alpha_w);
  spacetime.metric.plain_w = spacetime.without_charge(spacetime.metric.plain_w);
  if (spacetime.particle.is_charged()) spacetime.parameters.pop_back();
  spacetime.particle = {.mass2 = 0};
  spacetime.hints.expanded.reset();
  if (spacetime.extra_form) {
    spacetime.extra_form->domain_error = [first = spacetime.parameters.size()](Parameters /*values*/) {
      return DomainError{
          first,
          "these quantities describe a bound orbit of a massive particle; give a ray of light by Lz and r"};
    };
  }
  return spacetime;
}

}  // namespace kamscan
