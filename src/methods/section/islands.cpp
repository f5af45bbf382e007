#include "methods/section/islands.hpp"

#include <algorithm>
#include <array>
#include <map>

#include "base/lists.hpp"

namespace kamscan {
namespace {

/// A start and its crossings.
using Trail = std::vector<Point>;

/// Most orbits show their centre within the first. Crescents and chaos need the second, and slow orbits the
/// third.
constexpr std::int64_t short_trail = 24;
constexpr std::int64_t medium_trail = 100;
constexpr std::int64_t long_trail = 400;

std::vector<Trail> trails_of(std::vector<OrbitRequest> seeds, std::int64_t crossings, Variant variant,
                             const BatchRunner& runner) {
  if (seeds.empty()) return {};
  Settings settings = runner.engine().settings();
  settings.kept_rows = crossings;
  for (OrbitRequest& seed : seeds) seed.crossings = crossings;
  const Batch batch = runner.run(variant, settings, seeds);
  std::vector<Trail> trails(seeds.size());
  runner.engine().parallel_for(seeds.size(), [&](std::size_t i) {
    trails[i] = {seeds[i].point};
    for (std::int64_t row = 0; row < batch.orbits[i].crossings; ++row) {
      const std::span<const double> point = batch.kept_row(i, row).subspan(batch.shape().clocks);
      trails[i].push_back({point[0], point[1]});
    }
  });
  return trails;
}

/// The mean of a trail, with its extents. These are kept large enough for differences of returns.
ScaledPoint middle_of(const Trail& trail) {
  ScaledPoint middle;
  std::array<kernel::Extent, 2> extents;
  for (const Point& point : trail) {
    for (const std::size_t k : {0, 1}) {
      middle.point[k] += point[k] / static_cast<double>(trail.size());
      extents[k].add(point[k]);
    }
  }
  const double widening = std::max(1.0, 1e-2 * std::abs(middle.point[0]) / extents[0].spread());
  middle.unit = {widening * extents[0].spread(), widening * extents[1].spread()};
  return middle;
}

/// How a trail lies round a point.
struct Circuit {
  /// The widest angle, in turns, in which the point sees none of the trail.
  double gap = 1;
  bool keeps_order = false;
  /// Whether the turns from one crossing to the next stay clear of a branch cut, so that their mean is right.
  bool is_measurable = false;

  [[nodiscard]] bool surrounds() const { return gap < 0.5; }
  /// As an invariant curve round the point does, but not a chain of islands or a chaotic sea.
  [[nodiscard]] bool is_orderly() const { return surrounds() && keeps_order; }
};

Circuit circuit_of(const Trail& trail, const Point& centre) {
  if (trail.size() < 4) return {};
  const Point unit = middle_of(trail).unit;
  if (!std::isnormal(unit[0] * unit[1])) return {};
  const auto angle = [&](const Point& point) {
    return std::atan2((point[1] - centre[1]) / unit[1], (point[0] - centre[0]) / unit[0]) / kernel::two_pi;
  };
  std::vector<std::pair<double, double>> moves;
  for (std::size_t i = 1; i < trail.size(); ++i)
    moves.emplace_back(i == 1 ? angle(trail[0]) : moves.back().second, angle(trail[i]));
  std::ranges::sort(moves);
  moves.emplace_back(moves[0].first + 1, moves[0].second);
  double gap = 0;
  int descents = 0;
  kernel::Extent about_zero;
  kernel::Extent about_half;
  for (std::size_t i = 1; i < moves.size(); ++i) {
    gap = std::max(gap, moves[i].first - moves[i - 1].first);
    descents += moves[i].second < moves[i - 1].second ? 1 : 0;
    const double turn = moves[i].second - moves[i].first;
    about_zero.add(turn - std::round(turn));
    about_half.add(turn - std::floor(turn));
  }
  return {gap, descents == 1, std::min(about_zero.spread(), about_half.spread()) < 0.8};
}

/// Chooses the centres of some orbits. The islands of a site are looked for only once an orbit needs them.
class IslandChoice {
 public:
  IslandChoice(std::span<const Site> sites, Variant variant, const BatchRunner& runner)
      : sites_(sites), variant_(variant), runner_(runner) {}

  void choose(std::span<CentredStart> orbits) {
    std::vector<CentredStart*> centred;
    std::vector<CentredStart*> centreless;
    for (CentredStart& orbit : orbits) (orbit.centre ? centred : centreless).push_back(&orbit);
    find_middles(centreless);

    std::vector<Trail> trails = follow(centred, short_trail);
    std::vector<std::size_t> doubtful;
    for (std::size_t i = 0; i < centred.size(); ++i) {
      if (circuit_of(trails[i], *centred[i]->centre).is_orderly()) continue;
      doubtful.push_back(i);
      if (!centres_.contains(centred[i]->site)) unsearched_[centred[i]->site] = *centred[i]->centre;
    }
    find_islands();

    std::vector<CentredStart*> open;
    for (const std::size_t i : doubtful) {
      if (centres_.at(centred[i]->site).size() > 1 && !take_orderly(*centred[i], trails[i]))
        open.push_back(centred[i]);
    }
    for (const std::int64_t crossings : {medium_trail, long_trail}) {
      trails = follow(open, crossings);
      for (std::size_t i = 0; i < open.size(); ++i) {
        if (take_orderly(*open[i], trails[i]) || take_surrounded(*open[i], trails[i])) {
          open[i] = nullptr;
        } else if (crossings == long_trail) {
          take_nearest(*open[i], trails[i]);
        }
      }
      std::erase(open, nullptr);
    }
  }

 private:
  [[nodiscard]] std::vector<Trail> follow(const std::vector<CentredStart*>& orbits,
                                          std::int64_t crossings) const {
    std::vector<OrbitRequest> seeds;
    for (const CentredStart* orbit : orbits) seeds.push_back({orbit->start->parameters, orbit->start->point});
    return trails_of(std::move(seeds), crossings, variant_, runner_);
  }

  void find_islands() {
    std::vector<Site> sites;
    std::vector<Point> centres;
    for (const auto& [site, centre] : unsearched_) {
      sites.push_back(sites_[site]);
      centres.push_back(centre);
    }
    const std::vector<std::vector<Point>> islands = island_centres(sites, centres, variant_, runner_);
    auto found = islands.begin();
    for (const auto& [site, centre] : unsearched_) centres_[site] = chained({centre}, *found++);
    unsearched_.clear();
  }

  bool take_orderly(CentredStart& orbit, const Trail& trail) const {
    for (const Point& centre : centres_.at(orbit.site)) {
      if (!circuit_of(trail, centre).is_orderly()) continue;
      orbit.centre = centre;
      return true;
    }
    return false;
  }

  /// A crescent also surrounds the centres in its bay, but leaves a wide gap there. A chaotic sea surrounds
  /// all alike. It keeps the well's centre, and so does an orbit that could not be measured about its own.
  bool take_surrounded(CentredStart& orbit, const Trail& trail) const {
    double least_gap = 1;
    for (const Point& centre : centres_.at(orbit.site)) {
      const Circuit circuit = circuit_of(trail, centre);
      if (!circuit.surrounds() || circuit.gap > least_gap / 2) continue;
      least_gap = circuit.gap;
      orbit.centre = circuit.is_measurable ? centre : centres_.at(orbit.site).front();
    }
    return least_gap < 1;
  }

  void take_nearest(CentredStart& orbit, const Trail& trail) {
    const auto [unit, is_new] = units_.try_emplace(orbit.site);
    if (is_new) unit->second = top_of(sites_[orbit.site], runner_.engine()).unit;
    const ScaledPoint middle{middle_of(trail).point, unit->second};
    orbit.centre = std::ranges::min(centres_.at(orbit.site), {},
                                    [&](const Point& centre) { return middle.distance(centre); });
  }

  /// A Coriolis or magnetic force can hold orbits where there is no well.
  void find_middles(const std::vector<CentredStart*>& orbits) const {
    const std::vector<Trail> trails = follow(orbits, medium_trail);
    std::vector<FixedPointGuess> guesses;
    std::vector<std::size_t> owners;
    for (std::size_t i = 0; i < orbits.size(); ++i) {
      if (std::ssize(trails[i]) <= medium_trail) continue;
      guesses.push_back({middle_of(trails[i]), orbits[i]->start->parameters});
      owners.push_back(i);
    }
    const std::vector<std::optional<FixedPoint>> found = refine_fixed_points(guesses, variant_, runner_);
    for (std::size_t k = 0; k < found.size(); ++k) {
      if (found[k] && (found[k]->is_stable || circuit_of(trails[owners[k]], found[k]->point).surrounds()))
        orbits[owners[k]]->centre = found[k]->point;
    }
  }

  std::span<const Site> sites_;
  Variant variant_;
  const BatchRunner& runner_;
  /// By site: its own centre, then those of its islands.
  std::map<std::size_t, std::vector<Point>> centres_;
  std::map<std::size_t, Point> unsearched_;
  std::map<std::size_t, Point> units_;
};

}  // namespace

std::vector<std::vector<Point>> island_centres(std::span<const Site> sites, std::span<const Point> centres,
                                               Variant variant, const BatchRunner& runner) {
  // Starts behind a fixed point, in units of its distance from the centre.
  constexpr std::array behind{1.02, 1.07, 1.2};
  const std::vector<std::vector<FixedPoint>> fixed = fixed_points_in(sites, variant, runner);
  std::vector<std::pair<std::size_t, Point>> candidates;
  std::vector<OrbitRequest> seeds;
  for (std::size_t site = 0; site < sites.size(); ++site) {
    const Point& centre = centres[site];
    for (const FixedPoint& each : fixed[site]) {
      if (!each.is_stable || each.distance(centre) < 1e-4) continue;
      candidates.emplace_back(site, each.point);
      for (const double share : behind) {
        seeds.push_back(
            {sites[site].parameters,
             {std::lerp(centre[0], each.point[0], share), std::lerp(centre[1], each.point[1], share)}});
      }
    }
  }
  const std::vector<Trail> trails = trails_of(std::move(seeds), long_trail, variant, runner);
  std::vector<std::vector<Point>> islands(sites.size());
  for (std::size_t i = 0; i < candidates.size(); ++i) {
    const std::size_t site = candidates[i].first;
    const auto passes = [&](const Trail& trail) { return circuit_of(trail, centres[site]).is_orderly(); };
    if (std::ranges::none_of(std::span(trails).subspan(i * behind.size(), behind.size()), passes))
      islands[site].push_back(candidates[i].second);
  }
  return islands;
}

void move_centres_to_islands(std::span<CentredStart> orbits, std::span<const Site> sites, Variant variant,
                             const BatchRunner& runner) {
  constexpr std::size_t orbits_at_once = 8192;  // their long trails take 200 MB
  IslandChoice choice(sites, variant, runner);
  for (std::size_t first = 0; first < orbits.size(); first += orbits_at_once)
    choice.choose(orbits.subspan(first, std::min(orbits_at_once, orbits.size() - first)));
}

}  // namespace kamscan
