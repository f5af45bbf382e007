#pragma once

#include "methods/section/fixed_points.hpp"

namespace kamscan {

/// For each site, the stable fixed points other than its centre that have an island of their own. The thin
/// island of a resonance, which orbits round the centre pass closely, is not among them.
std::vector<std::vector<Point>> island_centres(std::span<const Site> sites, std::span<const Point> centres,
                                               Variant variant, const BatchRunner& runner);

/// A start, with the centre of its well if it has one.
struct CentredStart {
  const SectionStart* start = nullptr;
  /// Among the sites; set if `centre` is.
  std::size_t site = 0;
  std::optional<Point> centre;
};

/// Follows each orbit for a while, and moves its centre to the island that it goes round, if that is another.
/// An orbit without a centre gets the fixed point in its middle.
void move_centres_to_islands(std::span<CentredStart> orbits, std::span<const Site> sites, Variant variant,
                             const BatchRunner& runner);

}  // namespace kamscan
