#pragma once

#include <fmt/format.h>

#include "physics/spacetime/spacetime.hpp"

namespace kamscan {

/// Declares disc_mass and disc_radius.
inline void give_disc_parameters(Spacetime& disc, const std::string& meaning_of_radius) {
  disc.parameters = {{"disc_mass", "M", "mass of the disc"}, {"disc_radius", "M", meaning_of_radius}};
  disc.domain.check = [](Parameters values) -> std::optional<DomainError> {
    if (!(values[0] >= 0)) return DomainError{0, fmt::format("disc_mass = {} is negative", values[0])};
    if (values[1] > 0) return {};
    return DomainError{
        1, fmt::format("disc_radius = {} is not positive; it is a Weyl radius, which is 0 on the horizon",
                       values[1])};
  };
}

}  // namespace kamscan
