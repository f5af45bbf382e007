#include "methods/section/fixed_points.hpp"

#include <algorithm>

namespace kamscan {
namespace {

/// Newton's method for F(x) = x, in the units of its guess.
class FixedPointSearch {
 public:
  static constexpr std::size_t seeds_a_round = 3;

  explicit FixedPointSearch(const FixedPointGuess& guess) : guess_(&guess), base_(guess.point) {}

  void next_seeds(std::vector<OrbitRequest>& seeds) const {
    const Point trial = moved(base_, step_);
    for (const Point& offset : {Point{}, Point{spacing, 0}, Point{0, spacing}})
      seeds.push_back({guess_->parameters, moved(trial, offset)});
  }

  /// Returns whether the search goes on.
  bool update(std::span<const Orbit> orbits) {
    constexpr double longest_step = 0.15;
    constexpr int most_rounds = 25;
    ++rounds_;
    if (!std::ranges::all_of(orbits, [](const Orbit& orbit) { return orbit.status == Status::ok; })) {
      step_ = {step_[0] / 4, step_[1] / 4};
      return rounds_ > 1 && rounds_ < most_rounds;
    }
    base_ = moved(base_, step_);
    const Point& unit = guess_->unit;
    const auto gap = [&](std::size_t row) { return (orbits[0].point[row] - base_[row]) / unit[row]; };
    const auto slope = [&](std::size_t row, std::size_t column) {
      return (orbits[1 + column].point[row] - orbits[0].point[row]) / (spacing * unit[row]) -
             (row == column ? 1 : 0);
    };
    const double miss = std::hypot(gap(0), gap(1));
    if (result_ && miss >= least_miss_) return false;  // it has reached the noise of the integration
    if (miss < 1e-9) {
      least_miss_ = miss;
      const double half_trace = 1 + (slope(0, 0) + slope(1, 1)) / 2;
      result_ = {{base_, unit}, std::abs(half_trace) < 1 - 1e-5};
      // A point on a line of symmetry is shown as lying on it.
      for (const std::size_t k : {0, 1}) {
        if (std::abs(base_[k]) < 1e-10 * unit[k]) result_->point[k] = 0;
      }
    }
    const double determinant = slope(0, 0) * slope(1, 1) - slope(0, 1) * slope(1, 0);
    const Point step{(slope(0, 1) * gap(1) - slope(1, 1) * gap(0)) / determinant,
                     (slope(1, 0) * gap(0) - slope(0, 0) * gap(1)) / determinant};
    const double length = std::hypot(step[0], step[1]);
    const double share = std::min(1.0, longest_step / length);
    step_ = {share * step[0], share * step[1]};
    return std::isfinite(length) && length > 1e-12 && rounds_ < most_rounds;
  }

  [[nodiscard]] const std::optional<FixedPoint>& result() const { return result_; }

 private:
  static constexpr double spacing = 1e-7;

  [[nodiscard]] Point moved(const Point& from, const Point& step) const {
    return {from[0] + step[0] * guess_->unit[0], from[1] + step[1] * guess_->unit[1]};
  }

  const FixedPointGuess* guess_;
  Point base_;
  Point step_{};
  int rounds_ = 0;
  double least_miss_ = kernel::infinity;
  std::optional<FixedPoint> result_;
};

constexpr int mesh_columns = 16;
constexpr int mesh_rows = 7;
constexpr std::size_t mesh_size = mesh_columns * mesh_rows;

/// Half of the columns lie on each side of the top, and each spans the allowed velocities.
void lay_mesh(const Site& site, const Engine& engine, std::span<OrbitRequest> seeds) {
  const Well& well = site.well;
  for (int column = 0; column < mesh_columns; ++column) {
    const double share = (2.0 * column + 1) / mesh_columns - 1;
    const double position = std::lerp(well.top, share < 0 ? well.low : well.high, std::abs(share));
    const double rest = engine.model().rest_velocity(site.parameters, position);
    const double speed = top_speed(engine.model(), site.parameters, position, engine.limits(), 0.01);
    for (int row = 0; row < mesh_rows; ++row) {
      seeds[column * mesh_rows + row] = {site.parameters,
                                         {position, rest + speed * (2 * row + 1 - mesh_rows) / mesh_rows}};
    }
  }
}

/// The nodes of a mesh that one return moves less than their neighbours, those that move least first.
std::vector<Point> calm_nodes(std::span<const OrbitRequest> mesh, std::span<const Orbit> returns,
                              const Point& unit) {
  constexpr std::size_t most_nodes = 10;
  const auto miss = [&](int column, int row) {
    if (column < 0 || column >= mesh_columns || row < 0 || row >= mesh_rows) return kernel::infinity;
    const Orbit& orbit = returns[column * mesh_rows + row];
    if (orbit.status != Status::ok) return kernel::infinity;
    return ScaledPoint{mesh[column * mesh_rows + row].point, unit}.distance({orbit.point[0], orbit.point[1]});
  };
  std::vector<std::pair<double, Point>> minima;
  for (int column = 0; column < mesh_columns; ++column) {
    for (int row = 0; row < mesh_rows; ++row) {
      const double around = std::min(
          {miss(column - 1, row), miss(column + 1, row), miss(column, row - 1), miss(column, row + 1)});
      const double here = miss(column, row);
      if (std::isfinite(here) && here <= around)
        minima.emplace_back(here, mesh[column * mesh_rows + row].point);
    }
  }
  std::ranges::sort(minima);
  std::vector<Point> nodes;
  for (std::size_t i = 0; i < std::min(minima.size(), most_nodes); ++i) nodes.push_back(minima[i].second);
  return nodes;
}

}  // namespace

ScaledPoint top_of(const Site& site, const Engine& engine) {
  const auto& [parameters, well] = site;
  return {{well.top, engine.model().rest_velocity(parameters, well.top)},
          {well.high - well.low, 2 * usual_speed(engine.model(), parameters, well, engine.limits())}};
}

std::vector<std::optional<FixedPoint>> refine_fixed_points(std::span<const FixedPointGuess> guesses,
                                                           Variant variant, const BatchRunner& runner) {
  std::vector<FixedPointSearch> searches(guesses.begin(), guesses.end());
  std::vector<FixedPointSearch*> open;
  for (FixedPointSearch& search : searches) open.push_back(&search);
  while (!open.empty()) {
    std::vector<OrbitRequest> seeds;
    for (const FixedPointSearch* search : open) search->next_seeds(seeds);
    const Batch batch = runner.run(variant, runner.engine().exact_settings(), seeds);
    constexpr std::size_t each = FixedPointSearch::seeds_a_round;
    for (std::size_t i = 0; i < open.size(); ++i) {
      if (!open[i]->update(std::span(batch.orbits).subspan(i * each, each))) open[i] = nullptr;
    }
    std::erase(open, nullptr);
  }
  std::vector<std::optional<FixedPoint>> found;
  for (const FixedPointSearch& search : searches) found.push_back(search.result());
  return found;
}

std::vector<std::vector<FixedPoint>> fixed_points_in(std::span<const Site> sites, Variant variant,
                                                     const BatchRunner& runner) {
  if (sites.empty()) return {};
  const Engine& engine = runner.engine();
  std::vector<ScaledPoint> tops(sites.size());
  std::vector<OrbitRequest> meshes(sites.size() * mesh_size);
  engine.parallel_for(sites.size(), [&](std::size_t site) {
    tops[site] = top_of(sites[site], engine);
    lay_mesh(sites[site], engine, std::span(meshes).subspan(site * mesh_size, mesh_size));
  });
  const Batch returns = runner.run(variant, engine.settings(), meshes);

  std::vector<FixedPointGuess> guesses;
  std::vector<std::size_t> owners;
  for (std::size_t site = 0; site < sites.size(); ++site) {
    const std::size_t first = site * mesh_size;
    guesses.push_back({tops[site], sites[site].parameters});
    for (const Point& node : calm_nodes(std::span(meshes).subspan(first, mesh_size),
                                        std::span(returns.orbits).subspan(first, mesh_size), tops[site].unit))
      guesses.push_back({{node, tops[site].unit}, sites[site].parameters});
    owners.resize(guesses.size(), site);
  }

  const std::vector<std::optional<FixedPoint>> found = refine_fixed_points(guesses, variant, runner);
  std::vector<std::vector<FixedPoint>> points(sites.size());
  for (std::size_t i = 0; i < found.size(); ++i) {
    if (!found[i] || !sites[owners[i]].well.contains(found[i]->point[0])) continue;
    const auto is_same = [&](const FixedPoint& known) { return known.distance(found[i]->point) < 1e-5; };
    if (std::ranges::none_of(points[owners[i]], is_same)) points[owners[i]].push_back(*found[i]);
  }
  for (std::size_t site = 0; site < sites.size(); ++site) {
    // Of two mirror images, the upper one comes first.
    std::ranges::stable_sort(points[site], {}, [&](const FixedPoint& each) {
      return tops[site].distance(each.point) - (each.point[1] > tops[site].point[1] ? 1e-6 : 0);
    });
  }
  return points;
}

}  // namespace kamscan
