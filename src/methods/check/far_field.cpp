#include "methods/check/far_field.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "base/rounding.hpp"

namespace kamscan::check {
namespace {

enum FarEstimate : std::size_t {
  far_lapse,
  far_radial,
  far_polar,
  far_drag,
  far_mass,
  far_momentum,
  far_count
};

using Samples = std::vector<symbolic::Tape::Precise>;

struct FarLimit {
  double value = kernel::not_measured;
  double error = kernel::infinity;
};

/// Richardson's extrapolation of the samples from `first` on, each of which is twice as far out as the last.
constexpr std::size_t extrapolated_samples = 5;
long double extrapolated(const Samples& samples, std::size_t first) {
  std::array<long double, extrapolated_samples> values{};
  for (std::size_t i = 0; i < values.size(); ++i) values[i] = samples[first + i].value;
  for (std::size_t order = 1; order < values.size(); ++order) {
    for (std::size_t i = 0; i + order < values.size(); ++i)
      values[i] = values[i + 1] + (values[i + 1] - values[i]) / static_cast<long double>((1U << order) - 1);
  }
  return values[0];
}

/// Rounding may swamp the farthest samples, so the best extrapolation is taken from which no later sample
/// moves away. NaN if its error is not small beside itself or `usual`.
FarLimit limit_of(const Samples& samples, double usual) {
  FarLimit best;
  for (std::size_t first = 2; first + extrapolated_samples <= samples.size(); ++first) {
    const long double value = extrapolated(samples, first);
    // The bound on the rounding is that of doubles, and the samples have three digits more.
    const long double error = std::abs(value - extrapolated(samples, first - 1)) +
                              std::abs(value - extrapolated(samples, first - 2)) / 8 +
                              samples[first + extrapolated_samples - 1].rounding / 100;
    if (!(error < best.error && error <= 1e-4 * std::max<long double>(std::abs(value), usual))) continue;
    const long double distance = std::abs(samples[first].value - value) + error;
    const auto moves_away = [&](const symbolic::Tape::Precise& later) {
      return std::abs(later.value - value) > 2 * distance + 10 * later.rounding;
    };
    if (std::ranges::none_of(std::span(samples).subspan(first), moves_away))
      best = {static_cast<double>(value), static_cast<double>(error)};
  }
  return best;
}

std::string fault_of_limit(const FarLimit& limit, double flat, std::string_view what) {
  if (std::isnan(limit.value)) return fmt::format("{} has no limit", what);
  if (std::abs(limit.value - flat) <= 10 * limit.error + 1e-12) return {};
  return fmt::format("{} tends to {}, not to {}", what, rounded_to(limit.value, limit.error), flat);
}

}  // namespace

FarFieldFormulas::FarFieldFormulas(const LineElement& element) {
  const Symbols p;
  const auto& g = element.components;
  const Expr radius2 = g[g_phiphi] / p.s;
  const Expr radius = sqrt(radius2);
  const Expr slope = element.by_x(radius);
  estimates_ = {element.inputs(), Exprs{g[g_tt], g[g_xx] / square(slope), g[g_vv] * p.s / radius2, g[g_tphi],
                                        -radius2 * element.by_x(g[g_tt]) / (2 * slope),
                                        -radius * g[g_tphi] / (2 * p.s), g[g_xx], g[g_phiphi]}};
}

FarField FarFieldFormulas::operator()(Parameters parameters, double inner_x) const {
  constexpr double height = 0.375;
  std::array<Samples, far_count> samples;
  for (int doubling = 1; doubling <= (inner_x > 0 ? 70 : 110); ++doubling) {
    const double x = std::ldexp(inner_x > 0 ? inner_x : 0x1p-40, doubling);
    const Samples here = estimates_.precisely(inputs_at(parameters, x, height));
    // Once a component has lost its digits, the bounds on the rounding of what is made from it say nothing.
    const bool has_digits = std::ranges::all_of(
        std::span(here).subspan(far_count),
        [](const auto& component) { return component.rounding < 0.01 * std::abs(component.value); });
    for (std::size_t i = 0; i < far_count; ++i)
      samples[i].push_back(has_digits ? here[i] : symbolic::Tape::Precise{kernel::not_measured});
  }
  const FarLimit mass = limit_of(samples[far_mass], 0);
  const double length = std::max(inner_x, std::isnan(mass.value) ? 0 : std::abs(mass.value));
  for (const std::string& fault :
       {fault_of_limit(limit_of(samples[far_lapse], 1), -1, "g_tt"),
        fault_of_limit(limit_of(samples[far_radial], 1), 1, "the radial component, over that of flat space,"),
        fault_of_limit(limit_of(samples[far_polar], 1), 1, "the polar component, over that of flat space,"),
        fault_of_limit(limit_of(samples[far_drag], length), 0, "g_tphi")}) {
    if (!fault.empty()) return {fault};
  }
  FarField far{{}, rounded_to(mass.value, mass.error)};
  if (far.mass == 0 || std::isnan(far.mass)) return far;
  const FarLimit momentum = limit_of(samples[far_momentum], length * length);
  const double spin = momentum.value / mass.value;
  far.spin = rounded_to(spin, (momentum.error + std::abs(spin) * mass.error) / std::abs(mass.value));
  return far;
}

}  // namespace kamscan::check
