#pragma once

#include "physics/model/wells.hpp"
#include "physics/potential/circular_orbits.hpp"

namespace kamscan::potential {

/// What ends an allowed interval.
enum class Edge { turning_point, singularity, horizon, open, overflow };

/// A piece of the equator with V <= 0.
struct Allowed {
  double low = 0;
  double high = 0;
  Edge inner = Edge::turning_point;
  Edge outer = Edge::turning_point;
};

enum class Level { given, separatrix, other };

/// The outgoing half of an equatorial orbit in the phase plane. The other half is its mirror image.
struct PhaseCurve {
  Level level = Level::other;
  double energy = 0;
  std::vector<double> position;
  std::vector<double> velocity;
  std::vector<double> momentum;
};

/// Motion in the equator at one Lz.
class RadialMotion {
 public:
  RadialMotion(const EffectivePotential& effective, double momentum);

  [[nodiscard]] const std::vector<CircularOrbit>& circular() const { return circular_; }
  /// From the inside out.
  [[nodiscard]] std::vector<Allowed> allowed(double energy) const;
  /// From the horizon to a little beyond the bound orbits. `energy` may be NaN, here and below.
  [[nodiscard]] Interval natural_window(double energy) const;
  /// The curves of this energy, of each separatrix, and of some energies in and above each well.
  [[nodiscard]] std::vector<PhaseCurve> portrait(double energy, Interval window) const;

 private:
  [[nodiscard]] std::vector<double> other_levels(Interval window) const;
  [[nodiscard]] PhaseCurve curve(Level level, double energy, Interval span) const;

  const EffectivePotential& effective_;
  double momentum_;
  std::vector<CircularOrbit> circular_;
  /// With the circular orbits among its places, so that no well or barrier is too narrow to be seen.
  std::vector<Equator> line_;
};

/// Places with both ends that are closest together there, where a curve has a vertical tangent.
std::vector<double> crowded_at_ends(Interval span, int count);

}  // namespace kamscan::potential
