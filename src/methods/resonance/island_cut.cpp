#include "methods/resonance/island_cut.hpp"

#include <algorithm>

#include "methods/resonance/linear.hpp"

namespace kamscan::resonance {
namespace {

struct Island {
  Vec point;
  Matrix monodromy;
};

std::vector<Vec> island_points(const Chain& chain) {
  if (chain.is_torus()) return {chain.lead().points[0]};
  std::vector<Vec> points;
  for (const PeriodicOrbit* orbit : chain.of_kind(Kind::elliptic)) {
    for (Vec point : orbit->points) {
      if (std::abs(orbit->frame->scaled(point).y) < 1e-7) point.y = 0;
      points.push_back(point);
    }
  }
  return points;
}

/// A second harmonic of the pendulum's potential moves the squares of the stable and the unstable rate by
/// opposite amounts, and leaves the width alone.
double pendulum_rate(const Chain& chain) {
  const PeriodicOrbit& lead = chain.lead();
  if (chain.is_torus())
    return std::sqrt(lead.trace_error + std::abs(lead.monodromy.trace() - 2)) / lead.period();
  double squares = 0;
  double kinds = 0;
  for (const Kind kind : {Kind::elliptic, Kind::hyperbolic}) {
    std::vector<const PeriodicOrbit*> orbits = chain.of_kind(kind);
    // An island that has dissolved is no saddle of the pendulum.
    std::erase_if(orbits, [](const PeriodicOrbit* orbit) { return orbit->monodromy.trace() < -2; });
    for (const PeriodicOrbit* orbit : orbits)
      squares += std::pow(orbit->rate(), 2) / static_cast<double>(orbits.size());
    kinds += orbits.empty() ? 0 : 1;
  }
  return std::sqrt(squares / kinds) / lead.period();
}

IslandCut cut_of(const CutQuery& query, const std::vector<Island>& islands) {
  const Chain& chain = *query.chain;
  const WellFrame& frame = *chain.lead().frame;
  // The cosine between the position's axis and the island's short axis.
  const auto squareness = [&](const Island& island) {
    return std::abs(singular_pairs(frame.gap_matrix(island.monodromy))[0].from.x);
  };
  // Mirror images are equally square: the upper one wins.
  const Island chosen = std::ranges::min(islands, {}, [&](const Island& island) {
    return island.point.y == 0 ? std::pair(0, std::abs(island.point.x - query.position))
                               : std::pair(1, -squareness(island) - (island.point.y > 0 ? 0.01 : 0));
  });

  IslandCut cut;
  cut.frame = &frame;
  cut.turns = chain.lead().turns.value_or(0);
  cut.period = chain.lead().period();
  cut.islands = std::max(static_cast<int>(islands.size()), cut.period);
  cut.point = chosen.point;
  if (chosen.point.y != 0) cut.line = squareness(chosen) > 0.2 ? Line::fixed_velocity : Line::fixed_position;
  for (const Island& other : islands) {
    if (frame.distance(other.point, chosen.point) == 0) continue;
    const double ahead = frame.turn_ahead(chosen.point, other.point);
    cut.gap_ahead = std::min(cut.gap_ahead, ahead);
    cut.gap_behind = std::min(cut.gap_behind, 2 * pi - ahead);
  }
  cut.rate = pendulum_rate(chain);
  const double shear = frame.shear(chosen.point, chosen.monodromy, cut.at(1) - cut.point);
  cut.rough_slope = std::abs(shear) / (2 * pi * cut.period);
  return cut;
}

}  // namespace

std::vector<IslandCut> cuts_of(std::span<const CutQuery> queries, ReturnMap& return_map) {
  std::vector<std::vector<Island>> islands(queries.size());
  std::vector<OrbitRequest> seeds;
  for (std::size_t i = 0; i < queries.size(); ++i) {
    const PeriodicOrbit& lead = queries[i].chain->lead();
    for (const Vec point : island_points(*queries[i].chain)) {
      islands[i].push_back({point, {}});
      seeds.push_back(lead.frame->seed(point, lead.period()));
    }
  }
  const std::vector<Track> tracks = return_map.run(monodromy_options, seeds);
  std::vector<IslandCut> cuts;
  std::size_t next = 0;
  for (std::size_t i = 0; i < queries.size(); ++i) {
    for (Island& island : islands[i]) island.monodromy = tracks[next++].jacobian;
    cuts.push_back(cut_of(queries[i], islands[i]));
  }
  return cuts;
}

}  // namespace kamscan::resonance
