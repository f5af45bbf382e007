// The integrand f does not die away along the circular orbit, but there it adds up to 0 between two upward
// crossings. So its value f_c on the circular orbit, at the same psi, can be taken off all along:
//
//     M = integral of (f - f_c) d lambda,        psi = phase + sqrt(I) lambda.
//
// Each harmonic of f in psi is integrated by itself, with the trapezoidal rule, which converges exponentially
// for a smooth function that dies away. The harmonics are smooth even if f jumps on the equator, as at a thin
// disc.

#include "methods/melnikov/melnikov_function.hpp"

#include <algorithm>
#include <boost/math/quadrature/gauss.hpp>
#include <numbers>

#include "base/lists.hpp"
#include "base/numerics.hpp"
#include "equations/symbolic/derivative.hpp"

namespace kamscan::melnikov {
namespace {

using Harmonics = std::vector<std::complex<double>>;

constexpr std::size_t harmonic_count = 25;
constexpr int phases_searched = 720;

struct GaussNode {
  double place;
  double weight;
};

/// For the interval from 0 to 1. The count is even.
template <unsigned Count>
std::vector<GaussNode> gauss_nodes() {
  using Rule = boost::math::quadrature::gauss<double, Count>;
  std::vector<GaussNode> nodes;
  for (std::size_t i = 0; i < Count / 2; ++i) {
    for (const double side : {-1, 1})
      nodes.push_back({(1 + side * Rule::abscissa()[i]) / 2, Rule::weights()[i] / 2});
  }
  return nodes;
}

/// Gives the harmonics of a function of psi from its values at `phases`, by Gauss's rule on each quarter
/// turn.
struct HarmonicAnalysis {
  std::vector<double> phases;
  /// For each harmonic, the weights of its real and its imaginary part.
  std::vector<double> weights;

  HarmonicAnalysis() {
    const std::vector<GaussNode> nodes = gauss_nodes<30>();
    for (int quarter = 0; quarter < 4; ++quarter) {
      for (const auto& [place, weight] : nodes) {
        const double psi = phases.emplace_back((quarter + place) * std::numbers::pi / 2);
        for (std::size_t n = 0; n < harmonic_count; ++n) {
          const std::complex<double> term =
              std::polar(weight / (n == 0 ? 4 : 2), -psi * static_cast<double>(n));
          append(weights, {term.real(), term.imag()});
        }
      }
    }
  }

  [[nodiscard]] Harmonics operator()(const std::vector<double>& values) const {
    std::array<double, 2 * harmonic_count> sums{};
    for (std::size_t k = 0; k < values.size(); ++k) {
      const double* row = &weights[k * sums.size()];
      for (double& sum : sums) sum += *row++ * values[k];
    }
    Harmonics harmonics;
    for (std::size_t n = 0; n < harmonic_count; ++n) harmonics.emplace_back(sums[2 * n], sums[2 * n + 1]);
    return harmonics;
  }
};

/// The integrated function to first order in the parameter. It is 0 without the perturbation, and on the
/// axis.
Expr first_order_function(const Spacetime& spacetime, const Expr& parameter) {
  if (!spacetime.metric.integrated_function) return 0;
  const Symbols p;
  const Exprs slope{derivative(spacetime.metric.integrated_function->by_v, parameter)};
  const Expr way = p.v - sign(p.v);
  Expr sum;
  for (const auto& [place, weight] : gauss_nodes<20>())
    sum += weight * substitute(slope, {{p.v, p.v - place * way}})[0];
  return way * sum;
}

}  // namespace

double MelnikovFunction::operator()(double phase) const {
  double sum = 0;
  for (std::size_t n = 0; n < harmonics.size(); ++n)
    sum += (harmonics[n] * std::polar(1.0, static_cast<double>(n) * phase)).real();
  return sum;
}

double MelnikovFunction::slope(double phase) const {
  MelnikovFunction derived = *this;
  for (std::size_t n = 0; n < harmonics.size(); ++n)
    derived.harmonics[n] *= std::complex(0.0, static_cast<double>(n));
  return derived(phase);
}

double MelnikovFunction::amplitude() const {
  constexpr double spacing = kernel::two_pi / phases_searched;
  const auto depth = [&](double phase) { return -std::abs((*this)(phase)); };
  std::vector<double> depths;
  for (int i = 0; i < phases_searched; ++i) depths.push_back(depth(i * spacing));
  const double best = static_cast<double>(std::ranges::min_element(depths) - depths.begin()) * spacing;
  return -depth(least_between(best - spacing, best + spacing, depth));
}

std::vector<double> MelnikovFunction::zeros() const {
  std::vector<double> clear;
  for (int i = 0; i < phases_searched; ++i) {
    const double phase = kernel::two_pi * (i + 0.5) / phases_searched;
    if (std::abs((*this)(phase)) > 3 * error) clear.push_back(phase);
  }
  if (clear.empty()) return {};
  clear.push_back(clear.front() + kernel::two_pi);
  std::vector<double> found;
  for (std::size_t i = 1; i < clear.size(); ++i) {
    const double before = (*this)(clear[i - 1]);
    if (before * (*this)(clear[i]) > 0) continue;
    const double zero =
        last_positive(clear[i - 1], clear[i], [&](double phase) { return before * (*this)(phase); });
    // Symmetry often puts a zero at the phase 0.
    const bool is_at_start = std::abs((zero - kernel::two_pi) * slope(zero)) < 3 * error;
    found.push_back(is_at_start ? 0 : std::fmod(zero, kernel::two_pi));
  }
  std::ranges::sort(found);
  return found;
}

MelnikovIntegral::MelnikovIntegral(const Spacetime& spacetime, const Dynamics& dynamics,
                                   std::size_t parameter) {
  const Symbols p;
  const Expr& strength = dynamics.parameters[parameter];
  const Exprs change =
      directional_derivative(Exprs{2 * dynamics.first_order_rates[0]}, Exprs{strength, p.integrated_function},
                             Exprs{1, first_order_function(spacetime, strength)});
  const Expr psi = Expr::variable("@psi");
  const Expr top_speed = sqrt(2 * p.c - square(p.momentum));
  const Exprs torque = substitute(change, {{p.integrated_function, 0},
                                           {p.v, top_speed / sqrt(2 * p.c) * sin(psi)},
                                           {p.dv, top_speed * cos(psi)}});
  depends_on_direction_ = depends_on(torque[0], p.du);
  torque_ = {chained(dynamics.parameters, {p.c, p.u, p.du, psi}), torque};
}

MelnikovIntegral::Attempt MelnikovIntegral::with_step(Parameters parameters, const HomoclinicOrbit& orbit,
                                                      const std::vector<std::array<double, 2>>& path,
                                                      double step) const {
  static const HarmonicAnalysis analysis;
  const auto inputs_at = [&](double u, double du) {
    return chained<double>({parameters.begin(), parameters.end()}, {orbit.momentum2 / 2, u, du});
  };
  const auto harmonics_at = [&](double u, double du) {
    return analysis(torque_.sweep(inputs_at(u, du), analysis.phases)[0]);
  };
  const auto rounding_at = [&](double u, double du) {
    return static_cast<double>(torque_.precisely(chained(inputs_at(u, du), {0.9}))[0].rounding);
  };

  const Harmonics circular = harmonics_at(orbit.circular_u, 0);
  MelnikovFunction fine{Harmonics(harmonic_count), 0};
  Harmonics coarse(harmonic_count);
  double size = 0;
  for (std::size_t k = 0; k < path.size(); ++k) {
    const auto [u, du] = path[k];
    const Harmonics after = harmonics_at(u, du);
    const Harmonics before = depends_on_direction_ ? harmonics_at(u, -du) : after;
    const double weight = k == 0 ? step / 2 : step;
    for (std::size_t n = 0; n < harmonic_count; ++n) {
      const std::complex<double> turn =
          std::polar(1.0, static_cast<double>(n * k) * step * std::sqrt(orbit.momentum2));
      const std::complex<double> term =
          weight * ((after[n] - circular[n]) * turn + (before[n] - circular[n]) * std::conj(turn));
      fine.harmonics[n] += term;
      if (k % 2 == 0) coarse[n] += 2.0 * term;
      size += weight * std::abs(after[n]);
    }
    if (k % 8 == 0) fine.error += 16 * step * rounding_at(u, du);
  }
  // The path ends 1e-13 from the circular orbit. The last harmonics stand for those that were left out.
  fine.error += 1e-13 * size + 2 * (std::abs(fine.harmonics[harmonic_count - 1]) +
                                    std::abs(fine.harmonics[harmonic_count - 2]));
  double step_error = 0;
  for (std::size_t n = 0; n < harmonic_count; ++n) step_error += std::abs(fine.harmonics[n] - coarse[n]);
  fine.error += step_error;
  return {fine, step_error};
}

MelnikovFunction MelnikovIntegral::operator()(Parameters parameters, const SphericalMotion& motion,
                                              const HomoclinicOrbit& orbit) const {
  MelnikovFunction best;
  double step = 0.06 / std::max(std::sqrt(orbit.momentum2), orbit.rate);
  for (int halving = 0; halving < 8; ++halving, step /= 2) {
    const std::vector<std::array<double, 2>> path = motion.path(parameters, orbit, step);
    if (path.empty()) break;
    const auto [found, step_error] = with_step(parameters, orbit, path, step);
    best = found;
    // Each halving squares the error for a smooth metric, and gains little at the edge of a disc.
    const double enough = (halving < 2 ? 1e-8 : 1e-3) * found.amplitude();
    if (!(step_error > std::max(enough, 0.9 * found.error))) break;
  }
  return best;
}

}  // namespace kamscan::melnikov
