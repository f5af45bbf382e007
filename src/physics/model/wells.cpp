#include "physics/model/wells.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/numerics.hpp"
#include "physics/model/limits.hpp"

namespace kamscan {
namespace {

using ProfileFunction = decltype(&Model::vertical_momentum2);

/// Model::vertical_momentum2 or Model::well_profile at the velocity 0, sampled so that every extremum that
/// matters is among the samples.
class WellProfile {
 public:
  WellProfile(const Model& model, ProfileFunction function, Parameters parameters, const Limits& limits)
      : model_(model),
        function_(function),
        parameters_(parameters),
        limits_(limits_for(model, parameters, limits)) {
    positions_ = model.sample_positions(parameters, limits_);
    values_ = (model.*function)(parameters, positions_, 0, limits_);
    double current = values_.empty() ? 0 : values_[0];
    for (std::size_t i = 1; i + 1 < values_.size(); ++i) {
      const double previous = std::exchange(current, values_[i]);  // as it was sampled
      const double before = current - previous;
      const double after = current - values_[i + 1];
      if (before > 0 ? !(after >= 0) : !(before < 0 && after <= 0)) continue;
      // Rounding makes no extremum: far out, the profile can be flat to the last digit.
      if (!(std::abs(before + after) > 1e-13 * (std::abs(current) + std::abs(positions_[i])))) continue;
      const double side = before > 0 ? 1 : -1;
      if (side < 0 && current <= 0) continue;  // where the forbidden is deepest does not matter
      positions_[i] =
          least_between(positions_[i - 1], positions_[i + 1], [&](double x) { return -side * at(x); });
      values_[i] = at(positions_[i]);
      if (side > 0 && allowed(i)) tops_.push_back(i);
    }
  }

  [[nodiscard]] const std::vector<double>& positions() const { return positions_; }
  [[nodiscard]] bool allowed(std::size_t index) const { return values_[index] > 0; }
  [[nodiscard]] const std::vector<std::size_t>& tops() const { return tops_; }

  /// Walks from an allowed sample in the direction `step`, to the end of the allowed region or to a minimum.
  [[nodiscard]] double reach(std::size_t index, int step) const {
    for (std::size_t next = index + step; next < values_.size(); index = next, next += step) {
      if (!allowed(next)) return edge(positions_[index], positions_[next]);
      if (values_[next] > values_[index]) break;
    }
    return positions_[index];
  }

  /// The end of the allowed stretch that begins at `inside`.
  [[nodiscard]] double edge(double inside, double outside) const {
    return last_positive(inside, outside, [&](double position) { return at(position); });
  }

  [[nodiscard]] double at(double position) const {
    return (model_.*function_)(parameters_, {&position, 1}, 0, limits_)[0];
  }

 private:
  const Model& model_;
  ProfileFunction function_;
  Parameters parameters_;
  Limits limits_;
  std::vector<double> positions_;
  std::vector<double> values_;
  std::vector<std::size_t> tops_;
};

}  // namespace

std::vector<Well> find_wells(const Model& model, Parameters parameters, const Limits& limits) {
  const WellProfile profile(model, &Model::well_profile, parameters, limits);
  std::vector<Well> wells;
  for (const std::size_t index : profile.tops()) {
    const double low = profile.reach(index, -1);
    const double top = profile.positions()[index];
    const double high = profile.reach(index, 1);
    if (model.vertical_momentum2(parameters, {&top, 1}, model.rest_velocity(parameters, top),
                                 limits_for(model, parameters, limits))[0] > 0) {
      // The search for a top ends within 1e-6 of the spacing of the samples from a pole.
      const double spacing = profile.positions()[index + 1] - profile.positions()[index - 1];
      const auto [nearer, farther] = std::minmax({top - low, high - top});
      wells.push_back({low, top, high, {}, nearer > 1e-5 * spacing || farther < 1e3 * nearer});
      continue;
    }
    const WellProfile momentum2(model, &Model::vertical_momentum2, parameters, limits);
    for (const auto& [from, to] :
         {Interval{low, momentum2.edge(low, top)}, Interval{momentum2.edge(high, top), high}}) {
      if (from < to) wells.push_back({from, (from + to) / 2, to, Ring{{low, high}, top}});
    }
  }
  return wells;
}

std::vector<Well> preferred_wells(const Model& model, Parameters parameters, const Limits& limits) {
  std::vector<Well> wells = find_wells(model, parameters, limits);
  if (std::ranges::any_of(wells, &Well::is_bound))
    std::erase_if(wells, [](const Well& well) { return !well.is_bound; });
  return wells;
}

std::vector<Interval> allowed_intervals(const Model& model, Parameters parameters, const Limits& limits) {
  const WellProfile profile(model, &Model::vertical_momentum2, parameters, limits);
  std::vector<Interval> intervals;
  for (const auto& [inner, outer] : spans_where(
           profile.positions(), [&](std::size_t i) { return profile.allowed(i); },
           [&](double position) { return profile.at(position) > 0; }))
    intervals.push_back({inner.position, outer.position});
  return intervals;
}

Interval chord_through(const Model& model, Parameters parameters, const Well& well, const Point& point,
                       const Limits& limits) {
  const Limits scaled = limits_for(model, parameters, limits);
  const auto allowed = [&](double position) {
    return model.vertical_momentum2(parameters, {&position, 1}, point[1], scaled)[0] > 0;
  };
  const auto end_towards = [&](double end) {
    constexpr double steps = 64;
    const auto at = [&](int step) { return std::lerp(point[0], end, step / steps); };
    for (int step = 1; step <= steps; ++step) {
      if (!allowed(at(step))) return boundary(at(step - 1), at(step), allowed);
    }
    return end;
  };
  return {end_towards(well.low), end_towards(well.high)};
}

double top_speed(const Model& model, Parameters parameters, double position, const Limits& limits,
                 double precision) {
  const Limits scaled = limits_for(model, parameters, {position}, limits);
  const auto profile = [&](double speed) {
    return model.well_profile(parameters, {&position, 1}, speed, scaled)[0];
  };
  if (!(profile(0) > 0)) return 0;
  double high = 0.125;
  while (high < 1e12 && profile(high) > 0) high *= 2;
  return last_positive(0, high, profile, precision);
}

double usual_speed(const Model& model, Parameters parameters, const Well& well, const Limits& limits) {
  const auto speed = [&](double position) { return top_speed(model, parameters, position, limits); };
  const double flanks = std::max(speed((3 * well.low + well.top) / 4), speed((well.top + well.high) / 2));
  const double top = speed(well.top);
  return top > 10 * flanks && flanks > 0 ? 2 * flanks : std::max(top, flanks);
}

}  // namespace kamscan
