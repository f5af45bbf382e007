#include "physics/potential/zero_velocity.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>

namespace kamscan::potential {
namespace {

std::vector<double> mesh_positions(Interval window, const std::vector<Allowed>& intervals) {
  std::vector<double> positions = crowded_at_ends(window, 120);
  for (const Allowed& interval : intervals) {
    const Interval span{std::max(interval.low, window.low), std::min(interval.high, window.high)};
    if (span.low >= span.high) continue;
    // V has no sign at the ends themselves, so the mesh has a line on either side of each.
    const double inset = 1e-5 * (span.high - span.low);
    for (const double position : crowded_at_ends({span.low + inset, span.high - inset}, 80))
      positions.push_back(position);
    for (const double position : {span.low - inset, span.high + inset})
      positions.push_back(std::clamp(position, window.low, window.high));
  }
  std::sort(positions.begin(), positions.end());
  positions.erase(std::unique(positions.begin(), positions.end()), positions.end());
  return positions;
}

/// Marching squares on a mesh of positions and polar angles.
class ContourTracer {
 public:
  ContourTracer(const EffectivePotential& effective, double energy, double momentum,
                std::vector<double> positions)
      : effective_(effective), energy_(energy), momentum_(momentum), positions_(std::move(positions)) {
    constexpr int half = 60;
    // Not quite to the axis, where V is infinite.
    for (int j = -half; j <= half; ++j)
      cosines_.push_back(std::sin((std::numbers::pi / 2 - 1e-4) * j / half));
    for (const double position : positions_) {
      for (const double value : effective.meridian(energy, momentum, position, cosines_))
        values_.push_back(value);
    }
    for (std::size_t i = 0; i + 1 < positions_.size(); ++i) {
      for (std::size_t j = 0; j + 1 < cosines_.size(); ++j) link_cell(i * cosines_.size() + j);
    }
  }

  std::vector<Curve> trace() {
    std::vector<Curve> curves;
    // Open curves first, from one of their ends; what is left is closed.
    for (const std::size_t degree : {1, 2}) {
      for (const auto& [side, neighbours] : links_) {
        if (neighbours.size() == degree) curves.push_back(follow(side));
      }
    }
    return curves;
  }

 private:
  /// The two nodes of a cell's side, in ascending order.
  using Side = std::pair<std::size_t, std::size_t>;

  [[nodiscard]] bool is_allowed(std::size_t node) const { return values_[node] <= 0; }
  [[nodiscard]] MeridianPoint point_of(std::size_t node) const {
    return {positions_[node / cosines_.size()], cosines_[node % cosines_.size()]};
  }

  void link_cell(std::size_t first) {
    const std::array corners{first, first + 1, first + cosines_.size() + 1, first + cosines_.size()};
    std::vector<Side> cut;
    for (std::size_t k = 0; k < 4; ++k) {
      if (std::isnan(values_[corners[k]])) return;
      const std::size_t next = corners[(k + 1) % 4];
      if (is_allowed(corners[k]) != is_allowed(next)) cut.emplace_back(std::minmax(corners[k], next));
    }
    for (std::size_t k = 0; k < cut.size(); k += 2) {
      links_[cut[k]].push_back(cut[k + 1]);
      links_[cut[k + 1]].push_back(cut[k]);
    }
  }

  [[nodiscard]] MeridianPoint zero_on(Side side) const {
    const MeridianPoint from = point_of(is_allowed(side.first) ? side.first : side.second);
    const MeridianPoint to = point_of(is_allowed(side.first) ? side.second : side.first);
    const auto allowed = [&](double position, double v) {
      return effective_.meridian(energy_, momentum_, position, {&v, 1})[0] <= 0;
    };
    return {boundary(from.position, to.position, [&](double position) { return allowed(position, from.v); }),
            boundary(from.v, to.v, [&](double v) { return allowed(from.position, v); })};
  }

  /// Uses up the links that it walks along.
  Curve follow(Side side) {
    Curve curve{zero_on(side)};
    while (!links_[side].empty()) {
      const Side next = links_[side].back();
      links_[side].pop_back();
      std::erase(links_[next], side);
      side = next;
      curve.push_back(zero_on(side));
    }
    return curve;
  }

  const EffectivePotential& effective_;
  double energy_;
  double momentum_;
  std::vector<double> positions_;
  std::vector<double> cosines_;
  std::vector<double> values_;
  std::map<Side, std::vector<Side>> links_;
};

}  // namespace

std::vector<Curve> zero_velocity_curves(const EffectivePotential& effective, double energy, double momentum,
                                        Interval window, const std::vector<Allowed>& intervals) {
  if (window.low >= window.high) return {};
  return ContourTracer(effective, energy, momentum, mesh_positions(window, intervals)).trace();
}

}  // namespace kamscan::potential
