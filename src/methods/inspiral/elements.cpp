#include "methods/inspiral/elements.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "equations/symbolic/derivative.hpp"

namespace kamscan::inspiral {
namespace {

// Samples are even in the time lambda, in which an orbit of any eccentricity is nearly harmonic. At this
// spacing, in radians of the vertical oscillation, the interpolation is good to about 1e-9.
constexpr double sample_spacing = 0.25;
constexpr std::int64_t sample_count = 2560;
constexpr std::size_t geodesics_at_once = 512;

/// A value, and its change over one spacing.
struct Sample {
  double value;
  double slope;
};

/// The turning value between the middle two of four samples, from their Hermite polynomial.
double turning_value(std::span<const Sample> four) {
  std::array<double, 8> newton{};
  for (std::size_t i = 0; i < 8; ++i) newton[i] = four[i / 2].value;
  const auto node = [](std::size_t i) { return static_cast<double>(i >> 1U); };
  for (std::size_t order = 1; order < 8; ++order) {
    for (std::size_t i = 7; i >= order; --i) {
      const double span = node(i) - node(i - order);
      newton[i] = span == 0 ? four[i / 2].slope : (newton[i] - newton[i - 1]) / span;
    }
  }
  const double bend = four[2].slope - four[1].slope;
  double place = 1 - four[1].slope / bend;
  double value = 0;
  for (int round = 0; round < 4; ++round) {
    double slope = value = 0;
    for (std::size_t i = 8; i-- > 0;) {
      slope = slope * (place - node(i)) + value;
      value = value * (place - node(i)) + newton[i];
    }
    place = std::clamp(place - slope / bend, 1.0, 2.0);
  }
  return value;
}

kernel::Extent extent_of(std::span<const Sample> samples) {
  kernel::Extent extent;
  for (const Sample& sample : samples) extent.add(sample.value);
  for (std::size_t i = 0; i + 4 <= samples.size(); ++i) {
    if (samples[i + 1].slope * samples[i + 2].slope < 0) extent.add(turning_value(samples.subspan(i, 4)));
  }
  return extent;
}

/// From the model's parameters, a, and (u, v, u', v'): 1/r and cos(theta), then their rates.
symbolic::Tape boyer_lindquist(const Spacetime& spacetime) {
  const Symbols p;
  const Expr a = Expr::variable("@kerr_spin");
  const Exprs rates{p.du, p.dv};
  Exprs outputs{1 / (1 / p.u + spacetime.section.r_shift.value_or(0)), p.v};
  if (spacetime.section.kappa2) {
    // (r - 1)^2 is the larger root of X^2 - (rho^2 + z^2 + kappa^2) X + kappa^2 z^2, with Kerr's kappa.
    const Expr kappa2 = 1 - square(a);
    const Expr z = p.v / p.u;
    const Expr sum = 1 / square(p.u) - *spacetime.section.kappa2 * p.s + kappa2;
    const Expr x = sqrt((sum + sqrt(square(sum) - 4 * kappa2 * square(z))) / 2);
    outputs = {1 / (x + 1), z / x};
  }
  const Exprs slopes = symbolic::directional_derivative(outputs, Exprs{p.u, p.v}, rates);
  outputs.insert(outputs.end(), slopes.begin(), slopes.end());
  Exprs inputs = spacetime.parameter_symbols();
  inputs.insert(inputs.end(), {a, p.u, p.v, rates[0], rates[1]});
  return {inputs, outputs};
}

Elements elements_of(const Batch& batch, std::size_t orbit, const symbolic::Tape& coordinates, Parameters own,
                     double a, double energy, double momentum) {
  const double step = sample_spacing * batch.values[orbit * batch.shape().size() + kernel::timescale];
  std::vector<double> inputs(own.begin(), own.end());
  inputs.insert(inputs.end(), {a, 0, 0, 0, 0});
  std::vector<Sample> inverse_radii(sample_count);
  std::vector<Sample> cosines(sample_count);
  for (std::size_t row = 0; row < sample_count; ++row) {
    std::copy_n(batch.kept_row(orbit, row).begin(), 4, inputs.end() - 4);
    std::array<double, 4> out{};
    coordinates.evaluate(inputs, out);
    inverse_radii[row] = {out[0], step * out[2]};
    cosines[row] = {out[1], step * out[3]};
  }
  const kernel::Extent radial = extent_of(inverse_radii);
  const kernel::Extent polar = extent_of(cosines);
  const double y2 = std::pow(std::max(polar.high, -polar.low), 2);
  // tan(iota) = sqrt(Q)/Lz, multiplied through by sqrt(1 - y^2)/|Lz|, which leaves a polar orbit regular.
  const double rest = std::max(1 - y2, 0.0);
  const double spin_term = momentum == 0 ? 0 : a * a * (1 - energy * energy) * rest / (momentum * momentum);
  return {2 / (radial.high + radial.low), radial.spread() / (radial.high + radial.low),
          std::atan2(std::sqrt(y2 * (1 + spin_term)),
                     momentum == 0 ? 0 : std::copysign(std::sqrt(rest), momentum))};
}

}  // namespace

std::vector<Geodesic> measure_elements(const GeodesicModel& model, std::span<const SectionStart> starts,
                                       std::span<const Multipoles> bodies, const BatchRunner& runner) {
  const Engine& engine = runner.engine();
  const symbolic::Tape coordinates = boyer_lindquist(model.spacetime());
  Settings settings = engine.settings();
  settings.sample_spacing = sample_spacing;
  settings.kept_rows = sample_count;

  std::vector<Geodesic> geodesics(starts.size());
  for (std::size_t first = 0; first < starts.size(); first += geodesics_at_once) {
    Batch batch = engine.batch(radiating, settings, std::min(geodesics_at_once, starts.size() - first));
    engine.parallel_for(batch.size(), [&](std::size_t i) {
      const SectionStart& start = starts[first + i];
      if (start.status != Status::running) return batch.reject(i, start.status);
      const double fixed_clock_rate = 1 / engine.initial_state(start).timescale;
      batch.place(
          i, {constant_flux_parameters(start.parameters, 0, 0, fixed_clock_rate), start.point, sample_count});
    });
    runner.run(batch);
    engine.parallel_for(batch.size(), [&](std::size_t i) {
      Geodesic& geodesic = geodesics[first + i];
      geodesic.fate = batch.orbits[i].status;
      if (geodesic.fate != Status::ok) return;
      const Parameters parameters = starts[first + i].parameters;
      const std::size_t energy = model.energy_index();
      geodesic.elements = elements_of(batch, i, coordinates, parameters.first(energy), bodies[first + i].a,
                                      parameters[energy], parameters[energy + 1]);
      if (engine.initial_state(starts[first + i]).in_plane)
        geodesic.elements.iota = parameters[energy + 1] < 0 ? std::numbers::pi : 0;
    });
  }
  return geodesics;
}

}  // namespace kamscan::inspiral
