#include "physics/builtin/kerr.hpp"

#include <fmt/format.h>

#include <cmath>

#include "physics/builtin/builtin.hpp"
#include "physics/geodesic/geodesic_model.hpp"
#include "physics/model/conventions.hpp"

namespace kamscan {
namespace {

struct KerrIntegrals {
  double energy;
  double momentum;
  double carter;
};

/// The integrals of the orbit with turning points p/(1 +- e) and max v^2 = 1 - x^2; NaN if there is none.
///
/// With Lz = x L and Q = (1 - x^2) [a^2 (1 - E^2) + L^2], which is regular at x = 0, the radial potential is
/// R = f E^2 - 2 g E L - h L^2 - d with polynomials in r. R and its divided difference between the turning
/// points both vanish; the latter stays a condition as e goes to 0. That leaves a quadratic for L/E.
KerrIntegrals kerr_integrals(long double a, long double p, long double e, long double x) {
  using Polynomial = std::array<long double, 5>;
  const long double z2 = (1 - x) * (1 + x);
  const long double a2 = a * a;
  const std::array<Polynomial, 4> polynomials{{{a2 * a2 * z2, 2 * a2 * x * x, a2 * (1 + z2), 0, 1},
                                               {0, 2 * a * x, 0, 0, 0},
                                               {a2 * z2, -2, 1, 0, 0},
                                               {a2 * a2 * z2, -2 * a2 * z2, a2 * (1 + z2), -2, 1}}};
  std::array<long double, 4> value{};
  std::array<long double, 4> difference{};
  for (std::size_t k = 0; k < 4; ++k) {
    for (auto coefficient = polynomials[k].rbegin(); coefficient != polynomials[k].rend(); ++coefficient) {
      difference[k] = difference[k] * p / (1 - e) + value[k];
      value[k] = value[k] * p / (1 + e) + *coefficient;
    }
  }
  const auto without_d = [&](std::size_t k) { return value[k] * difference[3] - difference[k] * value[3]; };
  const long double f = without_d(0);
  const long double g = without_d(1);
  const long double h = without_d(2);
  const long double ratio = f / (g + std::copysign(std::sqrt(g * g + f * h), f));
  const long double energy2 =
      difference[3] / (difference[0] - 2 * difference[1] * ratio - difference[2] * ratio * ratio);
  const long double total = ratio * std::sqrt(energy2);
  return {static_cast<double>(std::sqrt(energy2)), static_cast<double>(x * total),
          static_cast<double>(z2 * (a2 * (1 - energy2) + total * total))};
}

ExtraForm::Meaning interpret_elements(Parameters values) {
  const double a = values[0];
  const double p = values[1];
  const double e = values[2];
  const double x = values[3];
  const auto [energy, momentum, carter] = kerr_integrals(a, p, e, x);
  const double periapsis = p / (1 + e);
  // The other two roots of the radial potential must lie inside the periapsis.
  const double binding = 1 - energy * energy;
  const double half_sum = 1 / binding - p / (1 - e * e);
  const double product = a * a * carter * (1 - e * e) / (binding * p * p);
  const double discriminant = half_sum * half_sum - product;
  const double third_root = half_sum + std::sqrt(std::max(discriminant, 0.0));
  const bool is_outside = std::abs(a) <= 1 ? third_root < periapsis && periapsis > 1 + std::sqrt(1 - a * a)
                                           : third_root < periapsis || discriminant < 0;
  if (!(binding > 0 && momentum * x >= 0 && is_outside)) {
    ExtraForm::Meaning inside_separatrix;
    inside_separatrix.status = Status::plunged;
    return inside_separatrix;
  }
  return {Status::running, energy, momentum, periapsis, {energy, momentum, carter, periapsis}, true};
}

std::optional<DomainError> check_elements(Parameters values) {
  if (!(values[1] > 0)) return DomainError{1, fmt::format("p = {} is not positive", values[1])};
  if (!(values[2] >= 0 && values[2] < 1)) {
    return DomainError{
        2, fmt::format("e = {} is outside 0 <= e < 1; give an unbound orbit by E, Lz and r", values[2])};
  }
  if (!(std::abs(values[3]) <= 1)) {
    return DomainError{
        3, fmt::format("x = {} is outside -1 <= x <= 1; it is the cosine of the inclination", values[3])};
  }
  return {};
}

/// Kerr's metric with r = x + shift. `delta` is u^2 (r^2 - 2 r + a^2).
Spacetime kerr_metric(double shift, const Expr& delta) {
  const Symbols p;
  const Expr a = Expr::variable("a");
  const Expr a2 = square(a);
  const Expr& u = p.u;

  Spacetime kerr;
  kerr.name = "kerr";
  kerr.summary = "Kerr black hole; Schwarzschild at a = 0";
  kerr.example = "a=0.9 E=0.95 Lz=3 r=6:9:4";
  kerr.parameters = {{"a", "M", "spin of the hole, from -1 to 1"}};
  kerr.section.r_shift = shift;

  // Powers of u stand in for those of x: r u = 1 + shift u.
  const Expr r2 = square(1 + shift * u);
  const Expr radial = p.energy * r2 + (a * (a * p.energy - p.momentum)) * square(u);
  kerr.metric.alpha = square(u) * delta;
  kerr.metric.alpha_w = (delta * p.mass2 * r2 - square(radial)) / 2;
  kerr.metric.plain_w =
      (a2 * (p.mass2 - square(p.energy)) * square(p.v) + a * p.energy * (a * p.energy - 2 * p.momentum)) / 2;
  kerr.metric.g = square(1 / u + shift) + a2 * square(p.v);
  return kerr;
}

/// Adds Carter's constant, and starts by p, e and x.
Spacetime with_elements(Spacetime kerr) {
  const Column carter{"Q", "M^2", "Carter's constant"};
  kerr.derived = {{carter, Spacetime::vertical2()}};
  StartForm elements;
  elements.quantities = {{"p", "M", "semi-latus rectum"},
                         {"e", "1", "eccentricity"},
                         {"x", "1", "cosine of the inclination; negative for a retrograde orbit"}};
  elements.derived = {conventions::energy().column(),
                      conventions::momentum().column(),
                      carter,
                      {"r", "M", "periapsis, where the orbit starts"}};
  kerr.extra_form = {elements, check_elements, interpret_elements};
  return kerr;
}

}  // namespace

Spacetime kerr_black_hole() {
  const Expr kappa2 = 1 - square(Expr::variable("a"));
  Spacetime kerr = kerr_metric(1, 1 - kappa2 * square(Symbols().u));
  kerr.use_weyl_coordinates(kappa2);
  return kerr;
}

// Without a horizon orbits pass r = 1, where Weyl's coordinates end. So here x = r.
Spacetime kerr_with_any_spin() {
  const Expr u = Symbols().u;
  const Expr a2 = square(Expr::variable("a"));
  Spacetime kerr = kerr_metric(0, 1 + u * (a2 * u - 2));
  kerr.parameters[0].description = "spin";
  kerr.domain.inner_x = unit_step(1 - a2) * (1 + sqrt(abs(1 - a2)));
  return with_elements(kerr);
}

std::unique_ptr<Model> make_kerr() {
  Spacetime kerr = with_elements(kerr_black_hole());
  kerr.domain.check = [](Parameters values) {
    std::optional<DomainError> error = conventions::check_spin("kerr", values);
    if (error) error->message += ", or the option --naked";
    return error;
  };
  return std::make_unique<GeodesicModel>(std::move(kerr));
}

}  // namespace kamscan
