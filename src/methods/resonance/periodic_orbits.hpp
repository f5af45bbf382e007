#pragma once

#include <optional>
#include <vector>

#include "methods/resonance/well_frame.hpp"

namespace kamscan::resonance {

/// The codes are stored in result files.
enum class Kind { elliptic, parabolic, hyperbolic };

struct PeriodicOrbit {
  const WellFrame* frame = nullptr;
  /// One least period, in the order of time. All else refers to the first point.
  std::vector<Vec> points;
  double tau = 0;
  Matrix monodromy;
  double trace_error = 0;
  /// How far the orbit may be from where it was found, scaled. A weak resonance pins it only loosely.
  double spread = 0;
  /// Anticlockwise turns about the centre in one period, modulo the period; none without a centre.
  std::optional<int> turns;
  /// Periapsis passages in one period.
  std::optional<int> radial_cycles;

  [[nodiscard]] int period() const { return static_cast<int>(points.size()); }
  /// Parabolic if the trace is 2 or -2 within its error.
  [[nodiscard]] Kind kind() const;
  /// Radians of libration, or e-foldings, in one period.
  [[nodiscard]] double rate() const;
  [[nodiscard]] bool same_as(const PeriodicOrbit& other) const;
};

struct Guess {
  const WellFrame* frame = nullptr;
  Vec point;
  int period = 1;
  /// Whether the orbit is to begin at the point that was found. Otherwise it begins at its innermost point on
  /// the line of zero velocity, or else at its innermost point.
  bool stays = false;
};

/// The accuracy with which periodic orbits are followed.
constexpr MapOptions monodromy_options{.tolerance = 1e-14, .keeps_points = true, .linearised = true};

/// For each guess, the orbit to which Newton's method leads. Its period divides that of the guess.
std::vector<std::optional<PeriodicOrbit>> find_orbits(std::span<const Guess> guesses, ReturnMap& return_map);

/// Returns whether the orbit was new.
bool add_once(std::vector<PeriodicOrbit>& orbits, const PeriodicOrbit& orbit);

}  // namespace kamscan::resonance
