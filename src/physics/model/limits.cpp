#include "physics/model/limits.hpp"

#include <algorithm>
#include <cmath>

namespace kamscan {
namespace {

/// An automatic escape radius is this many times as far out as anything that has to lie inside it.
constexpr double clearance = 10;

/// A distance beyond every well on one side of the origin; 0 if all end within 1000 lengths. A well may be
/// thinner than the spacing of the samples, but the maximum that it lies on is broad.
double end_of_wells(const Model& model, Parameters parameters, double length, double side) {
  std::array<double, 24> positions{side * 1e3 * length};
  for (std::size_t i = 1; i < positions.size(); ++i) positions[i] = 3 * positions[i - 1];
  const std::vector<double> depth =
      model.well_profile(parameters, positions, 0, {.inner_margin = 0, .escape_radius = kernel::infinity});
  const auto rises = [&](std::size_t from, std::size_t to) {
    return depth[to] - depth[from] > 1e-9 * std::abs(depth[from]);
  };
  for (std::size_t i = positions.size() - 2; i > 0; --i) {
    const bool closes = depth[i] <= 0 && depth[i - 1] > 0;
    const bool follows_top = depth[i] <= 0 && i > 1 && rises(i - 2, i - 1) && rises(i, i - 1);
    const bool is_barrier = depth[i] > 0 && rises(i, i - 1) && rises(i, i + 1);
    // Wells that go on to the last samples are those of a periodic potential, or rounding.
    if (closes || follows_top || is_barrier) return i + 3 < positions.size() ? std::abs(positions[i]) : 0;
  }
  return 0;
}

Limits scaled_limits(const Model& model, Parameters parameters) {
  const double length = model.length_scale(parameters);
  Limits limits;
  limits.inner_margin *= std::min(length, 1.0);
  limits.escape_radius *= std::max(length, 1.0);
  for (const double side : model.info().open_sides) {
    limits.escape_radius =
        std::max(limits.escape_radius, clearance * end_of_wells(model, parameters, length, side));
  }
  return limits;
}

}  // namespace

Limits limits_for(const Model& model, Parameters parameters, const Limits& limits) {
  if (!limits.automatic_margin && !limits.automatic_radius) return limits;
  // Neighbours in a grid mostly share their parameters.
  thread_local std::uint64_t last_model = 0;
  thread_local std::vector<double> last_parameters;
  thread_local Limits scaled;
  if (model.serial() != last_model || !std::ranges::equal(parameters, last_parameters)) {
    scaled = scaled_limits(model, parameters);
    last_parameters.assign(parameters.begin(), parameters.end());
    last_model = model.serial();
  }
  return {(limits.automatic_margin ? scaled : limits).inner_margin,
          (limits.automatic_radius ? scaled : limits).escape_radius};
}

Limits limits_for(const Model& model, Parameters parameters, const Point& start, const Limits& limits) {
  Limits own = limits_for(model, parameters, limits);
  if (limits.automatic_radius)
    own.escape_radius = std::max(own.escape_radius, clearance * std::abs(start[0]));
  return own;
}

}  // namespace kamscan
