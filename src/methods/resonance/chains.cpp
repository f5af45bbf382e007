#include "methods/resonance/chains.hpp"

#include <algorithm>
#include <array>

#include "methods/resonance/linear.hpp"

namespace kamscan::resonance {
namespace {

/// Finds where N returns from the level line through the centre end on the ray that they began on. By the
/// argument of Poincare and Birkhoff every resonance of period N has such a point on each ray, however
/// chaotic its surroundings; if time reversal mirrors the section in the line, that point is periodic.
class LineSearch {
 public:
  LineSearch(const WellFrame& frame, const std::vector<int>& periods) : frame_(&frame), periods_(&periods) {
    if (!frame.well.contains(frame.centre.x)) {
      add_ray(frame.chord.low, frame.chord.high);
    } else {
      add_ray(frame.centre.x, frame.chord.low);
      add_ray(frame.centre.x, frame.chord.high);
    }
  }

  void next_seeds(std::vector<OrbitRequest>& seeds) const {
    for (const Vec start : starts_) seeds.push_back(frame_->seed(start, std::ranges::max(*periods_)));
  }

  void update(std::span<const Track> tracks) {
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
      starts_.push_back({from + share * (to - from), frame_->centre.y});
    }
  }

  const WellFrame* frame_;
  const std::vector<int>* periods_;
  std::vector<Vec> starts_;
};

/// Follows neighbours of a periodic orbit, which creep along its chain, until they have got to its next
/// point. Every other orbit of the chain has a point on that stretch, so their tracks give guesses at all.
class PartnerSearch {
 public:
  /// A neighbour starts at each multiple of the distance at which it just gets past the islands.
  PartnerSearch(const PeriodicOrbit& lead, std::span<const double> multiples, const Engine& engine)
      : frame_(lead.frame), period_(lead.period()) {
    const Vec point = lead.points[0];
    for (const Vec other : std::span(lead.points).subspan(1)) {
      const double ahead = frame_->turn_ahead(point, other);
      stretch_ = {std::max(stretch_.low, ahead - 2 * pi), std::min(stretch_.high, ahead)};
    }
    const Vec normal = frame_->unscaled(singular_pairs(frame_->gap_matrix(lead.monodromy))[0].from);
    const double shear = std::abs(frame_->shear(point, lead.monodromy, normal));
    const double pace = std::min(stretch_.high, -stretch_.low) / guesses_a_neighbour;
    const double offset =
        std::min(pace * std::max(1.0, 3 * lead.rate() * guesses_a_neighbour / (2 * pi)) / shear,
                 0.2 * frame_->distance(point, frame_->centre));
    for (const double multiple : multiples) {
      double step = multiple * offset;
      for (int i = 0; i < 30 && !frame_->allows(point + 1.1 * step * normal, engine); ++i) step *= 0.7;
      const double stride = std::abs(pace / (step * shear));
      if (!std::isfinite(stride)) continue;
      const auto periods = static_cast<int>(guesses_a_neighbour * std::clamp(stride, 1.0, 200.0));
      neighbours_.push_back({{point + step * normal}, periods});
    }
  }

  void next_seeds(std::vector<OrbitRequest>& seeds) const {
    for (const Neighbour& neighbour : neighbours_)
      seeds.push_back(frame_->seed(neighbour.points.back(), neighbour.periods_a_leg * period_));
  }

  void update(std::span<const Track> tracks) {
    const bool last_leg = ++legs_ >= 8;
    std::vector<Neighbour> on_their_way;
    for (std::size_t i = 0; i < tracks.size(); ++i) {
      auto& [points, periods_a_leg, phase] = neighbours_[i];
      bool arrived = false;
      for (std::size_t n = period_; n <= tracks[i].points.size() && !arrived; n += period_) {
        phase += frame_->turn(points.back(), tracks[i].points[n - 1]);
        points.push_back(tracks[i].points[n - 1]);
        arrived = (phase < stretch_.low || phase > stretch_.high) && points.size() > guesses_a_neighbour;
      }
      if (!arrived && !last_leg && tracks[i].ok) {
        on_their_way.push_back(neighbours_[i]);
        continue;
      }
      const std::size_t count = std::min<std::size_t>(guesses_a_neighbour, points.size() - 1);
      for (std::size_t k = 1; k <= count; ++k)
        guesses.push_back({frame_, points[k * (points.size() - 1) / count], period_});
    }
    neighbours_ = std::move(on_their_way);
  }

  std::vector<Guess> guesses;

 private:
  static constexpr int guesses_a_neighbour = 16;
  struct Neighbour {
    /// One in each period.
    std::vector<Vec> points;
    std::int64_t periods_a_leg;
    double phase = 0;
  };

  const WellFrame* frame_;
  int period_;
  /// The angles about the centre to the orbit's next points.
  Interval stretch_{-2 * pi, 2 * pi};
  std::vector<Neighbour> neighbours_;
  int legs_ = 0;
};

/// The orbits to which each search's guesses lead.
template <class Search>
std::vector<std::vector<PeriodicOrbit>> orbits_from(std::vector<Search>& searches, ReturnMap& return_map) {
  return_map.run_in_lockstep({.keeps_points = true}, searches);
  std::vector<Guess> guesses;
  for (const Search& search : searches)
    guesses.insert(guesses.end(), search.guesses.begin(), search.guesses.end());
  const std::vector<std::optional<PeriodicOrbit>> found = find_orbits(guesses, return_map);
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

void add_partners(std::span<Chain* const> chains, std::span<const double> multiples, ReturnMap& return_map) {
  std::vector<PartnerSearch> searches;
  for (const Chain* chain : chains) searches.emplace_back(chain->lead(), multiples, return_map.engine());
  const std::vector<std::vector<PeriodicOrbit>> around = orbits_from(searches, return_map);
  for (std::size_t i = 0; i < chains.size(); ++i) {
    for (const PeriodicOrbit& orbit : around[i]) {
      const PeriodicOrbit& lead = chains[i]->lead();
      if (orbit.kind() != Kind::parabolic && same_resonance(orbit, lead) &&
          twists_left(orbit) == twists_left(lead)) {
        add_once(chains[i]->orbits, orbit);
      }
    }
  }
}

/// A whole chain has as many saddles as orbits that are, or once were, stable.
bool alternates(const Chain& chain) {
  const auto is_saddle = [](const PeriodicOrbit& orbit) { return orbit.monodromy.trace() > 2; };
  return 2 * std::ranges::count_if(chain.orbits, is_saddle) == std::ssize(chain.orbits);
}

/// Joins the chains that share an orbit.
std::vector<Chain> merged(const std::vector<Chain>& chains) {
  std::vector<Chain> distinct;
  for (const Chain& chain : chains) {
    const auto known =
        std::ranges::find_if(distinct, [&](const Chain& other) { return other.shares_an_orbit(chain); });
    if (known == distinct.end()) {
      distinct.push_back(chain);
    } else {
      for (const PeriodicOrbit& orbit : chain.orbits) add_once(known->orbits, orbit);
    }
  }
  return distinct;
}

}  // namespace

bool Chain::shares_an_orbit(const Chain& other) const {
  return std::ranges::find_first_of(orbits, other.orbits, &PeriodicOrbit::same_as) != orbits.end();
}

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
                                            ReturnMap& return_map) {
  std::vector<LineSearch> lines;
  for (const ChainQuery& query : queries) lines.emplace_back(*query.frame, periods);
  std::vector<std::vector<PeriodicOrbit>> on_line = orbits_from(lines, return_map);

  std::vector<std::vector<Chain>> chains(queries.size());
  for (std::size_t i = 0; i < queries.size(); ++i) {
    std::erase_if(on_line[i], [&](const PeriodicOrbit& orbit) { return !wanted(orbit); });
    chains[i] = leads_of(on_line[i], queries[i].prefers_outside);
  }
  const auto complete = [&](std::span<const double> multiples, const auto& needs_it) {
    // An orbit that is more unstable than this lies deep in chaos, where its neighbours trace no chain.
    constexpr double largest_trace = 30;
    std::vector<Chain*> broken;
    for (std::vector<Chain>& each : chains) {
      for (Chain& chain : each) {
        if (chain.is_torus() || std::abs(chain.lead().monodromy.trace()) > largest_trace) continue;
        const bool is_first = &chain == &*std::ranges::find_if(each, [&](const Chain& other) {
          return same_resonance(other.lead(), chain.lead());
        });
        if (needs_it(chain, is_first)) broken.push_back(&chain);
      }
    }
    add_partners(broken, multiples, return_map);
    for (std::vector<Chain>& each : chains) each = merged(each);
  };
  // The other leads of a fraction usually turn out to belong to the first one's chain.
  constexpr std::array both_sides{1.0, -1.0};
  complete(both_sides, [](const Chain& /*chain*/, bool is_first) { return is_first; });
  complete(both_sides, [](const Chain& /*chain*/, bool is_first) { return !is_first; });
  complete(std::array{2.5, -2.5, 0.4, -0.4},
           [](const Chain& chain, bool /*is_first*/) { return !alternates(chain); });
  return chains;
}

}  // namespace kamscan::resonance
