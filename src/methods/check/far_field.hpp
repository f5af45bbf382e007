#pragma once

#include "equations/symbolic/tape.hpp"
#include "methods/check/line_element.hpp"

namespace kamscan::check {

/// What a metric tends to far away. Numbers keep only the digits that are right.
struct FarField {
  /// The first way in which it fails to become flat space in the usual t and phi; empty if it does.
  std::string fault;
  /// From g_tt = -1 + 2 M/R and g_tphi = -2 J sin^2(theta)/R, with the areal radius R. The spin is J/M.
  double mass = kernel::not_measured;
  double spin = kernel::not_measured;
};

class FarFieldFormulas {
 public:
  explicit FarFieldFormulas(const LineElement& element);

  /// Assumes no unit of length, and no particular radial coordinate.
  [[nodiscard]] FarField operator()(Parameters parameters, double inner_x) const;

 private:
  symbolic::Tape estimates_;
};

}  // namespace kamscan::check
