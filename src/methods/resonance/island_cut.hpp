#pragma once

#include "methods/resonance/chains.hpp"

namespace kamscan::resonance {

/// The codes are stored in result files.
enum class Line { zero_velocity, fixed_velocity, fixed_position };

/// The line through an island along which a chain's width is measured, and what the chain's periodic orbits
/// say of the pendulum that it resembles.
struct IslandCut {
  const WellFrame* frame = nullptr;
  int turns = 0;
  int period = 1;
  int islands = 1;
  /// The island's elliptic point, or a point of an unbroken torus.
  Vec point;
  Line line = Line::zero_velocity;
  /// The angles about the centre to the next islands, anticlockwise and clockwise.
  double gap_ahead = 2 * pi;
  double gap_behind = 2 * pi;
  /// Radians of libration in one crossing. For a torus, the most that the error of its trace allows.
  double rate = 0;
  /// |d nu/d position| along the line, right within a factor of a few.
  double rough_slope = 0;

  [[nodiscard]] Vec at(double offset) const {
    return point + (line == Line::fixed_position ? Vec{0, offset} : Vec{offset, 0});
  }
  /// In crossings, at the island's middle.
  [[nodiscard]] double libration_period() const { return 2 * pi / rate; }
  /// The full width of a pendulum's separatrix.
  [[nodiscard]] double pendulum_width(double slope) const {
    return 2 * rate / (pi * islands * std::abs(slope));
  }
};

struct CutQuery {
  /// A torus, or a chain with islands.
  const Chain* chain = nullptr;
  /// Of several islands on the line of zero velocity, the nearest to this position is taken.
  double position = 0;
};

std::vector<IslandCut> cuts_of(std::span<const CutQuery> queries, ReturnMap& return_map);

}  // namespace kamscan::resonance
