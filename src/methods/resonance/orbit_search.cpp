#include "methods/resonance/orbit_search.hpp"

#include <algorithm>

#include "methods/resonance/chains.hpp"

namespace kamscan::resonance {
namespace {

/// The centre, and a mesh over the well for the orbits that no chain through the line leads to.
std::vector<Guess> mesh_over(const WellFrame& frame, int period, const Engine& engine) {
  constexpr int columns = 24;
  constexpr int rows = 10;
  std::vector<Guess> guesses{{&frame, frame.centre, 1}};
  for (int i = 0; i < columns && !frame.is_island; ++i) {
    const double share = (1 - std::cos(pi * (i + 0.5) / columns)) / 2;
    const double x = frame.well.low + share * (frame.well.high - frame.well.low);
    const double speed = top_speed(engine.model(), frame.parameters, x, engine.limits());
    const double rest = engine.model().rest_velocity(frame.parameters, x);
    for (int k = 0; k < rows; ++k)
      guesses.push_back({&frame, {x, rest + speed * (2 * k + 1 - rows) / rows}, period});
  }
  return guesses;
}

/// Gives each query the frames of the wells that it needs.
std::vector<OrbitList> framed_lists(std::span<const OrbitQuery> queries, ReturnMap& return_map) {
  const Engine& engine = return_map.engine();
  std::vector<Site> wells;
  std::vector<std::size_t> owners;
  for (std::size_t i = 0; i < queries.size(); ++i) {
    const auto& [parameters, guesses] = queries[i];
    const auto wells_of = guesses.empty() ? preferred_wells : find_wells;
    for (const Well& well : wells_of(engine.model(), parameters, engine.limits())) {
      if (!guesses.empty() &&
          std::ranges::none_of(guesses, [&](Vec guess) { return well.contains(guess.x); }))
        continue;
      wells.push_back({parameters, well});
      owners.push_back(i);
    }
  }
  std::vector<OrbitList> lists(queries.size());
  const std::vector<std::vector<WellFrame>> frames = frames_of(wells, return_map);
  for (std::size_t k = 0; k < frames.size(); ++k)
    std::ranges::copy(frames[k], std::back_inserter(lists[owners[k]].frames));
  return lists;
}

void add_chains(std::span<const OrbitQuery> queries, int period, std::vector<OrbitList>& lists,
                ReturnMap& return_map) {
  std::vector<int> divisors;
  for (int divisor = 1; divisor <= period; ++divisor) {
    if (period % divisor == 0) divisors.push_back(divisor);
  }
  std::vector<ChainQuery> wells;
  std::vector<std::size_t> owners;
  for (std::size_t i = 0; i < queries.size(); ++i) {
    if (!queries[i].guesses.empty()) continue;
    for (const WellFrame& frame : lists[i].frames) wells.push_back({&frame});
    owners.resize(wells.size(), i);
  }
  const auto is_own = [](const PeriodicOrbit& orbit) { return !orbit.frame->is_island || orbit.turns > 0; };
  const auto chains = find_chains(wells, divisors, is_own, return_map);
  for (std::size_t k = 0; k < wells.size(); ++k) {
    std::vector<PeriodicOrbit>& known = lists[owners[k]].orbits;
    for (const Chain& chain : chains[k]) {
      for (const PeriodicOrbit& orbit : chain.orbits) {
        // An orbit belongs to the centre that it goes round.
        if (orbit.frame->is_island)
          std::erase_if(known,
                        [&](const PeriodicOrbit& other) { return other.turns == 0 && other.same_as(orbit); });
        add_once(known, orbit);
      }
    }
  }
}

}  // namespace

std::vector<OrbitList> search_orbits(std::span<const OrbitQuery> queries, int period, ReturnMap& return_map) {
  std::vector<OrbitList> lists = framed_lists(queries, return_map);
  add_chains(queries, period, lists, return_map);

  std::vector<Guess> guesses;
  std::vector<std::size_t> owners;
  for (std::size_t i = 0; i < queries.size(); ++i) {
    std::deque<WellFrame>& frames = lists[i].frames;
    for (const WellFrame& frame : frames) {
      if (queries[i].guesses.empty())
        std::ranges::copy(mesh_over(frame, period, return_map.engine()), std::back_inserter(guesses));
    }
    for (const Vec point : queries[i].guesses) {
      const auto home = std::ranges::min_element(frames, {}, [&](const WellFrame& frame) {
        return frame.well.contains(point.x) ? frame.distance(point, frame.centre) : kernel::infinity;
      });
      const WellFrame& frame =
          home != frames.end() && home->well.contains(point.x)
              ? *home
              : frames.emplace_back(frame_about(queries[i].parameters, point, return_map.engine()));
      guesses.push_back({&frame, point, period, true});
    }
    owners.resize(guesses.size(), i);
  }
  const std::vector<std::optional<PeriodicOrbit>> found = find_orbits(guesses, return_map);
  for (std::size_t k = 0; k < guesses.size(); ++k) {
    OrbitList& list = lists[owners[k]];
    const std::optional<PeriodicOrbit>& orbit = found[k];
    const bool is_users = guesses[k].stays;
    if (!orbit) {
      list.failed_guesses += is_users ? 1 : 0;
    } else if (is_users || orbit->kind() != Kind::parabolic ||
               guesses[k].point.y == guesses[k].frame->centre.y) {
      // The mesh would find a different orbit of an unbroken torus from each of its points.
      add_once(list.orbits, *orbit);
    }
  }
  for (OrbitList& list : lists) {
    std::ranges::stable_sort(list.orbits, {}, [](const PeriodicOrbit& orbit) {
      return std::pair(-orbit.period(), orbit.points[0].x);
    });
  }
  return lists;
}

}  // namespace kamscan::resonance
