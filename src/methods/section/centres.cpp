#include "methods/section/centres.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

#include "methods/section/islands.hpp"

namespace kamscan {
namespace {

/// Where one return from the line of rest lands, relative to it, in units of the well's width. NaN if it is
/// lost.
struct Miss {
  double position;
  double along;
  double across;

  [[nodiscard]] double size() const { return std::hypot(along, across); }
};

/// A secant iteration on both components of the miss, which must vanish together.
struct CentreCandidate {
  std::size_t site;
  Interval bounds;
  Miss older;
  Miss newer;

  [[nodiscard]] double next_position() const {
    const double along = newer.along - older.along;
    const double across = newer.across - older.across;
    const double share = (newer.along * along + newer.across * across) / (along * along + across * across);
    return std::clamp(newer.position - share * (newer.position - older.position), bounds.low, bounds.high);
  }
};

class CentreSearch {
 public:
  CentreSearch(std::span<const Site> sites, Variant variant, const BatchRunner& runner)
      : sites_(sites), variant_(variant), runner_(runner), speeds_(sites.size()), best_(sites.size()) {
    const Engine& engine = runner.engine();
    engine.parallel_for(sites.size(), [&](std::size_t i) {
      speeds_[i] = top_speed(engine.model(), sites[i].parameters, sites[i].well.top, engine.limits(), 0.1);
    });
  }

  std::vector<std::optional<Point>> run() {
    for (std::size_t site = 0; site < sites_.size(); ++site) {
      if (const std::optional<Ring>& ring = sites_[site].well.ring) best_[site] = Point{ring->hole, 0};
    }
    if (!prefers_stable()) search_from_top();
    search_line();
    if (prefers_stable()) prefer_stable();
    search_beside_line();
    return best_;
  }

 private:
  static constexpr int samples_a_side = 14;
  static constexpr std::size_t candidates_a_site = 6;

  [[nodiscard]] bool prefers_stable() const { return runner_.engine().model().info().prefers_stable_centre; }

  [[nodiscard]] Point at_rest(std::size_t site, double position) const {
    return {position, runner_.engine().model().rest_velocity(sites_[site].parameters, position)};
  }

  [[nodiscard]] std::vector<std::size_t> sites_without_centre() const {
    std::vector<std::size_t> open(sites_.size());
    std::iota(open.begin(), open.end(), 0);
    std::erase_if(open, [&](std::size_t site) { return best_[site].has_value(); });
    return open;
  }

  /// Whether its site has a fixed point already that is nearer to the top than it can come.
  [[nodiscard]] bool is_beaten(const CentreCandidate& candidate) const {
    const std::optional<Point>& best = best_[candidate.site];
    const double top = sites_[candidate.site].well.top;
    const double nearest = std::clamp(top, candidate.bounds.low, candidate.bounds.high);
    return best && !prefers_stable() && std::abs((*best)[0] - top) < std::abs(nearest - top);
  }

  void pursue(std::vector<CentreCandidate> candidates, int rounds) {
    for (int round = 0; round < rounds && !candidates.empty(); ++round) {
      candidates = refine(candidates);
      std::erase_if(candidates, [&](const CentreCandidate& candidate) { return is_beaten(candidate); });
    }
    for (const CentreCandidate& unfinished : candidates) consider(unfinished);
  }

  /// The return map is usually almost linear from the top to the nearest fixed point, which spares the
  /// samples. A fixed point counts only if it is about where that predicts, since otherwise another could be
  /// nearer.
  void search_from_top() {
    const std::vector<std::size_t> sites = sites_without_centre();
    std::vector<std::pair<std::size_t, double>> starts;
    for (const std::size_t site : sites) {
      const Well& well = sites_[site].well;
      starts.insert(starts.end(), {{site, std::lerp(well.top, well.high, 0.01)}, {site, well.top}});
    }
    const std::vector<Miss> sampled = misses(starts);
    std::vector<CentreCandidate> candidates;
    std::vector<double> predicted;
    for (std::size_t i = 0; i < sites.size(); ++i) {
      const Well& well = sites_[sites[i]].well;
      const Interval bounds{(well.low + well.top) / 2, (well.top + well.high) / 2};
      candidates.push_back({sites[i], bounds, sampled[2 * i], sampled[2 * i + 1]});
      predicted.push_back(candidates.back().next_position());
    }
    pursue(std::move(candidates), 8);
    for (std::size_t i = 0; i < sites.size(); ++i) {
      std::optional<Point>& found = best_[sites[i]];
      if (!found) continue;
      const double leeway = 0.3 * std::abs((*found)[0] - sites_[sites[i]].well.top) + 1e-9 * width(sites[i]);
      if (!(std::abs((*found)[0] - predicted[i]) <= leeway)) found.reset();
    }
  }

  void search_line() { pursue(bracket(sites_without_centre()), 16); }

  void search_beside_line() {
    std::vector<std::size_t> open = sites_without_centre();
    std::erase_if(open, [&](std::size_t site) { return !sites_[site].well.is_bound; });
    std::vector<Site> wells;
    for (const std::size_t site : open) wells.push_back(sites_[site]);
    std::vector<std::vector<FixedPoint>> found = fixed_points_in(wells, variant_, runner_);
    for (std::size_t i = 0; i < open.size(); ++i) {
      std::vector<FixedPoint>& points = found[i];
      if (points.empty()) continue;
      if (prefers_stable()) {
        std::ranges::stable_partition(points, &FixedPoint::is_stable);
      } else if (points.size() > 1 && points[1].distance({points[0].point[0], -points[0].point[1]}) < 1e-6) {
        continue;  // neither of two mirror images is the centre of the whole well
      }
      best_[open[i]] = points[0].point;
    }
  }

  [[nodiscard]] double width(std::size_t site) const {
    return sites_[site].well.high - sites_[site].well.low;
  }

  [[nodiscard]] std::vector<Miss> misses(const std::vector<std::pair<std::size_t, double>>& starts) const {
    if (starts.empty()) return {};
    std::vector<OrbitRequest> seeds;
    seeds.reserve(starts.size());
    for (const auto& [site, position] : starts)
      seeds.push_back({sites_[site].parameters, at_rest(site, position)});
    const Batch batch = runner_.run(variant_, runner_.engine().exact_settings(), seeds);
    std::vector<Miss> result;
    for (std::size_t i = 0; i < starts.size(); ++i) {
      const auto& [site, position] = starts[i];
      const Orbit& orbit = batch.orbits[i];
      const double lost = orbit.status == Status::ok ? 0 : kernel::not_measured;
      result.push_back({position, lost + (orbit.point[0] - position) / width(site),
                        lost + (orbit.point[1] - seeds[i].point[1]) / (2 * speeds_[site])});
    }
    return result;
  }

  /// Samples each well, most densely at its top, and looks for changes of sign.
  [[nodiscard]] std::vector<CentreCandidate> bracket(const std::vector<std::size_t>& sites) const {
    constexpr int reach = samples_a_side;
    std::vector<std::pair<std::size_t, double>> starts;
    for (const std::size_t site : sites) {
      const Well& well = sites_[site].well;
      for (int i = -reach; i <= reach; ++i) {
        const double share = i == 0 ? 0 : 0.95 * std::pow(0.7, samples_a_side - std::abs(i));
        starts.emplace_back(site, well.top + share * ((i < 0 ? well.low : well.high) - well.top));
      }
    }
    const std::vector<Miss> sampled = misses(starts);
    std::vector<CentreCandidate> candidates;
    for (std::size_t i = 0; i < sites.size(); ++i) {
      const std::size_t site = sites[i];
      const Miss* top = &sampled[i * (2 * reach + 1) + reach];
      const std::size_t enough = candidates.size() + candidates_a_site;
      for (int distance = 0; distance < reach && candidates.size() < enough; ++distance) {
        for (const int side : {-1, 1}) {
          const Miss& inner = top[side * distance];
          const Miss& outer = top[side * (distance + 1)];
          if (!(inner.across * outer.across <= 0 || inner.along * outer.along <= 0)) continue;
          const double gap = std::abs(outer.position - inner.position);
          candidates.push_back({site, {inner.position - 2 * gap, inner.position + 2 * gap}, outer, inner});
        }
      }
    }
    return candidates;
  }

  /// One step for each candidate; returns those that are still on their way.
  std::vector<CentreCandidate> refine(const std::vector<CentreCandidate>& candidates) {
    std::vector<CentreCandidate> moving;
    std::vector<std::pair<std::size_t, double>> starts;
    for (const CentreCandidate& candidate : candidates) {
      const double next = candidate.next_position();
      const double step = std::abs(next - candidate.newer.position) / width(candidate.site);
      // The error of a secant step is about the product of the last two errors.
      if (step * std::abs(next - candidate.older.position) < 1e-15 * width(candidate.site) &&
          candidate.newer.size() < 1e-7) {
        CentreCandidate last = candidate;
        last.newer.position = next;
        consider(last);
      } else if (step > 1e-12) {
        moving.push_back(candidate);
        starts.emplace_back(candidate.site, next);
      } else {
        consider(candidate);
      }
    }
    const std::vector<Miss> found = misses(starts);
    std::vector<CentreCandidate> improved;
    for (std::size_t i = 0; i < moving.size(); ++i) {
      if (moving[i].newer.size() < 1e-9 && !(found[i].size() < moving[i].newer.size())) {
        consider(moving[i]);  // it has reached the noise of the integration
      } else {
        improved.push_back({moving[i].site, moving[i].bounds, moving[i].newer, found[i]});
      }
    }
    return improved;
  }

  void consider(const CentreCandidate& candidate) {
    if (!(candidate.newer.size() < 1e-7)) return;
    found_.emplace_back(candidate.site, candidate.newer.position);
    keep_if_nearer(best_[candidate.site], candidate.site, candidate.newer.position);
  }

  void keep_if_nearer(std::optional<Point>& best, std::size_t site, double position) const {
    const double top = sites_[site].well.top;
    if (!best || std::abs(position - top) < std::abs((*best)[0] - top)) best = at_rest(site, position);
  }

  /// On the line of symmetry the monodromy matrix has equal diagonal entries, so a neighbour on each side
  /// gives its trace, with the kernel that is in use already.
  void prefer_stable() {
    constexpr double offset = 1e-5;
    std::vector<std::pair<std::size_t, double>> starts;
    for (const auto& [site, position] : found_) {
      for (const double side : {-1, 1}) starts.emplace_back(site, position + side * offset * width(site));
    }
    const std::vector<Miss> beside = misses(starts);
    std::vector<std::optional<Point>> stable(sites_.size());
    for (std::size_t i = 0; i < found_.size(); ++i) {
      const auto [site, position] = found_[i];
      const double half_trace = 1 + (beside[2 * i + 1].along - beside[2 * i].along) / (2 * offset);
      if (!(std::abs(half_trace) < 1)) continue;
      keep_if_nearer(stable[site], site, position);
      best_[site] = stable[site];
    }
  }

  std::span<const Site> sites_;
  Variant variant_;
  const BatchRunner& runner_;
  std::vector<double> speeds_;
  /// Every fixed point, with its site.
  std::vector<std::pair<std::size_t, double>> found_;
  std::vector<std::optional<Point>> best_;
};

constexpr std::size_t sites_at_once = 1024;

/// Each list of `members` has the starts of one parameter set.
void give_centres(std::span<const SectionStart> starts, std::span<const std::vector<std::size_t>> members,
                  Variant variant, const BatchRunner& runner, std::vector<std::optional<Point>>& centres) {
  const Engine& engine = runner.engine();
  std::vector<std::vector<Well>> wells(members.size());
  engine.parallel_for(members.size(), [&](std::size_t set) {
    wells[set] = find_wells(engine.model(), starts[members[set].front()].parameters, engine.limits());
  });

  std::vector<Site> sites;
  std::vector<std::optional<std::size_t>> site_of(starts.size());
  for (std::size_t set = 0; set < members.size(); ++set) {
    for (const Well& well : wells[set]) {
      const auto [low, high] = well.span();
      const double rounding = 1e-5 * (high - low);  // an equatorial orbit starts on the very edge
      bool occupied = false;
      for (const std::size_t i : members[set]) {
        if (site_of[i] || !(low - rounding <= starts[i].point[0] && starts[i].point[0] <= high + rounding))
          continue;
        site_of[i] = sites.size();
        occupied = true;
      }
      if (occupied) sites.push_back({starts[members[set].front()].parameters, well});
    }
  }
  const std::vector<std::optional<Point>> found = find_centres(sites, variant, runner);
  std::vector<CentredStart> orbits;
  for (const std::vector<std::size_t>& set : members) {
    for (const std::size_t i : set)
      orbits.push_back({&starts[i], site_of[i].value_or(0), site_of[i] ? found[*site_of[i]] : std::nullopt});
  }
  if (engine.model().info().prefers_stable_centre) move_centres_to_islands(orbits, sites, variant, runner);
  for (const CentredStart& orbit : orbits) centres[orbit.start - starts.data()] = orbit.centre;
}

}  // namespace

std::vector<std::optional<Point>> find_centres(std::span<const Site> sites, Variant variant,
                                               const BatchRunner& runner) {
  std::vector<std::optional<Point>> centres;
  for (std::size_t first = 0; first < sites.size(); first += sites_at_once) {
    const auto some =
        CentreSearch(sites.subspan(first, std::min(sites_at_once, sites.size() - first)), variant, runner)
            .run();
    centres.insert(centres.end(), some.begin(), some.end());
  }
  return centres;
}

std::vector<std::optional<Point>> centres_of(std::span<const SectionStart> starts, Variant variant,
                                             const BatchRunner& runner) {
  if (runner.engine().model().info().built_in) variant = {};
  std::map<std::vector<double>, std::size_t> set_numbers;
  std::vector<std::vector<std::size_t>> members;
  for (std::size_t i = 0; i < starts.size(); ++i) {
    if (starts[i].status != Status::running) continue;
    const std::size_t set = set_numbers.try_emplace(starts[i].parameters, members.size()).first->second;
    members.resize(set_numbers.size());
    members[set].push_back(i);
  }
  std::vector<std::optional<Point>> centres(starts.size());
  // In parts, since the search for wells can take a millisecond a set and does not hear a request to stop.
  for (std::size_t first = 0; first < members.size(); first += sites_at_once) {
    const auto some = std::span(members).subspan(first, std::min(sites_at_once, members.size() - first));
    give_centres(starts, some, variant, runner, centres);
  }
  return centres;
}

}  // namespace kamscan
