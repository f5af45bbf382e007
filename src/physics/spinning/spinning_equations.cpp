#include "physics/spinning/spinning_equations.hpp"

namespace kamscan::spinning {

// Each formula is multiplied through by the power of u that takes r out of it, with zeta = a z/r.

Expr Body::azimuthal_momentum() const {
  return n * (a * n * lapse() * p0() + (1 / u + square(a) * u) * p[2]) / sqrt(oblateness());
}

Body Body::upright() const {
  const auto turned = [&](const Vector& x) { return Vector{x[0], sign(n) * x[1], sign(n) * x[2]}; };
  return {a, spin, u, z, abs(n), turned(p), turned(sigma)};
}

Expr Body::energy() const {
  const Expr zeta = a * z * u;
  return (lapse() * p0() + a * n * u * p[2]) / sqrt(oblateness()) +
         spin * square(u / oblateness()) * (2 * zeta * sigma[0] - (1 - square(zeta)) * dipole()[0]);
}

Expr Body::angular_momentum() const {
  const Expr zeta = a * z * u;
  const Expr s = oblateness();
  const Vector e = dipole();
  const Expr along = z * ((1 + square(a * u)) * s + 2 * square(a * n * u) * u) * sigma[0] -
                     a * square(n) * u * (s + u * (1 - square(zeta))) * e[0];
  return azimuthal_momentum() + spin * (along / s - lapse() * n * (zeta * e[1] + sigma[1])) / s;
}

Expr Body::ruediger_linear() const { return -spin * (dipole()[0] / u + a * z * sigma[0]); }

Expr Body::ruediger_quadratic() const {
  const Vector s = scaled(spin / p0(), sum(sigma, scaled(dot(p, sigma), p)));
  const Expr across = square(p[1]) + square(p[2]);
  return across / square(u) + square(a * z) * (1 + across) -
         2 * a * (z * lapse() * s[0] - n * s[1]) / sqrt(oblateness());
}

Motion::Motion(const Body& body) {
  const Expr& a = body.a;
  const Expr r = 1 / body.u;
  const Expr zeta = a * body.z * body.u;
  const Expr s = body.oblateness();
  const Expr lapse = body.lapse();
  const Expr p0 = body.p0();
  const Vector e = body.dipole();

  // F = R.S/2, from the two invariants of the curvature: f holds F_0i, and g holds F_jk.
  const Expr strength = body.spin * pow(body.u / s, 3);
  const Expr electric = strength * (1 - 3 * square(zeta));
  const Expr magnetic = strength * zeta * (3 - square(zeta));
  Vector f = sum(scaled(electric, e), scaled(-magnetic, body.sigma));
  Vector g = sum(scaled(-magnetic, e), scaled(-electric, body.sigma));
  f[0] *= -2;
  g[0] *= -2;

  // The velocity is along v = P + S slip. Its length goes into the time, so that only tau needs it.
  const Vector h = sum(cross(body.p, g), scaled(-p0, f));
  denominator = 1 + body.spin * (dot(f, e) + dot(g, body.sigma));
  const Vector slip = scaled(1 / denominator, sum(cross(h, body.sigma), scaled(-dot(f, body.p), e)));
  const Expr v0 = p0 + body.spin * dot(e, h) / denominator;
  const Vector v = sum(body.p, scaled(body.spin, slip));
  const Expr length2 = square(v0) - dot(v, v);
  const Expr pace = s * sqrt(s) * square(r);
  tau = pace * sign(length2) * sqrt(abs(length2));

  // The boost and the turn of Carter's frame along v, times the pace.
  const Expr an = a * body.n;
  const Expr w = 1 + square(a * body.u);
  const Expr redshifted = v0 / lapse;
  // The frame is singular on the axis. An orbit that would turn within 1e-12 of it goes straight over
  // instead, which leaves n negative. In Schwarzschild none comes near.
  const Expr swing = a.is_zero() ? v[2] / body.n : v[2] * body.n / (square(body.n) + 1e-24);
  const Expr drag = an * body.u * v0 + lapse * v[2];
  const Vector boost{(1 - square(zeta) - square(an) * body.u) * redshifted - an * v[2], -a * body.z * drag,
                     a * body.z * lapse * v[1] - an * v[0]};
  const Vector turn{-body.z * (a * lapse * v0 + w * r * swing), r * drag,
                    -(an * zeta * v[0] + lapse * r * v[1])};

  u = -s * lapse * v[0];
  z = -body.n * (s * r * v[1]);
  n = body.z * (s * r * v[1]);
  p = sum(scaled(pace, sum(scaled(v0, f), cross(g, v))), sum(scaled(-p0, boost), cross(turn, body.p)));
  sigma = sum(scaled(pace, cross(body.p, slip)), sum(cross(e, boost), cross(turn, body.sigma)));
  t = s * r * (w * r * redshifted + an * v[2]);
  phi = s * (a * redshifted + r * swing);
}

}  // namespace kamscan::spinning
