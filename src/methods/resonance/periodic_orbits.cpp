#include "methods/resonance/periodic_orbits.hpp"

#include <algorithm>
#include <map>

#include "methods/resonance/linear.hpp"
#include "methods/resonance/newton.hpp"

namespace kamscan::resonance {
namespace {

/// Scaled distances below this are none.
constexpr double coincidence = 1e-7;

/// Tries the line of zero velocity first for a guess that lies on it, so that a symmetric orbit is found
/// exactly there, however weak its resonance.
std::vector<Newton> solve(std::span<const Guess> guesses, ReturnMap& return_map) {
  std::vector<Newton> searches;
  for (const Guess& guess : guesses) searches.emplace_back(guess, guess.point.y == 0);
  return_map.run_in_lockstep(monodromy_options, searches);
  for (std::size_t i = 0; i < guesses.size(); ++i) {
    if (guesses[i].point.y == 0 && !searches[i].converged()) searches[i] = Newton(guesses[i], false);
  }
  return_map.run_in_lockstep(monodromy_options, searches);
  return searches;
}

PeriodicOrbit orbit_of(const WellFrame& frame, const Newton& found) {
  const Track& track = found.track();
  PeriodicOrbit orbit;
  orbit.frame = &frame;
  orbit.points = {found.point()};
  for (std::size_t i = 0; i + 1 < track.points.size(); ++i) {
    const bool closes = frame.distance(track.points[i], found.point()) < coincidence;
    if (closes && track.points.size() % (i + 1) == 0) break;
    orbit.points.push_back(track.points[i]);
  }
  orbit.tau = track.tau;
  orbit.monodromy = track.jacobian;
  const auto [stiff, soft] = singular_pairs(frame.gap_matrix(track.jacobian));
  const double miss = std::abs(dot(soft.to, frame.scaled(track.end - found.point())));
  const double slack = std::max(found.noise(), miss);
  orbit.spread = std::clamp(10 * slack / soft.gain, coincidence, 0.05);
  // The two gains multiply to |trace - 2|. Below this, the noise decides where in the valley the orbit lies.
  orbit.trace_error = 50 * slack * stiff.gain + 4 * std::abs(track.jacobian.determinant() - 1);
  return orbit;
}

/// The guess that gives the same orbit at its least period and from its proper first point.
Guess restated(const PeriodicOrbit& orbit, bool stays) {
  const auto near_line = [&](Vec point) { return std::abs(orbit.frame->scaled(point).y) < orbit.spread; };
  // Of two mirror images, the upper one.
  const auto rank = [&](Vec point) {
    return std::pair(!near_line(point), orbit.frame->scaled(point).x - (point.y > 0 ? orbit.spread : 0));
  };
  Vec first = stays ? orbit.points[0] : std::ranges::min(orbit.points, {}, rank);
  // On a torus of periodic orbits, the line holds another orbit.
  if (near_line(first) && orbit.kind() != Kind::parabolic) first.y = 0;
  return {orbit.frame, first, orbit.period(), stays};
}

/// Repeats each orbit less accurately, and as far across its torus as its place is uncertain. A single repeat
/// may give the same trace by chance, and an unbroken torus would then pass for a chain.
void add_trace_errors(std::span<PeriodicOrbit* const> orbits, std::span<const double> uncertainties,
                      ReturnMap& return_map) {
  for (const auto& [coarseness, side] : {std::pair(3, 1), std::pair(10, -1), std::pair(30, 0)}) {
    std::vector<OrbitRequest> seeds;
    for (std::size_t i = 0; i < orbits.size(); ++i) {
      const PeriodicOrbit& orbit = *orbits[i];
      const WellFrame& frame = *orbit.frame;
      const Vec across = frame.unscaled(singular_pairs(frame.gap_matrix(orbit.monodromy))[0].from);
      seeds.push_back(frame.seed(orbit.points[0] + (side * uncertainties[i]) * across, orbit.period()));
    }
    const std::vector<Track> repeats =
        return_map.run({.tolerance = coarseness * monodromy_options.tolerance, .linearised = true}, seeds);
    for (std::size_t i = 0; i < orbits.size(); ++i) {
      if (!repeats[i].ok) continue;
      orbits[i]->trace_error += 2 * std::abs(repeats[i].jacobian.trace() - orbits[i]->monodromy.trace());
    }
  }
}

void count_turns(std::span<PeriodicOrbit* const> orbits, ReturnMap& return_map) {
  std::vector<OrbitRequest> seeds;
  for (const PeriodicOrbit* orbit : orbits) {
    // An unstable orbit is followed only until its error has grown by e^20.
    const double most = orbit->kind() == Kind::hyperbolic ? 20 / orbit->rate() : kernel::infinity;
    const double periods = std::clamp(most, 1.0, std::max(4.0, 32.0 / orbit->period()));
    seeds.push_back(orbit->frame->circling(orbit->points[0], static_cast<int>(periods) * orbit->period()));
  }
  const std::vector<Track> tracks = return_map.run({.tolerance = 1e-13}, seeds);
  for (std::size_t i = 0; i < orbits.size(); ++i) {
    PeriodicOrbit& orbit = *orbits[i];
    const WellFrame& frame = *orbit.frame;
    const bool is_centre = frame.distance(orbit.points[0], frame.centre) < 10 * orbit.spread;
    if (!frame.has_centre || (is_centre && orbit.period() == 1) || std::isnan(tracks[i].rotation.number))
      continue;
    const int period = orbit.period();
    const int turns = static_cast<int>(std::lround(tracks[i].rotation.number * period)) % period;
    const double ratio = tracks[i].periapses / static_cast<double>(seeds[i].crossings);
    orbit.turns = turns;
    const int cycles = static_cast<int>(std::lround(ratio + 1.0 * turns / period)) * period - turns;
    if (cycles > 0) orbit.radial_cycles = cycles;
  }
}

}  // namespace

Kind PeriodicOrbit::kind() const {
  const double excess = std::abs(monodromy.trace()) - 2;
  if (std::abs(excess) <= std::min(trace_error, 1e-3)) return Kind::parabolic;
  return excess < 0 ? Kind::elliptic : Kind::hyperbolic;
}

double PeriodicOrbit::rate() const {
  const double half = monodromy.trace() / 2;
  return std::abs(half) <= 1 ? std::acos(half) : std::acosh(std::abs(half));
}

bool PeriodicOrbit::same_as(const PeriodicOrbit& other) const {
  if (period() != other.period() || kind() != other.kind()) return false;
  // The spread of an orbit on a torus is along the torus, but it can reach as far as the next one.
  if (std::abs(tau - other.tau) > 1e-4 * tau) return false;
  return std::ranges::any_of(
      other.points, [&](Vec point) { return frame->distance(point, points[0]) < spread + other.spread; });
}

std::vector<std::optional<PeriodicOrbit>> find_orbits(std::span<const Guess> guesses, ReturnMap& return_map) {
  const std::vector<Newton> first = solve(guesses, return_map);
  std::vector<Guess> again;
  // For each guess, its place in `again`. Most lead to an orbit that another has found, and share its work.
  std::vector<std::optional<std::size_t>> places(guesses.size());
  std::map<const WellFrame*, std::vector<std::pair<PeriodicOrbit, std::size_t>>> seen;
  for (std::size_t i = 0; i < guesses.size(); ++i) {
    if (!first[i].converged()) continue;
    const PeriodicOrbit orbit = orbit_of(*guesses[i].frame, first[i]);
    if (!guesses[i].stays) {
      auto& known = seen[orbit.frame];
      const auto same =
          std::ranges::find_if(known, [&](const auto& each) { return each.first.same_as(orbit); });
      if (same != known.end()) {
        places[i] = same->second;
        continue;
      }
      known.emplace_back(orbit, again.size());
    }
    places[i] = again.size();
    again.push_back(restated(orbit, guesses[i].stays));
  }
  const std::vector<Newton> second = solve(again, return_map);

  std::vector<std::optional<PeriodicOrbit>> distinct(again.size());
  std::vector<PeriodicOrbit*> found;
  std::vector<double> uncertainties;
  for (std::size_t k = 0; k < again.size(); ++k) {
    if (!second[k].converged()) continue;
    PeriodicOrbit orbit = orbit_of(*again[k].frame, second[k]);
    if (orbit.period() != again[k].period) continue;
    found.push_back(&distinct[k].emplace(std::move(orbit)));
    uncertainties.push_back(second[k].uncertainty());
  }
  add_trace_errors(found, uncertainties, return_map);
  count_turns(found, return_map);
  std::vector<std::optional<PeriodicOrbit>> orbits;
  orbits.reserve(places.size());
  for (const std::optional<std::size_t>& place : places)
    orbits.push_back(place ? distinct[*place] : std::nullopt);
  return orbits;
}

bool add_once(std::vector<PeriodicOrbit>& orbits, const PeriodicOrbit& orbit) {
  if (std::ranges::any_of(orbits, [&](const PeriodicOrbit& known) { return known.same_as(orbit); }))
    return false;
  orbits.push_back(orbit);
  return true;
}

}  // namespace kamscan::resonance
