#pragma once

#include <optional>
#include <vector>

#include "models/model.hpp"

namespace kamscan {

struct Interval {
  double low = 0;
  double high = 0;
};

/// An allowed region with a hole, which has no fixed point. Any point of the hole serves as its centre.
struct Ring {
  Interval span;
  double hole = 0;
};

/// A stretch of the line of zero velocity round a local maximum of Model::depth. It reaches on each side to
/// the end of the allowed region or to the next minimum, beyond which orbits plunge or escape.
struct Well {
  double low = 0;
  double top = 0;
  double high = 0;
  /// The line cuts a ring twice. Each cut is a well of its own, whose middle stands for the top.
  std::optional<Ring> ring = {};

  [[nodiscard]] bool contains(double position) const { return low <= position && position <= high; }
  /// The positions that its orbits reach, off the line too.
  [[nodiscard]] Interval span() const { return ring ? ring->span : Interval{low, high}; }
};

/// Both in ascending order.
std::vector<Well> find_wells(const Model& model, Parameters parameters, const Limits& limits);
std::vector<Interval> allowed_intervals(const Model& model, Parameters parameters, const Limits& limits);

/// The largest velocity with which a start at this position is allowed; 0 if none is. Holes do not count.
double top_speed(const Model& model, Parameters parameters, double position, const Limits& limits);

}  // namespace kamscan
