#include "methods/resonance/resonances.hpp"

#include <algorithm>
#include <map>
#include <numeric>

#include "base/lists.hpp"
#include "methods/resonance/pendulum.hpp"

namespace kamscan::resonance {
namespace {

bool is_regular(const Chain& chain) { return chain.is_torus() || chain.has_islands(); }

/// What is known of a chain before its width is.
Outcome first_outcome(const Chain& chain) {
  if (chain.is_torus()) return Outcome::zero_width;
  if (chain.has_islands()) return Outcome::unresolved;
  // An island dies when its trace passes -2. Saddles as weak as a pendulum's have islands, which were missed.
  const bool dissolved = std::ranges::any_of(chain.orbits, [](const PeriodicOrbit& orbit) {
    return orbit.monodromy.trace() < -2 || orbit.monodromy.trace() > 3;
  });
  return dissolved ? Outcome::chaotic : Outcome::unresolved;
}

double distance_from(const Chain& chain, double position) {
  double least = kernel::infinity;
  for (const PeriodicOrbit& orbit : chain.orbits) {
    for (const Vec point : orbit.points) least = std::min(least, orbit.frame->distance(point, {position, 0}));
  }
  return least;
}

/// Every chain that is not dissolved, and one of each fraction that has no other. Their order is kept.
std::vector<Resonance> resonances_of(const std::vector<Chain>& chains) {
  std::vector<Resonance> resonances;
  for (const Chain& chain : chains) {
    const Fraction fraction{*chain.lead().turns, chain.lead().period(), chain.lead().radial_cycles};
    const auto same = [&](const Chain& other) { return fraction.matches(other.lead()); };
    const auto regular = static_cast<int>(
        std::ranges::count_if(chains, [&](const Chain& other) { return same(other) && is_regular(other); }));
    if (!is_regular(chain) && (regular > 0 || &*std::ranges::find_if(chains, same) != &chain)) continue;
    resonances.push_back(
        {first_outcome(chain), chain, std::max(regular - 1, 0), {}, kernel::not_measured, {}});
  }
  return resonances;
}

/// Goes through the wells of each start from the outermost inwards, until it has what was asked for.
class Locator {
 public:
  Locator(std::span<const SectionStart> starts, const Request& request, ReturnMap& return_map)
      : starts_(starts),
        request_(request),
        return_map_(return_map),
        wells_(starts.size()),
        inventories_(starts.size()) {
    const Engine& engine = return_map.engine();
    engine.parallel_for(starts.size(), [&](std::size_t i) {
      if (starts[i].status != Status::running) return;
      const double position = starts[i].point[0];
      wells_[i] = (std::isnan(position) ? preferred_wells : find_wells)(engine.model(), starts[i].parameters,
                                                                        engine.limits());
      if (std::isnan(position) || wells_[i].empty()) return;
      wells_[i] = {std::ranges::min(wells_[i], {}, [&](const Well& well) {
        return std::max(well.low - position, position - well.high);
      })};
    });
    periods_.resize(request.fraction ? 1 : request.max_period);
    std::iota(periods_.begin(), periods_.end(), request.fraction ? request.fraction->period : 1);
  }

  std::vector<Inventory> run() {
    while (search_next_wells()) {
    }
    for (std::size_t i = 0; i < starts_.size(); ++i) {
      Inventory& inventory = inventories_[i];
      if (!request_.fraction || !inventory.resonances.empty()) continue;
      Outcome& outcome = inventory.resonances.emplace_back().outcome;
      if (!std::ranges::any_of(inventory.frames, &WellFrame::has_centre)) outcome = Outcome::no_centre;
      if (starts_[i].status == Status::invalid) outcome = Outcome::invalid;
    }
    return std::move(inventories_);
  }

 private:
  bool search_next_wells() {
    std::vector<Site> wells;
    std::vector<std::size_t> owners;
    for (std::size_t i = 0; i < starts_.size(); ++i) {
      if (wells_[i].empty()) continue;
      wells.push_back({starts_[i].parameters, wells_[i].back()});
      wells_[i].pop_back();
      owners.push_back(i);
    }
    if (wells.empty()) return false;

    const std::vector<std::vector<WellFrame>> frames = frames_of(wells, return_map_);
    std::vector<ChainQuery> queries;
    std::vector<std::size_t> askers;
    for (std::size_t k = 0; k < frames.size(); ++k) {
      for (const WellFrame& each : frames[k]) {
        const WellFrame& frame = inventories_[owners[k]].frames.emplace_back(each);
        if (!frame.has_centre) continue;
        queries.push_back({&frame, starts_[owners[k]].point[0] > frame.centre.x});
        askers.push_back(owners[k]);
      }
    }
    const auto wanted = [&](const PeriodicOrbit& orbit) {
      if (orbit.frame->is_island && orbit.turns == 0) return false;
      // With a common factor the orbit belongs to a chain inside an island.
      return request_.fraction ? request_.fraction->matches(orbit)
                               : orbit.turns && std::gcd(*orbit.turns, orbit.period()) == 1;
    };
    const std::vector<std::vector<Chain>> chains = find_chains(queries, periods_, wanted, return_map_);
    std::map<std::size_t, std::vector<Resonance>> found;
    for (std::size_t k = 0; k < askers.size(); ++k) append(found[askers[k]], resonances_of(chains[k]));
    for (const auto& [set, resonances] : found) take(set, resonances);
    return true;
  }

  void take(std::size_t set, const std::vector<Resonance>& found) {
    std::vector<Resonance>& known = inventories_[set].resonances;
    if (!request_.fraction) {
      // Two wells can be cuts through one ring.
      const auto earlier = std::ssize(known);
      for (const Resonance& resonance : found) {
        const bool repeats = std::any_of(known.begin(), known.begin() + earlier, [&](const Resonance& other) {
          return other.chain.shares_an_orbit(resonance.chain);
        });
        if (!repeats) known.push_back(resonance);
      }
      return;
    }
    if (found.empty()) return;
    const double position = starts_[set].point[0];
    const Resonance best = std::ranges::min(found, {}, [&](const Resonance& resonance) {
      return std::pair(!is_regular(resonance.chain),
                       std::isnan(position) ? 0 : distance_from(resonance.chain, position));
    });
    if (known.empty() || is_regular(best.chain)) known = {best};
    if (is_regular(best.chain)) wells_[set].clear();
  }

  std::span<const SectionStart> starts_;
  const Request& request_;
  ReturnMap& return_map_;
  std::vector<int> periods_;
  std::vector<std::vector<Well>> wells_;
  std::vector<Inventory> inventories_;
};

void measure_plateaus(std::span<Resonance* const> resonances, const Request& request, ReturnMap& return_map) {
  std::vector<Resonance*> chosen;
  std::vector<PlateauQuery> queries;
  for (Resonance* resonance : resonances) {
    const IslandCut& cut = *resonance->cut;
    if (resonance->chain.is_torus() || plateau_crossings(cut) > static_cast<double>(request.most_crossings))
      continue;
    const double width =
        cut.pendulum_width(std::isnan(resonance->slope) ? cut.rough_slope : resonance->slope);
    const Vec unit = cut.frame->unit;
    queries.push_back({&cut, std::min(width, cut.line == Line::fixed_position ? unit.y : unit.x)});
    chosen.push_back(resonance);
  }
  const std::vector<Plateau> plateaus = find_plateaus(queries, request.precision, return_map);
  for (std::size_t i = 0; i < chosen.size(); ++i) {
    const Plateau& plateau = plateaus[i];
    if (!std::isfinite(plateau.error)) continue;
    const bool stands_out = plateau.error < (plateau.high - plateau.low) / 2;
    chosen[i]->outcome = stands_out ? Outcome::measured : Outcome::chaotic;
    if (stands_out) chosen[i]->plateau = plateau;
  }
}

}  // namespace

std::vector<Inventory> find_resonances(std::span<const SectionStart> starts, const Request& request,
                                       ReturnMap& return_map) {
  std::vector<Inventory> inventories = Locator(starts, request, return_map).run();

  std::vector<Resonance*> regular;
  std::vector<CutQuery> queries;
  for (std::size_t i = 0; i < starts.size(); ++i) {
    for (Resonance& resonance : inventories[i].resonances) {
      if (resonance.chain.orbits.empty() || !is_regular(resonance.chain)) continue;
      const WellFrame& frame = *resonance.chain.lead().frame;
      const double position = starts[i].point[0];
      regular.push_back(&resonance);
      queries.push_back(
          {&resonance.chain, std::isnan(position) ? frame.centre.x - 4 * frame.unit.x : position});
    }
  }
  const std::vector<IslandCut> cuts = cuts_of(queries, return_map);
  const std::vector<double> slopes = rotation_slopes(cuts, request.most_crossings, return_map);
  for (std::size_t i = 0; i < regular.size(); ++i) {
    Resonance& resonance = *regular[i];
    resonance.cut = cuts[i];
    resonance.slope = slopes[i];
    if (!resonance.chain.is_torus() && !std::isnan(slopes[i])) resonance.outcome = Outcome::estimated;
  }
  if (request.with_plateau) measure_plateaus(regular, request, return_map);
  return inventories;
}

}  // namespace kamscan::resonance
