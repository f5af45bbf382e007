#include "physics/from_file/probe_places.hpp"

#include <algorithm>
#include <cmath>
#include <unordered_set>

#include "base/lists.hpp"
#include "base/numerics.hpp"

namespace kamscan::user_models {
namespace {

/// Points from `first` to `last`: evenly spaced ones, and more that close in on each dip of `values(t)[k]`.
template <class Values>
std::vector<double> points_along(double first, double last, double step, Values values) {
  constexpr std::size_t steps_between_points = 4;
  constexpr int most_dips = 200;
  std::vector<double> points;
  std::vector<std::vector<double>> grid;
  const auto at = [&](std::size_t i) { return first + step * static_cast<double>(i); };
  for (std::size_t i = 0; at(i) <= last; ++i) {
    if (i % steps_between_points == 0) points.push_back(at(i));
    grid.push_back(values(at(i)));
  }
  int dips = 0;
  for (std::size_t i = 1; i + 1 < grid.size(); ++i) {
    std::vector<double> centres;
    for (std::size_t k = 0; k < grid[i].size() && dips < most_dips; ++k) {
      // Rounding alone makes shallow dips where the ratio is flat.
      const double here = grid[i][k];
      if (!(here <= std::min(grid[i - 1][k], grid[i + 1][k]) &&
            (1 + 1e-9) * here < std::max(grid[i - 1][k], grid[i + 1][k])))
        continue;
      ++dips;
      const double centre = least_between(at(i - 1), at(i + 1), [&](double t) { return values(t)[k]; });
      if (std::ranges::any_of(centres, [&](double known) { return std::abs(known - centre) < 1e-6; }))
        continue;
      centres.push_back(centre);
      for (const double offset : {-4e-2, 8e-3, -1e-3, 1e-4, -1e-5, 1e-6}) points.push_back(centre + offset);
    }
  }
  return points;
}

}  // namespace

ProbePlaces::ProbePlaces(const Spacetime& spacetime)
    : inner_(spacetime.parameter_symbols(), Exprs{spacetime.domain.inner_x}),
      has_mirror_symmetry_(spacetime.has_mirror_symmetry) {
  const Symbols p;
  std::unordered_set<symbolic::NodePtr> varying{p.u.node(), p.v.node()};
  std::unordered_set<symbolic::NodePtr> of_particle{p.energy.node(), p.momentum.node(), p.mass2.node()};
  Exprs cancellations;
  for (const symbolic::NodePtr& node :
       topological_order(Exprs{spacetime.metric.alpha, spacetime.metric.alpha_w, spacetime.metric.g,
                               spacetime.metric.cross_term})) {
    for (auto* set : {&varying, &of_particle}) {
      if (set->contains(node->left) || set->contains(node->right)) set->insert(node);
    }
    if (node->op == symbolic::Op::add && varying.contains(node) && !of_particle.contains(node))
      cancellations.push_back(abs(Expr(1, node)) /
                              (abs(Expr(1, node->left)) + abs(Expr(node->factor, node->right))));
  }
  cancellations_ = {chained(spacetime.parameter_symbols(), {p.u, p.v}), cancellations};
}

std::vector<ProbePlaces::Place> ProbePlaces::operator()(const std::vector<double>& parameters) const {
  const double inner = inner_(parameters)[0];
  const double unit = inner > 0 ? inner : 1;
  std::vector<double> inputs = chained(parameters, {0, 0});
  std::vector<Place> places;
  const auto follow = [&](double first, double last, double step, auto place_at) {
    const auto cancellations = [&](double t) {
      const Place place = place_at(t);
      inputs[parameters.size()] = 1 / place.x;
      inputs.back() = place.v;
      return cancellations_(inputs);
    };
    for (const double t : points_along(first, last, step, cancellations)) places.push_back(place_at(t));
  };
  for (const double v : {0.0, 0.43, 0.89, -0.43, -0.89}) {
    if (v < 0 && has_mirror_symmetry_) break;
    follow(std::log(1e-3 * unit), std::log(1e8 * std::max(unit, 1.0)), 0.15, [&](double t) {
      return Place{inner + std::exp(t), v};
    });
  }
  for (const double distance : {2.3, 11.7})
    follow(0.05, has_mirror_symmetry_ ? 1.56 : 3.1, 0.05, [&](double theta) {
      return Place{inner + distance * unit, std::cos(theta)};
    });
  return places;
}

}  // namespace kamscan::user_models
