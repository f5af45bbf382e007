#include "physics/geodesic/static_weyl.hpp"

#include <cmath>
#include <numbers>
#include <utility>

#include "equations/symbolic/derivative.hpp"
#include "equations/symbolic/tape.hpp"

namespace kamscan {
namespace {

/// Gauss and Legendre's rule on 0 < v < 1.
struct GaussRule {
  static constexpr int size = 16;
  std::array<double, size> nodes{};
  std::array<double, size> weights{};

  GaussRule() {
    for (int i = 0; i < size; ++i) {
      double root = std::cos(std::numbers::pi * (i + 0.75) / (size + 0.5));
      double slope = 0;
      for (int round = 0; round < 6; ++round) {
        double lower = 1;
        double legendre = root;
        for (int n = 2; n <= size; ++n)
          lower = std::exchange(legendre, ((2 * n - 1) * root * legendre - (n - 1) * lower) / n);
        slope = size * (root * legendre - lower) / (root * root - 1);
        root -= legendre / slope;
      }
      nodes[i] = (1 + root) / 2;
      weights[i] = 1 / ((1 - root * root) * slope * slope);
    }
  }
};

/// The integral of a tape over its last input from 0 to 1, by halving the panels that need it.
double integrate_over_v(const symbolic::Tape& integrand, std::span<const double> inputs) {
  struct Panel {
    double from;
    double width;
    double integral = 0;
    double magnitude = 0;
  };
  static const GaussRule rule;
  const auto measure = [&](double from, double width) {
    std::array<double, GaussRule::size> places{};
    for (int i = 0; i < GaussRule::size; ++i) places[i] = from + width * rule.nodes[i];
    const std::vector<double> values = std::move(integrand.sweep(inputs, places)[0]);
    Panel panel{from, width};
    for (int i = 0; i < GaussRule::size; ++i) {
      panel.integral += width * rule.weights[i] * values[i];
      panel.magnitude += width * rule.weights[i] * std::abs(values[i]);
    }
    return panel;
  };

  double sum = 0;
  std::vector<Panel> open{measure(0, 1)};
  for (int splits = 0; !open.empty(); ++splits) {
    if (splits == 500) return kernel::not_measured;  // on a singularity
    const Panel whole = open.back();
    open.pop_back();
    const Panel left = measure(whole.from, whole.width / 2);
    const Panel right = measure(whole.from + whole.width / 2, whole.width / 2);
    // The difference is the error of the whole panel; that of its halves is about its square.
    if (std::abs(left.integral + right.integral - whole.integral) > 1e-10 * whole.magnitude + 1e-16) {
      open.insert(open.end(), {left, right});
    } else {
      sum += left.integral + right.integral;
    }
  }
  return sum;
}

}  // namespace

void superpose_on_schwarzschild(Spacetime& spacetime, const Expr& potential, const Expr& added_psi) {
  const Particle p;
  spacetime.use_weyl_coordinates(1);
  spacetime.r_shift = 1;
  spacetime.conformal_factor = exp(2 * added_psi);
  const Expr depth = exp(-2 * potential);
  const Expr r2 = square(1 + p.u);
  const Expr scaled_g = r2 * depth * spacetime.conformal_factor;
  spacetime.g = scaled_g * square(1 / p.u);
  spacetime.alpha_w = scaled_g * (p.mass2 * (1 - square(p.u)) - square(p.energy) * r2 * depth) / 2;
  // Both vanish on the axis. An orbit keeps s above Lz^2/(2 C), so rounding is never magnified.
  spacetime.plain_w = square(p.momentum) * (spacetime.conformal_factor - 1) / (2 * p.s);
}

void superpose_on_schwarzschild(Spacetime& spacetime, const Expr& potential) {
  const Particle p;
  superpose_on_schwarzschild(spacetime, potential, p.integrated_function);

  // Weyl's equations for psi in spheroidal coordinates, less their terms for the hole alone.
  const Exprs slope = symbolic::gradient(potential, Exprs{p.u, p.v});
  const Expr u2 = square(p.u);
  const Expr pull = 1 - (1 - u2) * slope[0];  // (x^2 - 1) d nu/dx
  const Expr squares = -u2 * slope[0] * (1 + pull) - p.s * square(slope[1]);
  const Expr mixed = 2 * p.u * pull * slope[1];
  const Expr by_sigma = 1 / (1 - u2 * square(p.v));
  const Expr by_u = p.s * (p.v * mixed - squares) * by_sigma / p.u;
  const Expr by_v = ((1 - u2) * p.v * squares + p.s * mixed) * by_sigma;
  spacetime.known_slopes.push_back({potential, slope[0], slope[1]});

  Exprs inputs = spacetime.parameter_symbols();
  const std::size_t count = inputs.size();
  inputs.insert(inputs.end(), {p.u, p.v});
  // The path keeps x fixed, from the axis down. It stays off the horizon, and meets the equator only at its
  // end.
  const auto on_equator = [count, integrand = symbolic::Tape(inputs, Exprs{by_v})](Parameters parameters,
                                                                                   double u) {
    std::vector<double> fixed(parameters.begin(), parameters.begin() + static_cast<std::ptrdiff_t>(count));
    fixed.push_back(u);
    return -integrate_over_v(integrand, fixed);
  };
  spacetime.integrated_function = {by_u, by_v, on_equator};
}

}  // namespace kamscan
