#pragma once

#include <array>
#include <span>
#include <vector>

#include "base/numerics.hpp"
#include "physics/geodesic/geodesic_model.hpp"

namespace kamscan::potential {

/// A particle's energy and angular momentum without their parts from a field: E + q A_t and Lz - q A_phi.
struct Kinetic {
  double e = 0;
  double l = 0;
};

/// A function of the particle at one place: ee e^2 + 2 el e l + ll l^2 + rest + e1 e + l1 l. The last two
/// terms are the Lorentz force.
struct Quadratic {
  double ee = 0;
  double el = 0;
  double ll = 0;
  double rest = 0;
  double e1 = 0;
  double l1 = 0;

  [[nodiscard]] double operator()(Kinetic k) const {
    return k.e * (ee * k.e + 2 * el * k.l + e1) + (ll * k.l + l1) * k.l + rest;
  }
  [[nodiscard]] double by_energy(Kinetic k) const { return 2 * (ee * k.e + el * k.l) + e1; }
  [[nodiscard]] double by_momentum(Kinetic k) const { return 2 * (el * k.e + ll * k.l) + l1; }
};

/// The metric at a place on the equator, through the radial potential R = u'^2 = -alpha g V. Unlike V it is
/// regular at the horizon. Metric::conformal_factor is left out. Derivatives are at fixed E and Lz.
struct Equator {
  double position = 0;
  Quadratic radial;
  Quadratic by_u;
  Quadratic by_uu;
  Quadratic by_v;
  Quadratic by_vv;
  /// At a thin disc the slope is by_v + kink above the equator, and by_v - kink below.
  Quadratic kink;
  /// What a field adds to E and Lz.
  Kinetic from_field;
  double alpha = 0;
  double g = 0;
  double position_by_u = 0;
  bool is_charged = false;

  [[nodiscard]] Kinetic kinetic(double energy, double momentum) const {
    return {energy + from_field.e, momentum + from_field.l};
  }
  /// mu^2 + g^tt e^2 - 2 g^tphi e l + g^phiphi l^2. Motion needs V <= 0. Where a charge would move backwards
  /// in time it is |V|.
  [[nodiscard]] double potential(double energy, double momentum) const;
  /// The root of V with dt/dtau > 0.
  [[nodiscard]] Kinetic at_rest(double momentum) const;
  [[nodiscard]] double least_energy(double momentum) const { return at_rest(momentum).e - from_field.e; }
};

/// A spacetime's potentials as tapes. Safe to use from several threads.
class Formulas {
 public:
  explicit Formulas(const GeodesicModel& geodesics);

 private:
  friend class EffectivePotential;
  const GeodesicModel& model_;
  symbolic::Tape equator_;
  symbolic::Tape meridian_;
  symbolic::Tape conformal_factor_;
  symbolic::Tape chart_;
};

/// The potentials at one set of the model's parameters. A position is rho or r on the equator; off it, it
/// names the surface of constant x through that place. All is NaN within the inner margin of a listed
/// singularity.
class EffectivePotential {
 public:
  EffectivePotential(const Formulas& formulas, Parameters own, bool in_r, const Limits& limits);

  /// From the horizon to the escape radius, close enough together to resolve the potential.
  [[nodiscard]] const std::vector<Equator>& line() const { return line_; }
  [[nodiscard]] std::vector<Equator> at(std::span<const double> positions) const;
  [[nodiscard]] Equator at(double position) const { return at({&position, 1})[0]; }
  /// V at each of the values of v.
  [[nodiscard]] std::vector<double> meridian(double energy, double momentum, double position,
                                             std::span<const double> cosines) const;
  /// Metric::conformal_factor on the equator.
  [[nodiscard]] double conformal_factor(double position) const;
  [[nodiscard]] const Particle& particle() const { return formulas_.model_.spacetime().particle; }
  /// Whether a vertical force acts on the equator, so that no orbit stays in it.
  [[nodiscard]] bool pushes_off_equator() const;
  /// The spheroidal x of a position.
  [[nodiscard]] double x(double position) const;
  /// Whether a position is outside the horizon, and clear of the listed singularities.
  [[nodiscard]] bool is_clear(double position) const;

 private:
  [[nodiscard]] std::vector<double> with(std::initializer_list<double> more) const;

  const Formulas& formulas_;
  /// The model's own parameters, the chart and the limits.
  std::vector<double> inputs_;
  std::vector<Equator> line_;
};

/// The pieces of the equator that contain a place of `line`, and on which a condition holds.
std::vector<Span> spans_where(const EffectivePotential& effective, const std::vector<Equator>& line,
                              const std::function<bool(const Equator&)>& holds);

/// EffectivePotential::line with these positions among its own.
std::vector<Equator> line_through(const EffectivePotential& effective, std::span<const double> positions);

}  // namespace kamscan::potential
