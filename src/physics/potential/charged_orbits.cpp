#include "physics/potential/charged_orbits.hpp"

#include <boost/math/tools/polynomial.hpp>
#include <cmath>

namespace kamscan::potential {
namespace {

using SpeedPolynomial = boost::math::tools::polynomial<double>;

/// The places between -1 and 1 where the sign changes, in ascending order. Those of the derivative part them.
std::vector<double> sign_changes(const SpeedPolynomial& polynomial) {
  if (polynomial.size() < 2) return {};
  std::vector<double> ends = sign_changes(polynomial.prime());
  ends.push_back(1);
  std::vector<double> roots;
  double from = -1;
  for (const double to : ends) {
    if (const double side = polynomial(from); side * polynomial(to) < 0)
      roots.push_back(last_positive(from, to, [&](double t) { return polynomial(t) / side; }));
    from = to;
  }
  return roots;
}

}  // namespace

// R = 0 is a hyperbola in e and l. Its future branch is rational in t = tanh(chi/2), where chi is the
// rapidity seen by an observer without angular momentum. So R_u = 0 is a quartic in t.
std::optional<Kinetic> charge_in_balance(const Equator& place, double branch) {
  const Quadratic& r = place.radial;
  const double dragging = -r.el / r.ee;
  const double unit_e = std::copysign(std::sqrt(-r.rest / r.ee), r.ee * place.alpha * place.g);
  const double unit_l = std::sqrt(r.rest / (r.ll + dragging * r.el));
  if (!std::isfinite(unit_e + unit_l)) return {};
  const SpeedPolynomial denominator{1, 0, -1};
  const SpeedPolynomial l{0, 2 * unit_l};
  const SpeedPolynomial e{unit_e, 2 * dragging * unit_l, unit_e};

  const Quadratic& f = place.by_u;
  const SpeedPolynomial force = e * (f.ee * e + 2 * f.el * l + f.e1 * denominator) +
                                l * (f.ll * l + f.l1 * denominator) + f.rest * denominator * denominator;
  std::optional<Kinetic> found;
  // Beside the horizon a strong electric repulsion can balance two on one branch. The slower is taken.
  double slowest = 1;
  for (const double t : sign_changes(force)) {
    if (!(branch * force.prime()(t) > 0 && std::abs(t) < slowest)) continue;
    slowest = std::abs(t);
    found = {e(t) / denominator(t), l(t) / denominator(t)};
  }
  return found;
}

}  // namespace kamscan::potential
