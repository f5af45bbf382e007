// The Mathisson-Papapetrou-Dixon equations in Carter's frame, as in docs/spinning.md, written out by hand.
#include "support/odeint_section.hpp"
#include "support/spinning_workloads.hpp"

namespace kamscan::bench {
namespace {

template <class Real>
struct Triple {
  Real x, y, z;

  friend Triple operator+(const Triple& a, const Triple& b) { return {a.x + b.x, a.y + b.y, a.z + b.z}; }
  friend Triple operator*(Real k, const Triple& a) { return {k * a.x, k * a.y, k * a.z}; }
  friend Real dot(const Triple& a, const Triple& b) { return a.x * b.x + a.y * b.y + a.z * b.z; }
  friend Triple cross(const Triple& a, const Triple& b) {
    return {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
  }
};

/// The four-velocity, and the force of the curvature on the spin.
template <class Real>
struct Response {
  using Vector = Triple<Real>;
  Real u0;
  Vector u;
  Vector force;

  /// f and g come without the factor -2 of their first components.
  Response(Real p0, const Vector& p, const Vector& e, const Vector& b, Vector f, Vector g) {
    f.x *= -2;
    g.x *= -2;
    const Vector h = cross(p, g) + -p0 * f;
    const Real over_d = 1 / (1 + dot(f, e) + dot(g, b));
    const Real v0 = p0 + dot(e, h) * over_d;
    const Vector v = p + over_d * (cross(h, b) + -dot(f, p) * e);
    const Real scale = 1 / std::sqrt(v0 * v0 - dot(v, v));
    u0 = scale * v0;
    u = scale * v;
    force = u0 * f + cross(g, u);
  }
};

template <class Real>
void schwarzschild_rates(Real total, const std::array<Real, 5>& y, std::array<Real, 5>& out) {
  using Vector = Triple<Real>;
  const Real r = y[0];
  const Real z = -y[1];
  const Real over_r = 1 / r;
  const Real n = std::sqrt(1 - z * z);
  const Real lapse = std::sqrt(1 - 2 * over_r);
  const Real over_lapse = 1 / lapse;
  const Vector p{y[2], y[3], y[4]};
  const Vector b{total * z, (r * p.z - total * n) * over_lapse, -r * p.y * over_lapse};
  const Real p0 = std::sqrt(1 + dot(p, p));
  const Vector e = (1 / p0) * cross(b, p);
  const Real tide = over_r * over_r * over_r;
  const auto [u0, u, force] = Response<Real>(p0, p, e, b, tide * e, -tide * b);
  const Vector dp = force + over_r * cross(Vector{-z * u.z / n, lapse * u.z, -lapse * u.y}, p);
  out = {lapse * u.x, n * u.y * over_r, dp.x - p0 * u0 * over_lapse * over_r * over_r, dp.y, dp.z};
}

template <class Real>
void kerr_rates(Real a, const std::array<Real, 8>& y, std::array<Real, 8>& out) {
  using Vector = Triple<Real>;
  const Real r = y[0];
  const Real z = -y[1];
  const Real az = a * z;
  const Real n = std::sqrt(1 - z * z);
  const Real an = a * n;
  const Real w = r * r + a * a;
  const Real d = std::sqrt(w - 2 * r);
  const Real over_r = 1 / std::sqrt(r * r + az * az);
  const Real over_r3 = over_r * over_r * over_r;
  const Vector p{y[2], y[3], y[4]};
  const Vector b{y[5], y[6], y[7]};
  const Real p0 = std::sqrt(1 + dot(p, p));
  const Vector e = (1 / p0) * cross(b, p);
  const Real electric = r * (r * r - 3 * az * az) * over_r3 * over_r3;
  const Real magnetic = az * (3 * r * r - az * az) * over_r3 * over_r3;
  const auto [u0, u, force] =
      Response<Real>(p0, p, e, b, electric * e + -magnetic * b, -magnetic * e + -electric * b);
  const Real drag = an * u0 + d * u.z;
  const Vector boost = over_r3 * Vector{(r * r - az * az - r * an * an) * u0 / d - r * an * u.z, -az * drag,
                                        az * d * u.y - r * an * u.x};
  const Vector turn =
      over_r3 * Vector{-z * (a * d * u0 + w * u.z / n), r * drag, -(az * an * u.x + r * d * u.y)};
  const Vector dp = force + -p0 * boost + cross(turn, p);
  const Vector db = cross(p, u) + cross(e, boost) + cross(turn, b);
  out = {d * u.x * over_r, n * u.y * over_r, dp.x, dp.y, dp.z, db.x, db.y, db.z};
}

template <class Real>
std::vector<double> spinning_positions(const SpinningStarts& starts, Real tolerance) {
  std::vector<double> positions;
  for (const std::array<double, 8>& start : starts.states) {
    const auto follow = [&]<std::size_t Size>(std::array<Real, Size> state, const auto& rates) {
      std::copy_n(start.begin(), Size, state.begin());
      positions.push_back(
          static_cast<double>(odeint_section(rates, state, 1, compared_crossings, tolerance)[0]));
    };
    if (starts.a == 0) {
      follow(std::array<Real, 5>{},
             [&](const auto& y, auto& out) { schwarzschild_rates<Real>(starts.momentum, y, out); });
    } else {
      follow(std::array<Real, 8>{}, [&](const auto& y, auto& out) { kerr_rates<Real>(starts.a, y, out); });
    }
  }
  return positions;
}

}  // namespace

Contender odeint_contender(const SpinningStarts& starts) {
  return [=](double tolerance) { return spinning_positions(starts, tolerance); };
}

std::vector<double> exact_positions(const SpinningStarts& starts) {
  return spinning_positions(starts, 1e-17L);
}

}  // namespace kamscan::bench
