#include "physics/potential/circular_orbits.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "physics/potential/charged_orbits.hpp"

namespace kamscan::potential {
namespace {

/// In the time lambda, t' = R_E/(2 alpha), phi' = -R_Lz/(2 alpha), du'' = R_uu du/2 and v'' = R_vv v/(2
/// alpha). The squared frequencies lack the factor 1/stretch, which is costly and has no say in their signs.
std::optional<CircularOrbit> orbit_at(const Equator& place, Kinetic particle) {
  const double t_rate = place.radial.by_energy(particle) / (2 * place.alpha);
  const double phi_rate = -place.radial.by_momentum(particle) / (2 * place.alpha);
  const double radial = place.by_uu(particle);
  const double kink = place.kink(particle);
  double vertical = place.by_vv(particle);
  // Without a mirror symmetry, a vertical force takes the orbit out of the equator.
  const bool stays = std::abs(place.by_v(particle)) <= 1e-8 * std::abs(vertical) + std::abs(kink);
  if (!stays || !std::isfinite(radial + vertical + t_rate)) return {};
  // The pull of a thin disc does not weaken with the height, so a small oscillation is infinitely quick.
  if (std::abs(kink) > 1e-8 * std::abs(vertical)) vertical = kink * kernel::infinity;
  const double scale = -1 / (2 * t_rate * t_rate);
  return {{place.position, particle.e - place.from_field.e, particle.l - place.from_field.l,
           phi_rate / t_rate, scale * radial, scale * vertical / place.alpha}};
}

CircularOrbit with_conformal_factor(const EffectivePotential& effective, CircularOrbit orbit) {
  const double conformal_factor = effective.conformal_factor(orbit.position);
  orbit.omega_r2 /= conformal_factor;
  orbit.omega_theta2 /= conformal_factor;
  return orbit;
}

/// R = R_u = 0 without the term in the mass is a quadratic for Lz/E; `branch` = +-1 picks a root.
std::optional<CircularOrbit> orbit_of_branch(const Equator& place, double branch) {
  if (place.is_charged) {
    const std::optional<Kinetic> particle = charge_in_balance(place, branch);
    return particle ? orbit_at(place, *particle) : std::nullopt;
  }
  const Quadratic& r = place.radial;
  const Quadratic& slope = place.by_u;
  const double ee = slope.ee * r.rest - r.ee * slope.rest;
  const double el = slope.el * r.rest - r.el * slope.rest;
  const double ll = slope.ll * r.rest - r.ll * slope.rest;
  const double root = branch * std::sqrt(el * el - ee * ll);
  const auto [e, l] = root * el <= 0 ? std::pair(ll, root - el) : std::pair(-root - el, ee);
  const double norm = std::sqrt(-r.rest / Quadratic{r.ee, r.el, r.ll}({e, l}));
  const double future = std::copysign(norm, r.by_energy({e, l}) * place.alpha * place.g);
  return orbit_at(place, {future * e, future * l});
}

BandEnd cause_of_end(const EffectivePotential& effective, const Span::End& end, double branch,
                     BandEnd off_line) {
  if (!end.beyond) return off_line;
  const std::optional<CircularOrbit> next = orbit_of_branch(effective.at(*end.beyond), branch);
  if (!next) return BandEnd::no_orbit;
  return next->omega_theta2 > 0 ? BandEnd::radial : BandEnd::vertical;
}

/// The sign of the frame dragging, far enough out for the spin to rule it.
double sense_of_rotation(const EffectivePotential& effective) {
  const auto& line = effective.line();
  const auto far =
      std::find_if(line.begin(), line.end() - 1, [](const Equator& e) { return e.position > 1e3; });
  return far->radial.el / far->radial.ee > 0 ? -1 : 1;
}

/// The line without its innermost places, if rounding rules the circular orbits there. At a rotating horizon
/// R becomes a perfect square in E and Lz, and the orbits depend on the remainder.
std::vector<Equator> without_rounded_end(std::vector<Equator> line) {
  const auto has_digits = [](const Equator& place) {
    const Quadratic& r = place.radial;
    return !(std::abs(r.el * r.el - r.ee * r.ll) < 1e-8 * r.el * r.el);
  };
  line.erase(line.begin(), std::find_if(line.begin(), line.end() - 1, has_digits));
  return line;
}

}  // namespace

std::vector<StableBand> stable_bands(const EffectivePotential& effective) {
  const std::vector<Equator> line = without_rounded_end(effective.line());
  std::vector<StableBand> bands;
  for (const double branch : {1, -1}) {
    const auto is_stable = [&](const Equator& place) {
      const std::optional<CircularOrbit> orbit = orbit_of_branch(place, branch);
      return orbit && orbit->omega_r2 > 0 && orbit->omega_theta2 > 0;
    };
    const auto orbit = [&](double position) {
      return with_conformal_factor(effective,
                                   orbit_of_branch(effective.at(position), branch).value_or(CircularOrbit{}));
    };
    for (const auto& [inner, outer] : spans_where(effective, line, is_stable)) {
      const CircularOrbit innermost = orbit(inner.position);
      bands.push_back({innermost.omega_phi * sense_of_rotation(effective) > 0, innermost,
                       orbit(outer.position), cause_of_end(effective, inner, branch, BandEnd::horizon),
                       cause_of_end(effective, outer, branch, BandEnd::open)});
    }
  }
  std::sort(bands.begin(), bands.end(), [](const StableBand& a, const StableBand& b) {
    return std::pair(!a.prograde, a.inner.position) < std::pair(!b.prograde, b.inner.position);
  });
  return bands;
}

bool circular_orbits_reach_margin(const EffectivePotential& effective, double momentum) {
  const Equator innermost = without_rounded_end(effective.line()).front();
  return std::ranges::any_of(std::array{1, -1}, [&](double branch) {
    const std::optional<CircularOrbit> orbit = orbit_of_branch(innermost, branch);
    // From an unstable orbit inwards, Lz grows without limit towards the light ring.
    return orbit && orbit->omega_r2 < 0 && momentum / orbit->momentum > 1;
  });
}

std::vector<CircularOrbit> circular_orbits(const EffectivePotential& effective, double momentum) {
  // Two orbits of one Lz have a marginally stable one between them, however close they are.
  std::vector<double> marginal;
  for (const double branch : {1, -1}) {
    const auto is_stable = [&](const Equator& place) {
      const std::optional<CircularOrbit> orbit = orbit_of_branch(place, branch);
      return orbit && orbit->omega_r2 > 0;
    };
    for (const auto& [inner, outer] : spans_where(effective, effective.line(), is_stable))
      marginal.insert(marginal.end(), {inner.position, outer.position});
  }
  const std::vector<Equator> line = without_rounded_end(line_through(effective, marginal));

  const auto force = [&](const Equator& place) { return place.by_u(place.at_rest(momentum)); };
  std::vector<CircularOrbit> orbits;
  for (std::size_t i = 0; i + 1 < line.size(); ++i) {
    const double before = force(line[i]);
    const double after = force(line[i + 1]);
    if (!std::isfinite(before + after) || (before > 0) == (after > 0)) continue;
    const Equator place = effective.at(boundary(line[i].position, line[i + 1].position, [&](double position) {
      return (force(effective.at(position)) > 0) == (before > 0);
    }));
    // The force can also change its sign by a jump, at a singularity.
    if (!(std::abs(force(place)) <= 1e-3 * std::max(std::abs(before), std::abs(after)))) continue;
    if (const auto orbit = orbit_at(place, place.at_rest(momentum)))
      orbits.push_back(with_conformal_factor(effective, *orbit));
  }
  return orbits;
}

}  // namespace kamscan::potential
