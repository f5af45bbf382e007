#include "analysis/resonance/chains.hpp"

#include <algorithm>
#include <map>

#include "analysis/resonance/linear.hpp"

namespace kamscan::resonance {
namespace {

/// Finds where N returns from the line of zero velocity end on the ray that they began on. By the argument of
/// Poincare and Birkhoff every resonance of period N has such a point on each ray, however chaotic its
/// surroundings; if time reversal mirrors the section in the line, that point is periodic.
class LineSearch {
 public:
  LineSearch(const Frame& frame, const std::vector<int>& periods) : frame_(&frame), periods_(&periods) {
    const Well& well = frame.well;
    if (!well.contains(frame.centre.x)) {
      add_ray(well.low, well.high);
    } else {
      add_ray(frame.centre.x, well.low);
      add_ray(frame.centre.x, well.high);
    }
  }

  void ask(std::vector<Seed>& seeds) const {
    for (const Vec start : starts_) seeds.push_back(frame_->seed(start, std::ranges::max(*periods_)));
  }

  void hear(std::span<const Track> tracks) {
    for (const int period : *periods_) {
      const auto lead = [&](std::size_t i) {
        const std::vector<Vec>& points = tracks[i].points;
        return std::ssize(points) < period ? kernel::not_measured
                                           : frame_->turn(starts_[i], points[period - 1]);
      };
      for (std::size_t i = 1; i < starts_.size(); ++i) {
        const double before = lead(i - 1);
        const double after = lead(i);
        const double jump = std::abs(after - before);
        // A large jump is the branch cut, and a tiny one is noise.
        if (i % samples_a_ray == 0 || (before < 0) == (after < 0) || !(jump > 1e-8 && jump < pi)) continue;
        const Vec zero = starts_[i - 1] + (std::abs(before) / jump) * (starts_[i] - starts_[i - 1]);
        guesses.push_back({frame_, zero, period, true});
      }
    }
    starts_.clear();
  }

  std::vector<Guess> guesses;

 private:
  static constexpr std::size_t samples_a_ray = 384;

  /// Most densely at the ends, where the rotation number changes fastest.
  void add_ray(double from, double to) {
    for (std::size_t i = 1; i <= samples_a_ray; ++i) {
      const double share = (1 - std::cos(pi * static_cast<double>(i) / (samples_a_ray + 1))) / 2;
      starts_.push_back({from + share * (to - from), 0});
    }
  }

  const Frame* frame_;
  const std::vector<int>* periods_;
  std::vector<Vec> starts_;
};

/// Follows neighbours of a periodic orbit, which creep along its chain, for guesses at the other orbits.
class PartnerSearch {
 public:
  PartnerSearch(const PeriodicOrbit& lead, const Engine& engine)
      : frame_(lead.frame), period_(lead.period()) {
    const Vec point = lead.points[0];
    const Vec normal = frame_->unscaled(singular_pairs(frame_->gap_matrix(lead.monodromy))[0].from);
    const double shear = std::abs(frame_->shear(point, lead.monodromy, normal));
    const double pace = 2 * pi / period_ / points_a_neighbour;
    // Faster than on the separatrix, so that the neighbour gets past the islands.
    const double offset = std::min(std::max(pace, 3 * lead.rate() / period_) / shear,
                                   0.2 * frame_->distance(point, frame_->centre));
    for (const double multiple : {1.0, -1.0, 2.5, -0.4}) {
      double step = multiple * offset;
      for (int i = 0; i < 30 && !frame_->allows(point + 1.1 * step * normal, engine); ++i) step *= 0.7;
      const double stride = std::abs(multiple * pace / (step * shear));
      if (!std::isfinite(stride)) continue;
      neighbours_.push_back({point + step * normal, static_cast<int>(std::clamp(stride + 0.5, 1.0, 200.0))});
    }
  }

  void ask(std::vector<Seed>& seeds) const {
    for (const auto& [start, stride] : neighbours_)
      seeds.push_back(frame_->seed(start, points_a_neighbour * stride * period_));
  }

  void hear(std::span<const Track> tracks) {
    for (std::size_t i = 0; i < tracks.size(); ++i) {
      const std::size_t stride = neighbours_[i].stride * period_;
      for (std::size_t n = stride; n <= tracks[i].points.size(); n += stride)
        guesses.push_back({frame_, tracks[i].points[n - 1], period_});
    }
    neighbours_.clear();
  }

  std::vector<Guess> guesses;

 private:
  static constexpr int points_a_neighbour = 16;
  struct Neighbour {
    Vec start;
    int stride;
  };

  const Frame* frame_;
  int period_;
  std::vector<Neighbour> neighbours_;
};

/// The orbits to which each search's guesses lead.
template <class Search>
std::vector<std::vector<PeriodicOrbit>> orbits_from(std::vector<Search>& searches, Flights& flights) {
  flights.pursue({.keeps_points = true}, searches);
  std::vector<Guess> guesses;
  for (const Search& search : searches)
    guesses.insert(guesses.end(), search.guesses.begin(), search.guesses.end());
  const std::vector<std::optional<PeriodicOrbit>> found = find_orbits(guesses, flights);
  std::vector<std::vector<PeriodicOrbit>> orbits(searches.size());
  std::size_t next = 0;
  for (std::size_t i = 0; i < searches.size(); ++i) {
    for (const Guess& guess : searches[i].guesses) {
      const std::optional<PeriodicOrbit>& orbit = found[next++];
      if (orbit && orbit->period() == guess.period) orbits[i].push_back(*orbit);
    }
  }
  return orbits;
}

bool same_resonance(const PeriodicOrbit& a, const PeriodicOrbit& b) {
  return a.period() == b.period() && a.turns == b.turns && a.radial_cycles == b.radial_cycles;
}

/// Whether neighbours turn anticlockwise about the orbit. It flips where the rotation curve turns back, and
/// so tells twin chains apart.
bool twists_left(const PeriodicOrbit& orbit) {
  const Matrix slope = orbit.frame->gap_matrix(orbit.monodromy);
  return slope.yx > slope.xy;
}

/// Each ray meets an unbroken torus at another orbit: those of one ray are kept, unless only the other has
/// any.
std::vector<Chain> leads_of(std::vector<PeriodicOrbit> orbits, bool prefers_outside) {
  const auto at_home = [&](const PeriodicOrbit& orbit) {
    return (orbit.points[0].x > orbit.frame->centre.x) == prefers_outside;
  };
  std::ranges::stable_partition(orbits, at_home);
  std::vector<PeriodicOrbit> kept;
  for (const PeriodicOrbit& orbit : orbits) {
    const bool repeats = !at_home(orbit) && std::ranges::any_of(kept, [&](const PeriodicOrbit& known) {
      return at_home(known) && same_resonance(known, orbit) &&
             (known.kind() == Kind::parabolic || orbit.kind() == Kind::parabolic);
    });
    if (!repeats) add_once(kept, orbit);
  }
  std::vector<Chain> chains;
  chains.reserve(kept.size());
  for (const PeriodicOrbit& orbit : kept) chains.push_back({{orbit}});
  return chains;
}

/// Joins the chains that share an orbit.
std::vector<Chain> joined(const std::vector<Chain>& chains) {
  std::vector<Chain> distinct;
  for (const Chain& chain : chains) {
    const auto known = std::ranges::find_if(distinct, [&](const Chain& other) {
      return std::ranges::find_first_of(other.orbits, chain.orbits, &PeriodicOrbit::same_as) !=
             other.orbits.end();
    });
    if (known == distinct.end()) {
      distinct.push_back(chain);
    } else {
      for (const PeriodicOrbit& orbit : chain.orbits) add_once(known->orbits, orbit);
    }
  }
  return distinct;
}

}  // namespace

std::vector<const PeriodicOrbit*> Chain::of_kind(Kind kind) const {
  std::vector<const PeriodicOrbit*> found;
  for (const PeriodicOrbit& orbit : orbits) {
    if (orbit.kind() == kind) found.push_back(&orbit);
  }
  return found;
}

std::vector<std::vector<Chain>> find_chains(std::span<const ChainQuery> queries,
                                            const std::vector<int>& periods,
                                            const std::function<bool(const PeriodicOrbit&)>& wanted,
                                            Flights& flights) {
  std::vector<LineSearch> lines;
  for (const ChainQuery& query : queries) lines.emplace_back(*query.frame, periods);
  std::vector<std::vector<PeriodicOrbit>> on_line = orbits_from(lines, flights);

  // An orbit that is more unstable than this lies deep in chaos, where its neighbours trace no chain.
  constexpr double largest_trace = 30;
  std::vector<std::vector<Chain>> chains(queries.size());
  std::vector<Chain*> broken;
  std::vector<PartnerSearch> partners;
  for (std::size_t i = 0; i < queries.size(); ++i) {
    std::erase_if(on_line[i], [&](const PeriodicOrbit& orbit) { return !wanted(orbit); });
    chains[i] = leads_of(on_line[i], queries[i].prefers_outside);
    for (Chain& chain : chains[i]) {
      if (chain.is_torus() || std::abs(chain.lead().monodromy.trace()) > largest_trace) continue;
      broken.push_back(&chain);
      partners.emplace_back(chain.lead(), flights.engine());
    }
  }
  const std::vector<std::vector<PeriodicOrbit>> around = orbits_from(partners, flights);
  for (std::size_t i = 0; i < broken.size(); ++i) {
    for (const PeriodicOrbit& orbit : around[i]) {
      const PeriodicOrbit& lead = broken[i]->lead();
      if (orbit.kind() != Kind::parabolic && same_resonance(orbit, lead) &&
          twists_left(orbit) == twists_left(lead)) {
        add_once(broken[i]->orbits, orbit);
      }
    }
  }
  for (std::vector<Chain>& each : chains) each = joined(each);
  return chains;
}

}  // namespace kamscan::resonance
