#include "physics/radiation/strain.hpp"

#include "physics/radiation/flat_motion.hpp"

namespace kamscan::inspiral {
namespace {

/// A function of t, and its first three derivatives.
using Jet = std::array<Expr, 4>;

Jet product_of(const Jet& a, const Jet& b) {
  return {a[0] * b[0], a[1] * b[0] + a[0] * b[1], a[2] * b[0] + a[0] * b[2] + 2 * a[1] * b[1],
          a[3] * b[0] + a[0] * b[3] + 3 * (a[2] * b[1] + a[1] * b[2])};
}

/// The components of x along the observer's e_theta, e_phi and line of sight.
std::array<Jet, 3> as_observed(const FlatMotion& motion) {
  const StrainSymbols view;
  const Vector& axis = motion.axis();
  // The line of nodes, and the direction in the equator a quarter turn ahead of it.
  const Expr sine = sqrt(square(axis[0]) + square(axis[1]));
  const Vector node{axis[1] / sine, -axis[0] / sine, 0};
  const Vector ahead{-axis[2] * node[1], axis[2] * node[0], -sine};
  const Expr longitude = view.phi_view - view.node;

  std::array<Jet, 3> observed;
  for (std::size_t order = 0; order < 4; ++order) {
    const Vector x = motion.position(order);
    const Expr outward = cos(longitude) * dot(node, x) + sin(longitude) * dot(ahead, x);
    observed[0][order] = cos(view.theta_view) * outward - sin(view.theta_view) * dot(axis, x);
    observed[1][order] = cos(longitude) * dot(ahead, x) - sin(longitude) * dot(node, x);
    observed[2][order] = sin(view.theta_view) * outward + cos(view.theta_view) * dot(axis, x);
  }
  return observed;
}

}  // namespace

Exprs strain_formulas(const Spacetime& spacetime, bool with_octupole) {
  const FlatMotion motion(spacetime);
  const std::array<Jet, 3> observed = as_observed(motion);
  // 2 f.. + 2 [(z f)... - 2 (z. f)..], for a component f of x_j x_k.
  const auto wave = [&](const Jet& f) {
    const Jet& z = observed[2];
    return 2 * (with_octupole ? f[2] + z[0] * f[3] + z[1] * f[2] - z[2] * f[1] - z[3] * f[0] : f[2]);
  };
  const Exprs formulas{
      (wave(product_of(observed[0], observed[0])) - wave(product_of(observed[1], observed[1]))) / 2,
      wave(product_of(observed[0], observed[1]))};
  const Symbols p;
  const RunningIntegrals now;
  return substitute(formulas, {{p.energy, now.energy}, {p.momentum, now.momentum}});
}

}  // namespace kamscan::inspiral
