#pragma once

#include <complex>
#include <functional>

#include "methods/melnikov/homoclinic_orbit.hpp"

namespace kamscan::melnikov {

/// M(phase) = Re sum of harmonics[n] exp(i n phase). On the orbit, cos(theta) = sin(inclination) sin(psi),
/// and the phase is psi at the apoapsis.
struct MelnikovFunction {
  std::vector<std::complex<double>> harmonics;
  /// An estimate for every value.
  double error = kernel::not_measured;

  [[nodiscard]] double operator()(double phase) const;
  [[nodiscard]] double slope(double phase) const;
  /// The largest absolute value.
  [[nodiscard]] double amplitude() const;
  /// The phases in [0, 2 pi) at which it goes from clearly one sign to clearly the other.
  [[nodiscard]] std::vector<double> zeros() const;
};

/// The change of the squared angular momentum I along a homoclinic orbit, to first order in one parameter:
/// M = integral of {I, dH/d parameter} d tau, between upward crossings of the equator far along the circular
/// orbit.
class MelnikovIntegral {
 public:
  MelnikovIntegral(const Spacetime& spacetime, const Dynamics& dynamics, std::size_t parameter);

  /// `parameters` are those of the dynamics, among which Lz must be below the orbit's angular momentum.
  [[nodiscard]] MelnikovFunction operator()(Parameters parameters, const SphericalMotion& motion,
                                            const HomoclinicOrbit& orbit) const;

 private:
  struct Attempt {
    MelnikovFunction function;
    /// The part of its error that a shorter step would reduce.
    double step_error = 0;
  };
  [[nodiscard]] Attempt with_step(Parameters parameters, const HomoclinicOrbit& orbit,
                                  const std::vector<std::array<double, 2>>& path, double step) const;

  /// From the parameters, C, u, u' and psi: the derivative of I' by the parameter.
  symbolic::Tape torque_;
  bool depends_on_direction_;
};

}  // namespace kamscan::melnikov
