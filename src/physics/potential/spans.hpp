#pragma once

#include <functional>

#include "physics/potential/effective_potential.hpp"

namespace kamscan::potential {

/// A piece of the equator on which a condition holds.
struct Span {
  struct End {
    /// The last place at which the condition holds.
    double position = 0;
    /// A place just beyond, where it does not; none at the end of the line.
    std::optional<double> beyond;
  };
  End inner;
  End outer;
};

/// The pieces that hold a place of `line`, from the inside out.
std::vector<Span> spans_where(const EffectivePotential& effective, const std::vector<Equator>& line,
                              const std::function<bool(const Equator&)>& holds);

}  // namespace kamscan::potential
