#pragma once

#include <stdexcept>

#include "physics/averaging/series.hpp"

namespace kamscan::averaging {

/// Says why a formula cannot be taken as a Fourier series.
class NotASeries : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Finds the modes of a formula that is a polynomial in sines and cosines of n·θ + phase.
Series expand(const Expr& formula, const Exprs& angles);

}  // namespace kamscan::averaging
