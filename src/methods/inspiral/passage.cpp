#include "methods/inspiral/passage.hpp"

#include <algorithm>
#include <cmath>

namespace kamscan::inspiral {
namespace {

using Probes = std::map<std::int64_t, Probe>;

constexpr std::int64_t first_intervals = 8;

bool is_known(const Probe& probe) { return probe.side != Probe::Side::unknown; }
bool is_inside(const Probe& probe) { return probe.side == Probe::Side::inside; }

/// Sides also change half a turn away from the resonance, where the offset jumps.
bool reaches_resonance(const Probe& from, const Probe& to) {
  return is_inside(to) ||
         (is_known(from) && is_known(to) && from.side != to.side && std::abs(from.offset - to.offset) < 0.5);
}

/// Before a plunge the rotation number runs ever faster, and then has no value.
bool may_hide_resonance(const Probe& from, const Probe& to) {
  if (!is_known(from) || !is_known(to)) return is_known(from) != is_known(to);
  return std::abs(std::remainder(from.offset - to.offset, 1.0)) > 0.125;
}

Passage passage_of(const Track& track, const Probes& probes, Resonance resonance) {
  const Stay stay = bracket_stay(probes);
  Passage passage{Outcome::undecided, stay.entered, stay.left, 0, probes.size()};
  if (!stay.entered) {
    if (std::any_of(probes.begin(), probes.end(), [](const auto& each) { return is_known(each.second); }))
      passage.outcome = Outcome::missed;
    return passage;
  }
  const std::int64_t end = stay.left.value_or(track.crossings());
  passage.presumed = (*stay.entered > 0 && probes.at(*stay.entered - 1).presumed) || probes.at(end).presumed;
  LibrationDetector detector(probes.at(*stay.entered).centre, resonance.period);
  for (std::int64_t n = *stay.entered; n <= end; ++n) detector.add(track.point(n));
  passage.reversals = detector.reversals();
  // Every passage turns back once. To turn again is to librate.
  if (passage.reversals > 1) {
    passage.outcome = Outcome::sustained;
  } else if (stay.left) {
    passage.outcome = Outcome::transient;
  }
  return passage;
}

}  // namespace

Stay bracket_stay(const Probes& probes) {
  Stay stay;
  if (probes.empty()) return stay;
  if (is_inside(probes.begin()->second)) stay.entered = probes.begin()->first;
  for (auto from = probes.begin(), to = std::next(from); to != probes.end() && !stay.left; from = to++) {
    const bool enters = !stay.entered && reaches_resonance(from->second, to->second);
    if (enters) stay.entered = to->first;
    if (stay.entered && !is_inside(to->second)) stay.left = to->first;
    const bool matters =
        enters || stay.left || (!stay.entered && may_hide_resonance(from->second, to->second));
    if (matters && to->first - from->first > 1) stay.wanted.push_back((from->first + to->first) / 2);
  }
  return stay;
}

std::vector<Passage> find_passages(std::span<const Track> tracks, Resonance resonance,
                                   std::int64_t most_crossings, const BatchRunner& runner) {
  std::vector<Probes> probes(tracks.size());
  std::vector<std::pair<std::size_t, std::int64_t>> wanted;
  for (std::size_t i = 0; i < tracks.size(); ++i) {
    const std::int64_t intervals = std::min(first_intervals, tracks[i].crossings());
    for (std::int64_t k = 0; k <= intervals && intervals > 0; ++k)
      wanted.emplace_back(i, k * tracks[i].crossings() / intervals);
  }
  while (!wanted.empty()) {
    std::vector<SectionStart> starts;
    starts.reserve(wanted.size());
    for (const auto& [i, n] : wanted) starts.push_back(tracks[i].frozen(n));
    const std::vector<Probe> found = probe(starts, resonance, most_crossings, runner);
    for (std::size_t k = 0; k < found.size(); ++k) probes[wanted[k].first][wanted[k].second] = found[k];
    wanted.clear();
    for (std::size_t i = 0; i < tracks.size(); ++i) {
      for (const std::int64_t n : bracket_stay(probes[i]).wanted) wanted.emplace_back(i, n);
    }
  }
  std::vector<Passage> passages(tracks.size());
  runner.engine().parallel_for(
      tracks.size(), [&](std::size_t i) { passages[i] = passage_of(tracks[i], probes[i], resonance); });
  return passages;
}

}  // namespace kamscan::inspiral
