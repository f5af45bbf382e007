#pragma once

#include <optional>
#include <vector>

#include "equations/symbolic/tape.hpp"
#include "physics/spacetime/spacetime.hpp"

namespace kamscan::melnikov {

/// The orbit of a spherical metric that leaves an unstable circular orbit and returns to it, in the variables
/// of geodesic_equations.cpp.
struct HomoclinicOrbit {
  double circular_u = 0;
  double apoapsis_u = 0;
  /// The squared angular momentum, 2 C.
  double momentum2 = 0;
  /// At which neighbours leave the circular orbit, in the time lambda.
  double rate = 0;
};

/// Radial motion in a metric that is spherical for the parameters given. Those are Dynamics::parameters.
class SphericalMotion {
 public:
  SphericalMotion(const Spacetime& spacetime, const Dynamics& dynamics);

  /// Whether the angular momentum is kept, and the radial motion is free of the polar one.
  [[nodiscard]] bool is_spherical(Parameters parameters) const;
  /// The outermost one of this energy, if it has one.
  [[nodiscard]] std::optional<HomoclinicOrbit> homoclinic_orbit(Parameters parameters) const;
  /// u and u' at the times 0, step, 2 step, ... after the apoapsis, until the orbit has settled on the
  /// circular one. Empty if that takes too many steps.
  [[nodiscard]] std::vector<std::array<double, 2>> path(Parameters parameters, const HomoclinicOrbit& orbit,
                                                        double step) const;

 private:
  /// From the parameters: the inner x.
  symbolic::Tape inner_;
  /// From the parameters and u: the squared angular momentum with which u is a turning point, and its slope.
  symbolic::Tape turning_;
  /// From the parameters, C and u: u'' and its slope.
  symbolic::Tape radial_;
  /// From the parameters, u and v: what vanishes in a spherical metric.
  symbolic::Tape asymmetry_;
};

}  // namespace kamscan::melnikov
