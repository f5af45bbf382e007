#pragma once

#include <array>

#include "physics/spacetime/spacetime.hpp"

namespace kamscan::inspiral {

using Vector = std::array<Expr, 3>;

inline Expr dot(const Vector& a, const Vector& b) { return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]; }

/// E and Lz along an inspiral. Those of Symbols are parameters, and give their first values. The variables
/// are the changes since then, because a step's share can be below the rounding of E.
struct RunningIntegrals {
  Expr energy_change = Expr::variable("@E_change");
  Expr momentum_change = Expr::variable("@Lz_change");
  Expr energy = Symbols().energy + energy_change;
  Expr momentum = Symbols().momentum + momentum_change;
};

/// A geodesic, read as the motion of a point x = r n in flat space, as formulas of its present state.
///
/// Vectors have their components in the frame that moves with the body: along n, along L x n, and along the
/// flat angular momentum L, where |L|^2 = 2 C. Nothing is singular on the axis in that frame.
class FlatMotion {
 public:
  explicit FlatMotion(const Spacetime& spacetime);

  /// The spacetime, with hints through which its geodesic equations share their work with these formulas.
  [[nodiscard]] const Spacetime& spacetime() const { return spacetime_; }
  /// The symmetry axis.
  [[nodiscard]] const Vector& axis() const { return axis_; }
  /// x, or one of its first three derivatives by t along the geodesic.
  [[nodiscard]] Vector position(std::size_t derivative) const;

  /// How a state moves under a Hamiltonian.
  struct Rates {
    Expr u, v, du, dv, c, momentum;
    /// The longitude at which the plane normal to L rises through the equator.
    Expr node;
    /// Minus the Hamiltonian's derivative by E.
    Expr t;
  };
  /// Under the geodesic's own Hamiltonian K, in the time lambda.
  [[nodiscard]] Rates geodesic_rates() const { return rates_under(constraint_); }
  /// Under B_jk d^2(x_j x_k)/dt^2, for a symmetric B that is held fixed.
  [[nodiscard]] Rates rates_under_quadrupole(const std::array<Vector, 3>& b) const;

 private:
  [[nodiscard]] Exprs flow_under(const Expr& hamiltonian) const;
  [[nodiscard]] Rates rates_under(const Expr& hamiltonian) const;
  [[nodiscard]] Exprs at_present(const Exprs& formulas) const;

  Spacetime spacetime_;
  /// |L|
  Expr total_momentum_;
  Vector axis_;
  Exprs present_;

  // Formulas of a neighbouring state, which can be differentiated.
  Expr du_;
  Expr dv_;
  Expr constraint_;
  std::array<Vector, 4> positions_;
};

}  // namespace kamscan::inspiral
