#include <fmt/format.h>

#include <cmath>

#include "physics/builtin/builtin.hpp"
#include "physics/geodesic/geodesic_model.hpp"
#include "physics/model/conventions.hpp"

namespace kamscan {
namespace {

/// exp(x) - 1 to full relative precision, given exp(x).
Expr exp_less_one(const Expr& x, const Expr& exp_x) {
  Expr series = 0;
  double factorial = 40320;
  for (int n = 8; n > 0; factorial /= n--) series = (series + 1 / factorial) * x;
  const Expr is_small = unit_step(0.05 - abs(x));
  return is_small * series + (1 - is_small) * (exp_x - 1);
}

}  // namespace

/// The names are those of docs/models.md. Functions of xi are multiplied by the power of y = 1/xi that keeps
/// them finite far away.
std::unique_ptr<Model> make_manko_novikov() {
  const Symbols p;
  const Expr a = Expr::variable("a");
  const Expr q = Expr::variable("q");
  const Expr k2 = (1 - a) * (1 + a);
  const Expr k = sqrt(k2);
  const Expr alpha = -a / (1 + k);
  const Expr beta = q / (k * k2);

  const Expr y = k * p.u;
  const Expr y2 = square(y);
  const Expr xi_by_r = 1 / sqrt(1 - p.s * y2);
  const Expr by_r = y * xi_by_r;
  const Expr p1 = p.v * xi_by_r;
  const Expr p2 = 1.5 * square(p1) - 0.5;
  const Expr p3 = p1 * (2.5 * square(p1) - 1.5);
  const Expr beta_by_r3 = beta * by_r * square(by_r);

  // The sums in the exponents of fraktur a and b are even + odd and even - odd.
  const Expr even_terms = 1 + p2 * square(by_r);
  const Expr odd_term = p1 * by_r;
  const Expr even = beta * (xi_by_r * even_terms - p.v * by_r * odd_term - 1);
  const Expr odd = beta * (xi_by_r * odd_term - p.v * by_r * even_terms);
  const Expr exp_north = exp(-2 * (even + odd));
  const Expr exp_south = exp(-2 * (even - odd));
  const Expr frak_a = -alpha * exp_north;
  const Expr frak_b = alpha * exp_south;
  const Expr chi = beta_by_r3 * p2;
  const Expr gamma = 1.5 * (square(beta_by_r3 * p3) - square(chi)) + 2 * even;
  const Expr depth = exp(-2 * chi);

  const Expr ab = frak_a * frak_b;
  const Expr north = (1 + p.v) * frak_a;
  const Expr south = (1 - p.v) * frak_b;
  const Expr inner_ab = (1 - y) * ab;
  const Expr big_b = square(1 + y + inner_ab) + y2 * square(north + south);
  const Expr big_x = square(1 + y) + (1 - y) * inner_ab;
  const Expr big_y = (1 - p.v) * south - (1 + p.v) * north;
  const Expr j = p.momentum - 2 * a * p.energy;
  const Expr polar = j * (1 + ab) - (k * p.energy) * depth * big_y;
  const Expr radial = (j / k) * y2 * (frak_b - frak_a) + p.energy * depth * big_x;

  Spacetime bumpy;
  bumpy.name = "manko-novikov";
  bumpy.summary = "Manko and Novikov's bumpy black hole, with a free quadrupole; Kerr at q = 0";
  bumpy.example = "a=0.9 q=0.95 E=0.95 Lz=3 rho=4:7:4";
  bumpy.parameters = {{"a", "M", "spin, between -1 and 1"},
                      {"q", "M^3", "quadrupole parameter; positive is more oblate than Kerr"}};
  bumpy.domain.check = [](Parameters values) -> std::optional<DomainError> {
    if (std::abs(values[0]) < 1) return {};
    return DomainError{
        0, fmt::format("a = {} is outside -1 < a < 1, where the manko-novikov metric is defined", values[0])};
  };
  bumpy.use_weyl_coordinates(k2);
  bumpy.metric.conformal_factor = exp(2 * gamma);
  const Expr scale = square((1 + k) / (2 * k)) * bumpy.metric.conformal_factor;
  const Expr scaled_g = depth * big_b;
  bumpy.metric.g = scale * scaled_g * square(1 / p.u);
  // On the axis the first term is Lz^2. All of W is in alpha_w, so that it is differentiated in one pass.
  const auto alpha_w = [&](const Expr& first_term, const Expr& s) {
    const Expr off_axis = (scale * square(first_term) - square(p.momentum)) / s;
    return (bumpy.metric.alpha * off_axis + scale * (p.mass2 * (1 - y2) * scaled_g - square(radial))) / 2;
  };
  bumpy.metric.alpha_w = alpha_w(polar, p.s);

  // The coefficient of E in `polar` cancels to 0 on the axis. Here each of its terms vanishes there.
  const Expr to_north = 1 - p.v;
  const Expr to_south = 1 + p.v;
  const Expr s = to_north * to_south;
  const Expr even_by_s =
      beta * square(by_r) * (1 / (xi_by_r + 1) + xi_by_r * (1.5 * square(p.v * by_r) - 0.5));
  const Expr north_exponent = to_north * (to_south * (even_by_s + p.v * beta_by_r3) + chi);
  const Expr south_exponent = to_south * (to_north * (even_by_s - p.v * beta_by_r3) + chi);
  const Expr by_energy =
      2 * a * square(alpha) * exp_less_one(-4 * s * even_by_s, exp_north * exp_south) +
      k * alpha *
          (2 * s - square(to_south) * exp_less_one(-2 * north_exponent, exp_north * depth) -
           square(to_north) * exp_less_one(-2 * south_exponent, exp_south * depth));
  bumpy.hints.alpha_w_near_axis = alpha_w(p.momentum * (1 + ab) + p.energy * by_energy, s);

  bumpy.derived = {{conventions::quadrupole_excess(), -q}};
  return std::make_unique<GeodesicModel>(std::move(bumpy));
}

}  // namespace kamscan
