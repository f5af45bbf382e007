#pragma once

#include <deque>
#include <optional>
#include <vector>

#include "methods/resonance/fraction.hpp"
#include "methods/resonance/plateau.hpp"

namespace kamscan::resonance {

/// The codes are stored in result files.
enum class Outcome { measured, estimated, zero_width, chaotic, unresolved, absent, no_centre, invalid };

struct Resonance {
  Outcome outcome = Outcome::absent;
  /// Empty if none was found.
  Chain chain;
  /// Other chains of the same fraction that have islands too, or are tori.
  int twins = 0;
  std::optional<IslandCut> cut;
  double slope = kernel::not_measured;
  std::optional<Plateau> plateau;

  /// For a torus, the most that could have gone unnoticed.
  [[nodiscard]] double pendulum_width() const {
    return cut ? cut->pendulum_width(slope) : kernel::not_measured;
  }
};

struct Request {
  /// Without one, all resonances up to `max_period`.
  std::optional<Fraction> fraction;
  int max_period = 1;
  bool with_plateau = true;
  double precision = 0;
  std::int64_t most_crossings = 0;
};

/// The resonances of one parameter set: exactly one if the request has a fraction.
struct Inventory {
  /// The wells that were searched. The resonances point into them.
  std::deque<WellFrame> frames;
  std::vector<Resonance> resonances;
};

/// A start's position, unless it is NaN, chooses the well and the nearest of several chains. The starts must
/// outlive the result.
std::vector<Inventory> find_resonances(std::span<const SectionStart> starts, const Request& request,
                                       ReturnMap& return_map);

}  // namespace kamscan::resonance
