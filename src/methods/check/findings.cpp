#include "methods/check/findings.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "base/numerics.hpp"
#include "base/rounding.hpp"

namespace kamscan::check {
namespace {

/// A tensor counts as there if it is this many times its noise, and its size as known at the second.
constexpr double above_noise = 10;
constexpr double well_above_noise = 1e4;

/// Tensors that vanish in theory are left at this share of the curvature by constants that were rounded.
constexpr double constants_rounding = 1e-13;

bool is_there(const TensorSize& tensor, const TensorSize& whole) {
  return tensor.exceeds_noise(above_noise) && tensor.value > constants_rounding * whole.value;
}

/// Places at which a tensor stands out from the rounding come before those at which it does not.
void include_place(Residual& residual, const TensorSize& tensor, const TensorSize& whole, double position) {
  const bool exceeds = is_there(tensor, whole);
  if (!exceeds && (residual.exceeds_rounding || !whole.exceeds_noise(well_above_noise))) return;
  const double size = tensor.value / whole.value;
  if (size > residual.size || exceeds != residual.exceeds_rounding) residual = {size, position, exceeds};
}

/// The square of the lapse, which vanishes on a horizon.
template <class Components>
long double lapse2(const Components& g) {
  return g[g_tphi].value * g[g_tphi].value / g[g_phiphi].value - g[g_tt].value;
}

/// Whether even its sign may be that of the rounding, in extended precision.
template <class Components>
bool lapse_is_lost(const Components& g) {
  const long double turn = std::abs(g[g_tphi].value / g[g_phiphi].value);
  return g[g_tt].rounding + turn * (2 * g[g_tphi].rounding + turn * g[g_phiphi].rounding) >
         100 * std::abs(lapse2(g));
}

}  // namespace

struct Checker::Subject {
  Parameters parameters;
  double inner_x;
  double kappa2;
  double shift;
  /// About the size of the central body.
  double length = 1;

  [[nodiscard]] double position(double x) const {
    const double square = x * x - kappa2;
    return (std::abs(square) < 1e-11 * x * x ? 0 : std::sqrt(square)) + shift;
  }
};

std::string signature_text(Signature signature) {
  std::string text = "(";
  for (const unsigned bit : {8U, 4U, 2U, 1U}) text += (signature & bit) != 0 ? '-' : '+';
  return text + ')';
}

Checker::Checker(const LineElement& element)
    : shift_(element.shift),
      components_(element.inputs(), element.components),
      curvature_(element),
      far_field_(element) {
  const Exprs inputs = element.inputs();
  constants_ = {std::span(inputs).first(element.parameters.size()), Exprs{element.inner_x, element.kappa2}};
}

std::optional<Signature> Checker::signature_at(Parameters parameters, Place place) const {
  const auto g = components_.precisely(inputs_at(parameters, place.x, place.v));
  const long double polar = g[g_vv].value - g[g_xv].value * g[g_xv].value / g[g_xx].value;
  Signature signature = 0;
  for (const long double square : {-lapse2(g), g[g_xx].value, polar, g[g_phiphi].value}) {
    if (!std::isfinite(square)) return {};
    signature = 2 * signature + (square < 0 ? 1 : 0);
  }
  return signature;
}

std::vector<Checker::Place> Checker::find_signature(const Subject& subject, double from_x,
                                                    Findings& findings) const {
  // From a tenth of the body's size to a hundred times it, on both sides of the equator in turn.
  constexpr int count = 120;
  constexpr std::array heights{0.07, -0.61, 0.89, -0.23, 0.43};
  std::map<Signature, std::vector<Place>> places;
  findings.places = 0;
  for (int i = 0; i < count; ++i) {
    const Place place{from_x + 0.103 * subject.length * std::pow(1e3, 1.0 * i / count),
                      heights[i % heights.size()]};
    const std::optional<Signature> signature = signature_at(subject.parameters, place);
    if (!signature) continue;
    places[*signature].push_back(place);
    ++findings.places;
  }
  if (places.empty()) return {};
  // Beyond a cosmological horizon the signs change, and that may be most of the places.
  if (!places.contains(lorentzian))
    findings.signature =
        std::ranges::max_element(places, {}, [](const auto& each) { return each.second.size(); })->first;
  findings.other_signature = {};
  for (const auto& [signature, where] : places) {
    for (const Place& place : where) {
      if (signature != findings.signature) findings.other_signature.add(subject.position(place.x));
    }
  }
  findings.places_with_signature = static_cast<int>(places[findings.signature].size());
  return places[findings.signature];
}

Edge Checker::kind_of_edge(const Subject& subject, double x) const {
  const double near = x + 1e-5 * subject.length;
  const double far = x + 1e-3 * subject.length;
  // Just off the equator, which may be a kink.
  const auto curvature = [&](double where) {
    return curvature_.at(subject.parameters, where, 1e-9).kretschmann;
  };
  const auto g_near = components_.precisely(inputs_at(subject.parameters, near, 0));
  const auto g_far = components_.precisely(inputs_at(subject.parameters, far, 0));
  // A circle of infinite length is singular, even where rounding hides the curvature.
  if (g_near[g_phiphi].value / g_far[g_phiphi].value > 5) return Edge::singularity;
  const TensorSize inner = curvature(near);
  if (!std::isfinite(inner.value) ||
      (inner.exceeds_noise(above_noise) && inner.value > 25 * curvature(far).value))
    return Edge::singularity;
  return lapse2(g_near) / lapse2(g_far) < 0.1 ? Edge::horizon : Edge::signature;
}

double Checker::find_edge(const Subject& subject, Findings& findings) const {
  const auto is_outside = [&](double x) {
    return signature_at(subject.parameters, {x, 0}) == findings.signature;
  };
  const auto scan = [&](const RealFunction& x_of, int count,
                        std::optional<double>& last) -> std::optional<double> {
    for (int i = 0; i < count; ++i) {
      if (is_outside(x_of(i))) {
        last = x_of(i);
      } else if (last && !lapse_is_lost(components_.precisely(inputs_at(subject.parameters, x_of(i), 0)))) {
        return boundary(*last, x_of(i), is_outside);
      }
    }
    return {};
  };
  const double inner = subject.inner_x;
  std::optional<double> last;
  std::optional<double> edge =
      scan([&](double i) { return inner + subject.length * std::pow(10, 2 - i / 20); }, 181, last);
  if (!last) return 0;
  // An extremal horizon shows no change of sign.
  if (!edge && std::abs(lapse2(components_.precisely(inputs_at(subject.parameters, *last, 0)))) < 1e-12)
    edge = inner;
  if (!edge && inner > 0)
    edge = scan([&](double i) { return inner / (1 + std::pow(10, i / 20 - 7)); }, 200, last);
  if (!edge && kind_of_edge(subject, 0) == Edge::singularity) edge = 0;
  if (!edge) return 0;

  findings.edge = kind_of_edge(subject, *edge);
  // On the way to an essential singularity, as Curzon's, the numbers run out before it is reached.
  const long double radial = components_.precisely(inputs_at(subject.parameters, *edge, 0))[g_xx].value;
  if (radial != 0 && std::isfinite(radial) && std::abs(std::log10(std::abs(radial))) > 300)
    edge = std::min(*edge, inner);
  findings.edge_position = rounded_to(subject.position(*edge), 1e-12 * subject.length);
  return *edge;
}

void Checker::compare_mirror_images(const Subject& subject, std::span<const Place> places,
                                    Findings& findings) const {
  for (const auto& [x, v] : places) {
    const auto here = components_.precisely(inputs_at(subject.parameters, x, v));
    const auto image = components_.precisely(inputs_at(subject.parameters, x, -v));
    for (std::size_t i = 0; i < component_count; ++i) {
      const long double difference = here[i].value - (i == g_xv ? -1 : 1) * image[i].value;
      if (!(std::abs(difference) <= above_noise * (here[i].rounding + image[i].rounding)))
        (i < a_t ? findings.metric_is_mirrored : findings.field_is_mirrored) = false;
    }
  }
}

void Checker::try_field_equations(const Subject& subject, std::span<const Place> places,
                                  Findings& findings) const {
  bool has_traceless_part = false;
  bool field_falls_short = false;
  bool has_trace = false;
  double least_noise = kernel::infinity;
  for (const auto& [x, v] : places) {
    const Curvature here = curvature_.at(subject.parameters, x, v);
    include_place(findings.ricci, here.ricci, here.riemann, subject.position(x));
    include_place(findings.maxwell, here.current, here.field_gradient, subject.position(x));
    has_traceless_part |= is_there(here.traceless_ricci, here.riemann);
    field_falls_short |= is_there(here.einstein_maxwell, here.riemann);
    // The trace is a sum of few terms, whose changes can cancel by chance.
    const double noise = here.ricci_scalar.noise + here.ricci.noise;
    if (!is_there({here.ricci_scalar.value, noise}, here.riemann)) continue;
    has_trace = true;
    if (noise < least_noise) findings.cosmological_constant = rounded_to(here.cosmological_constant, noise);
    least_noise = std::min(least_noise, noise);
  }
  if (!has_traceless_part) {
    findings.source = has_trace ? Source::lambda : Source::vacuum;
  } else if (!field_falls_short) {
    findings.source = Source::field;
  } else {
    findings.source = has_trace ? Source::matter : Source::traceless;
    findings.cosmological_constant = kernel::not_measured;
  }
}

Findings Checker::operator()(Parameters parameters) const {
  const std::vector<double> constants = constants_(parameters);
  Subject subject{parameters, constants[0], constants[1], shift_};
  Findings findings;
  if (!(subject.inner_x >= 0)) return findings;
  findings.inner_position = subject.position(subject.inner_x);
  findings.far = far_field_(parameters, subject.inner_x);
  const double size = std::fmax(subject.inner_x, std::abs(findings.far.mass));
  if (size > 0) subject.length = size;

  std::vector<Place> places = find_signature(subject, subject.inner_x, findings);
  if (places.empty()) return findings;
  if (const double edge = find_edge(subject, findings); edge > subject.inner_x + 0.1 * subject.length)
    places = find_signature(subject, edge, findings);
  compare_mirror_images(subject, places, findings);
  try_field_equations(subject, places, findings);
  return findings;
}

}  // namespace kamscan::check
