#pragma once

#include <cstdint>

#include "commands/inspiral/radiation.hpp"

namespace kamscan::inspiral {

/// Where the inspirals of a job end.
struct Length {
  /// Those of the engine, with the limit in tau or t, and with room for the crossings of an inspiral.
  Settings settings;
  /// The most that an inspiral makes.
  std::int64_t crossings = 0;
  /// If that sets no limit: about how many they make, on average. Else 0.
  double expected_crossings = 0;
};

/// Without a number of crossings it follows a few of the `points` starts at a larger mass ratio, to tell how
/// many there will be. Throws InputError if the options contradict each other.
Length length_of(const Options& options, const Radiation& radiation, std::size_t points,
                 const BatchRunner& runner);

}  // namespace kamscan::inspiral
