#pragma once

#include <array>

#include "equations/codegen/dynamics.hpp"

namespace kamscan::spinning {

/// Components along r, theta and phi in Carter's frame.
using Vector = std::array<Expr, 3>;

inline Expr dot(const Vector& x, const Vector& y) { return x[0] * y[0] + x[1] * y[1] + x[2] * y[2]; }
inline Vector cross(const Vector& x, const Vector& y) {
  return {x[1] * y[2] - x[2] * y[1], x[2] * y[0] - x[0] * y[2], x[0] * y[1] - x[1] * y[0]};
}
inline Vector scaled(const Expr& factor, const Vector& x) {
  return {factor * x[0], factor * x[1], factor * x[2]};
}
inline Vector sum(const Vector& x, const Vector& y) { return {x[0] + y[0], x[1] + y[1], x[2] + y[2]}; }

/// A spinning particle in Kerr. The mass shell and the Tulczyjew-Dixon condition give the remaining
/// components of its momentum and spin, so they hold exactly. See docs/spinning.md.
struct Body {
  Expr a;
  Expr spin;
  Expr u;  ///< 1/r
  Expr z;  ///< cos(theta)
  Expr n;  ///< sin(theta)
  Vector p;
  /// (S^23, S^31, S^12)/S, which is of order 1 however small the spin is.
  Vector sigma;

  [[nodiscard]] Expr p0() const { return sqrt(1 + dot(p, p)); }
  /// (S^01, S^02, S^03)/S
  [[nodiscard]] Vector dipole() const { return scaled(1 / p0(), cross(sigma, p)); }
  /// sqrt(Delta)/r
  [[nodiscard]] Expr lapse() const { return sqrt(1 + u * (square(a) * u - 2)); }
  /// Sigma/r^2
  [[nodiscard]] Expr oblateness() const { return 1 + square(a * z * u); }

  /// The same body with n >= 0. Going straight over a pole turns the frame by half a turn.
  [[nodiscard]] Body upright() const;

  // The covariant components of the momentum.
  [[nodiscard]] Expr radial_momentum() const { return sqrt(oblateness()) * p[0] / lapse(); }
  [[nodiscard]] Expr polar_momentum() const { return sqrt(oblateness()) * p[1] / u; }
  [[nodiscard]] Expr azimuthal_momentum() const;

  // The exact integrals. The last is S^2 over its value at the start.
  [[nodiscard]] Expr energy() const;
  [[nodiscard]] Expr angular_momentum() const;
  [[nodiscard]] Expr spin_norm() const { return dot(sigma, sigma) - dot(dipole(), dipole()); }

  // Ruediger's quantities, which are constant to first order in the spin.
  [[nodiscard]] Expr ruediger_linear() const;
  [[nodiscard]] Expr ruediger_quadratic() const;
};

/// The Mathisson-Papapetrou-Dixon equations in a Mino-like time, in which the motion is nearly harmonic.
struct Motion {
  explicit Motion(const Body& body);

  Expr u;
  Expr z;
  Expr n;
  Vector p;
  Vector sigma;
  /// The rate of proper time. It is negative where the velocity is spacelike.
  Expr tau;
  Expr t;
  Expr phi;
  /// The velocity is finite while this is positive.
  Expr denominator;
};

}  // namespace kamscan::spinning
