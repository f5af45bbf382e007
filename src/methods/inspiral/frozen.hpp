#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "methods/section/rotation_numbers.hpp"

namespace kamscan::inspiral {

/// The rotation number turns/period, in lowest terms.
struct Resonance {
  std::int64_t turns = 0;
  std::int64_t period = 1;
};

/// Follows how the points of an orbit near a resonance move round the centre from one period to the next. On
/// an invariant circle they all keep one direction; only on an island do they turn back.
class LibrationDetector {
 public:
  LibrationDetector(const Point& centre, std::int64_t period) : centre_(centre), angles_(period) {}

  /// Takes the start, and then every crossing.
  void add(const Point& point);
  [[nodiscard]] int reversals() const { return reversals_; }
  /// The sum of the moves of all points, in turns. It is +-1 once each has reached its neighbour's place.
  [[nodiscard]] double travel() const { return travel_; }

 private:
  Point centre_;
  std::vector<double> angles_;
  std::size_t count_ = 0;
  double move_ = 0;
  double last_move_ = 0;
  double travel_ = 0;
  int reversals_ = 0;
};

/// Where a geodesic is relative to a resonance.
struct Probe {
  enum class Side { unknown, below, inside, above };
  /// `unknown` if the geodesic is lost or has no centre.
  Side side = Side::unknown;
  /// Roughly its rotation number less the resonance's, from -1/2 to 1/2.
  double offset = kernel::not_measured;
  /// Whether it was too slow either to turn back or to pass an island, and is only presumed to be outside.
  bool presumed = false;
  Point centre{};
};

/// Follows each geodesic until its side is known, for at most about `most_crossings`.
std::vector<Probe> probe(std::span<const SectionStart> starts, Resonance resonance,
                         std::int64_t most_crossings, const BatchRunner& runner);

/// Geodesics from these starts, each with the centre of its well, after so many crossings.
Batch run_geodesics(std::span<const SectionStart> starts, std::int64_t crossings, const BatchRunner& runner);

}  // namespace kamscan::inspiral
