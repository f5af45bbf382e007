#pragma once

#include <optional>

#include "physics/spacetime/spacetime.hpp"

namespace kamscan::user_models {

/// The spacetime's alpha_w and g with their polynomials multiplied out in u and z = s u^2, which leaves most
/// of the arithmetic to coefficients that are computed once for each orbit. Nothing if they depend on v in
/// another way than through v^2, or if a denominator would lose its digits.
std::optional<Hints::Expanded> multiplied_out(const Spacetime& spacetime);

}  // namespace kamscan::user_models
