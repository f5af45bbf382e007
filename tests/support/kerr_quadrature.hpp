#pragma once

#include <cmath>
#include <numbers>

namespace kamscan::testing {

/// A bound Kerr geodesic by the textbook route, which shares nothing with the product: bisection on the
/// radial potential for the turning points, and the midpoint rule over each libration for the frequencies.
struct KerrQuadrature {
  using Real = long double;
  Real a = 0, energy = 0, momentum = 0, carter = 0;
  Real omega_r = 0, omega_theta = 0, omega_phi = 0;

  /// From the integrals, and any radius between the turning points.
  KerrQuadrature(Real spin, Real e, Real lz, Real q, Real r_inside)
      : a(spin), energy(e), momentum(lz), carter(q) {
    const Real r1 = turning_point(r_inside, 1.001L);
    const Real r2 = turning_point(r_inside, 0.999L);
    const Real binding = 1 - e * e;
    const Real sum34 = 2 / binding - r1 - r2;
    const Real product34 = a * a * q / (binding * r1 * r2);
    const Real beta = a * a * binding;
    const Real middle = q + lz * lz + beta;
    const Real beta_z_plus = (middle + std::sqrt(middle * middle - 4 * beta * q)) / 2;
    const Real z_minus = q / beta_z_plus;

    // Periods in Mino time, and the means of dt and dphi over them. The part Lz/(1 - z) of dphi is split into
    // a term with a closed form and a smooth rest.
    constexpr int nodes = 2000;
    Real radial = 0, polar = 0, t_r = 0, t_theta = 0, phi_r = 0, phi_theta = 0;
    for (int i = 0; i < nodes; ++i) {
      const Real cosine = std::cos(std::numbers::pi_v<Real> * (i + 0.5L) / nodes);
      const Real r = 2 / ((1 / r1 + 1 / r2) + (1 / r2 - 1 / r1) * cosine);
      const Real dr = r / std::sqrt(r1 * r2 * binding * (r * r - sum34 * r + product34));
      const Real over_delta = (e * (r * r + a * a) - a * lz) / (r * r - 2 * r + a * a);
      radial += dr;
      t_r += dr * (r * r + a * a) * over_delta;
      phi_r += dr * a * (over_delta - e);
      const Real z = z_minus * cosine * cosine;
      const Real dz = 1 / std::sqrt(beta_z_plus - beta * z);
      const Real at_pole = 1 / std::sqrt(beta_z_plus - beta);
      polar += dz;
      t_theta += dz * a * (lz - a * e * (1 - z));
      phi_theta += (lz < 0 ? -1 : 1) - lz * beta * dz * dz * at_pole * at_pole / (dz + at_pole);
    }
    const Real gamma = t_r / radial + t_theta / polar;
    omega_r = nodes / radial / gamma;
    omega_theta = nodes / polar / gamma;
    omega_phi = (phi_r / radial + phi_theta / polar) / gamma;
  }

  /// Carter's constant of a point of the section.
  static Real carter_at(Real a, Real e, Real lz, Real r, Real rdot) {
    const Real p = e * (r * r + a * a) - a * lz;
    return (p * p - r * r * r * r * rdot * rdot) / (r * r - 2 * r + a * a) - r * r -
           (lz - a * e) * (lz - a * e);
  }

  [[nodiscard]] double ratio() const { return static_cast<double>(omega_r / omega_theta); }

  [[nodiscard]] Real turning_point(Real inside, Real factor) const {
    const auto allowed = [&](Real r) { return carter_at(a, energy, momentum, r, 0) > carter; };
    while (allowed(inside * factor)) inside *= factor;
    Real outside = inside * factor;
    for (int i = 0; i < 70; ++i)
      (allowed((inside + outside) / 2) ? inside : outside) = (inside + outside) / 2;
    return inside;
  }
};

}  // namespace kamscan::testing
