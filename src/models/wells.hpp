#pragma once

#include <vector>

#include "models/model.hpp"

namespace kamscan {

struct Interval {
  double low = 0;
  double high = 0;
};

/// A stretch of the line of zero velocity round a local maximum of Model::room. It reaches on each side to
/// the end of the allowed region or to the next minimum, beyond which orbits plunge or escape.
struct Well {
  double low = 0;
  double top = 0;
  double high = 0;

  [[nodiscard]] bool contains(double position) const { return low <= position && position <= high; }
};

/// Both in ascending order.
std::vector<Well> find_wells(const Model& model, Parameters parameters, const Limits& limits);
std::vector<Interval> allowed_intervals(const Model& model, Parameters parameters, const Limits& limits);

/// The largest velocity with which a start at this position is allowed; 0 if none is.
double top_speed(const Model& model, Parameters parameters, double position, const Limits& limits);

}  // namespace kamscan
