#pragma once

#include "physics/potential/effective_potential.hpp"

namespace kamscan::potential {

/// A circular orbit in the equator. Frequencies are per unit t; a negative square is an instability.
struct CircularOrbit {
  double position = 0;
  double energy = 0;
  double momentum = 0;
  double omega_phi = 0;
  double omega_r2 = 0;
  double omega_theta2 = 0;
};

/// What ends a band of stable circular orbits.
enum class BandEnd { radial, vertical, no_orbit, horizon, open };

/// Circular orbits of one sense that are stable both radially and vertically.
struct StableBand {
  /// With the rotation of the source; in a static metric, with phi.
  bool prograde = true;
  CircularOrbit inner;
  CircularOrbit outer;
  BandEnd inner_end = BandEnd::radial;
  BandEnd outer_end = BandEnd::open;
};

/// The prograde ones first, and each sense from the inside out.
std::vector<StableBand> stable_bands(const EffectivePotential& effective);

/// Whether the unstable circular orbits go on into the inner margin before they reach this Lz.
bool circular_orbits_reach_margin(const EffectivePotential& effective, double momentum);

/// The extrema of E_min at this Lz, from the inside out.
std::vector<CircularOrbit> circular_orbits(const EffectivePotential& effective, double momentum);

}  // namespace kamscan::potential
