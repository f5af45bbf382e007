#include "physics/radiation/fluxes.hpp"

#include <fmt/format.h>

#include <cmath>
#include <initializer_list>
#include <numbers>

namespace kamscan::inspiral {
namespace {

/// c0 + c1 x + c2 x^2 + ...
double series(double x, std::initializer_list<double> coefficients) {
  double sum = 0;
  for (auto c = std::rbegin(coefficients); c != std::rend(coefficients); ++c) sum = sum * x + *c;
  return sum;
}

/// The factors by which the rates of E, Lz and Q differ from their Newtonian values on a circle.
struct Brackets {
  double energy;
  double momentum;
  double carter;
};

/// v = p^(-1/2), and c and s are the cosine and sine of the inclination.
struct Geometry {
  double v;
  double c;
  double s;
};

Brackets post_newtonian(Multipoles body, Geometry orbit, double e) {
  using std::numbers::pi;
  const auto [v, c, s] = orbit;
  const auto in_e2 = [e](std::initializer_list<double> terms) { return series(e * e, terms); };
  const double a = body.a;
  const double oblateness = a * a - body.delta_q;
  const double energy =
      series(v, {in_e2({1, 73. / 24, 37. / 96}), 0, -in_e2({1247. / 336, 9181. / 672}),
                 pi * in_e2({4, 1375. / 48}) - a * c * in_e2({73. / 12, 823. / 24, 949. / 32, 491. / 192}),
                 oblateness * (in_e2({33. / 16, 359. / 32}) - 527. / 96 * s * s) -
                     in_e2({44711. / 9072, 172157. / 2592})});
  const double carter = series(v, {in_e2({1, 7. / 8}), 0, -in_e2({1247. / 336, 425. / 336}),
                                   pi * in_e2({4, 97. / 8}) - a * c * in_e2({61. / 8, 91. / 4, 461. / 64}),
                                   oblateness * (in_e2({33. / 16, 95. / 16}) - 45. / 8 * s * s) -
                                       in_e2({44711. / 9072, 302893. / 6048})});
  return {energy, c * carter + a * v * v * v * in_e2({61. / 24, 63. / 8, 95. / 64}), carter};
}

/// What the fit to Teukolsky fluxes of circular orbits adds to the brackets of Lz and Q.
Brackets teukolsky_fit(double a, Geometry orbit) {
  const double v = orbit.v;
  const double c = orbit.c;
  const auto in_v = [v](std::initializer_list<double> terms) { return series(v, terms); };
  const double a2 = a * a;
  const double v5 = std::pow(v, 5);
  const double leading =
      series(a * c, {series(a2, {in_v({-28.1517, 60.9607, 40.9998}), in_v({-0.348161, 2.37258, -66.6584}),
                                 in_v({-0.715392, 3.21593, 5.28888})}),
                     in_v({-7.61034, 128.878, -475.465}) + a2 * in_v({12.2908, -113.125, 306.119}),
                     in_v({40.9259, -347.271, 886.503}) + a2 * in_v({-25.4831, 224.227, -490.982}),
                     in_v({-9.00634, 91.1767, -297.002}), in_v({-0.645000, -5.13592, 47.1982})});
  const double higher =
      series(a, {in_v({-283.955, 736.209}), in_v({483.266, -1325.19}), in_v({-219.224, 634.499})}) +
      c * c * series(a, {in_v({-25.8203, 82.0780}), in_v({301.478, -904.161}), in_v({-271.966, 827.319})});
  const double x = v5 * (leading + a * v * v * higher);
  const double small = a2 * std::pow(v, 4);
  const double y =
      small * (in_v({-0.0309341, 0, -22.2416, 7.55265}) + a * c * v * in_v({-3.33476, 22.7013, -12.4700}) +
               small * (in_v({-162.268, 247.168}) + a * in_v({152.125, -182.165}) +
                        c * c * (in_v({184.465, -267.553}) + a * in_v({-188.132, 254.067}))));
  const double spin = in_v({-10.7420, 28.5942, -9.07738}) + a2 * in_v({-1.42836, 10.7003, -33.7090});
  return {0, c * x + a * v5 * spin, x - y};
}

struct CircularOrbit {
  double energy = kernel::not_measured;
  /// sqrt(Lz^2 + Q)
  double momentum = kernel::not_measured;
};

/// Newton's method on R = dR/dr = 0 in Kerr. With b = E^2 - 1 and K = (c L - a E)^2 + s^2 L^2,
/// R = b r^4 + 2 r^3 + (a^2 b - L^2) r^2 + 2 K r - a^2 s^2 L^2.
CircularOrbit circular_orbit(long double a, long double r, Geometry orbit) {
  const long double c = orbit.c;
  const long double s2 = 1 - c * c;
  long double energy = 1 - 1 / (2 * r);
  long double l = std::sqrt(r + 2);
  struct Condition {
    long double value, by_energy, by_l;
  };
  const auto condition = [&](long double of_b, long double free, long double of_l2, long double of_k) {
    const long double lag = c * l - a * energy;
    return Condition{of_b * (energy * energy - 1) + free + of_l2 * l * l + of_k * (lag * lag + s2 * l * l),
                     2 * (of_b * energy - of_k * a * lag), 2 * (of_l2 * l + of_k * (c * lag + s2 * l))};
  };
  for (int round = 0; round < 50; ++round) {
    const Condition f = condition(r * r * (r * r + a * a), 2 * r * r * r, -r * r - a * a * s2, 2 * r);
    const Condition g = condition(2 * r * (2 * r * r + a * a), 6 * r * r, -2 * r, 2);
    const long double determinant = f.by_energy * g.by_l - f.by_l * g.by_energy;
    const long double step = (f.by_energy * g.value - f.value * g.by_energy) / determinant;
    energy -= (f.value * g.by_l - f.by_l * g.value) / determinant;
    l -= step;
    if (round > 0 && energy > 0 && std::abs(step) < 1e-11 * l)
      return {static_cast<double>(energy), static_cast<double>(l)};
  }
  return {};
}

/// The bracket of E with which a circular orbit stays circular under those of Lz and Q.
double circular_energy_bracket(double a, double p, Geometry orbit, double momentum, double carter) {
  const auto [energy, l] = circular_orbit(a, p, orbit);
  const double n1 = energy * p * p * (p * p + a * a) - 2 * a * p * (orbit.c * l - a * energy);
  const double n4 = (2 * p - p * p) * orbit.c * l - 2 * a * p * energy;
  const double n5 = (2 * p - p * p - a * a) / 2;
  return -p * std::sqrt(p) * (n4 * momentum + 2 * n5 * l * orbit.s * orbit.s * carter) / n1;
}

}  // namespace

Fluxes kludge_fluxes(FluxModel model, Multipoles body, Elements orbit) {
  // The fit is for a >= 0. A mirror turns a and Lz round together.
  const double mirror = body.a < 0 ? -1 : 1;
  body.a *= mirror;
  const Geometry geometry{1 / std::sqrt(orbit.p), mirror * std::cos(orbit.iota), std::sin(orbit.iota)};
  Brackets brackets = post_newtonian(body, geometry, orbit.e);
  if (model == FluxModel::fit) {
    const Brackets circular = post_newtonian({body.a, 0}, geometry, 0);
    const Brackets extra = teukolsky_fit(body.a, geometry);
    brackets.momentum += extra.momentum;
    brackets.carter += extra.carter;
    brackets.energy += circular_energy_bracket(body.a, orbit.p, geometry, circular.momentum + extra.momentum,
                                               circular.carter + extra.carter) -
                       circular.energy;
  }
  const double newtonian = -6.4 * std::pow(1 - orbit.e * orbit.e, 1.5) * std::pow(orbit.p, -3.5);
  return {newtonian * std::pow(orbit.p, -1.5) * brackets.energy, mirror * newtonian * brackets.momentum,
          2 * newtonian * geometry.s * brackets.carter};
}

std::string flux_domain_error(FluxModel model, Multipoles body, Elements orbit) {
  constexpr const char* by_hand = "give Edot= and Ldot= by hand";
  const bool is_fit = model == FluxModel::fit;
  if (is_fit && std::abs(body.a) > 1)
    return fmt::format("--flux fit needs |a| <= 1, not a = {}; use --flux pn2, or {}", body.a, by_hand);
  if (is_fit && !(orbit.p >= 3 - 1e-6 && orbit.p <= 30 + 1e-6)) {
    return fmt::format("--flux fit holds for 3 <= p <= 30, and this orbit has p = {:.6g}; {}{}", orbit.p,
                       orbit.p > 3 ? "use --flux pn2, or " : "", by_hand);
  }
  const double energy = kludge_fluxes(model, body, orbit).energy;
  if (energy < 0) return {};
  return fmt::format("--flux {} fails at p = {:.6g}, e = {:.6g}: {}; {}", is_fit ? "fit" : "pn2", orbit.p,
                     orbit.e,
                     std::isnan(energy) ? "there is no circular orbit of that radius and inclination"
                                        : "it gives a gain of energy so near the hole",
                     by_hand);
}

}  // namespace kamscan::inspiral
