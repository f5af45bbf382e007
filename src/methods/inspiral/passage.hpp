#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "methods/inspiral/frozen.hpp"
#include "methods/inspiral/track.hpp"

namespace kamscan::inspiral {

enum class Outcome { missed, transient, sustained, undecided };
inline std::vector<std::string> outcome_labels() { return {"missed", "transient", "sustained", "undecided"}; }

/// What the probes of an inspiral, by their crossings, say of its first stay in the resonance.
struct Stay {
  /// The first crossing inside, and the first after it that is not. They are equal if it stepped across.
  std::optional<std::int64_t> entered;
  std::optional<std::int64_t> left;
  /// The crossings to probe next. Until there are none, the two above are not final.
  std::vector<std::int64_t> wanted;
};

Stay bracket_stay(const std::map<std::int64_t, Probe>& probes);

struct Passage {
  Outcome outcome = Outcome::undecided;
  std::optional<std::int64_t> entered;
  std::optional<std::int64_t> left;
  /// How often the inspiral's own stroboscopic motion turned back meanwhile.
  int reversals = 0;
  std::size_t probes = 0;
  /// Whether a probe next to the entry or the exit is only presumed to be outside.
  bool presumed = false;
};

/// Brackets entry and exit of all tracks together, with one ensemble of frozen geodesics for each round.
std::vector<Passage> find_passages(std::span<const Track> tracks, Resonance resonance,
                                   std::int64_t most_crossings, const BatchRunner& runner);

}  // namespace kamscan::inspiral
