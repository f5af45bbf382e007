#pragma once

#include <optional>
#include <vector>

#include "physics/model/model.hpp"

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

/// A stretch of the line of rest round a local maximum of Model::well_profile. It reaches on each side to
/// the end of the allowed region or to the next minimum, beyond which orbits plunge or escape.
struct Well {
  double low = 0;
  double top = 0;
  double high = 0;
  /// The line cuts a ring twice. Each cut is a well of its own, whose middle stands for the top.
  std::optional<Ring> ring = {};
  /// False if it rises all the way to a pole at one end, such as a cosmological horizon, and so has no top.
  bool is_bound = true;

  [[nodiscard]] bool contains(double position) const { return low <= position && position <= high; }
  /// The positions that its orbits reach, off the line too.
  [[nodiscard]] Interval span() const { return ring ? ring->span : Interval{low, high}; }
};

/// All three in ascending order.
std::vector<Well> find_wells(const Model& model, Parameters parameters, const Limits& limits);
/// The wells that are bound, or the others if none is.
std::vector<Well> preferred_wells(const Model& model, Parameters parameters, const Limits& limits);
/// With the velocity 0.
std::vector<Interval> allowed_intervals(const Model& model, Parameters parameters, const Limits& limits);

/// The part of a well in which starts with the velocity of `point` are allowed without a break from that
/// point.
Interval chord_through(const Model& model, Parameters parameters, const Well& well, const Point& point,
                       const Limits& limits);

/// The largest velocity, counted from rest, with which a start at this position is allowed; 0 if none is.
/// Holes do not count. A relative `precision` saves time.
double top_speed(const Model& model, Parameters parameters, double position, const Limits& limits,
                 double precision = 0);
/// About the largest in a well, but of the size of its flanks' if the top is a pole, such as a point mass.
double usual_speed(const Model& model, Parameters parameters, const Well& well, const Limits& limits);

}  // namespace kamscan
