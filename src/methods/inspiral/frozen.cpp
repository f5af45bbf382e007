#include "methods/inspiral/frozen.hpp"

#include <algorithm>
#include <cmath>

#include "methods/section/centres.hpp"

namespace kamscan::inspiral {
namespace {

using Side = Probe::Side;

constexpr std::size_t probes_at_once = 8192;
constexpr std::int64_t longest_leg = 768;

double within_half_a_turn(double turns) { return turns - std::round(turns); }

/// A geodesic whose side is still open.
struct OpenProbe {
  std::size_t index;
  Point point;
  LibrationDetector detector;
};

/// Reads one leg of a geodesic. Returns whether that settles its side.
bool settle(OpenProbe& pending, Probe& result, const Batch& leg, std::size_t orbit) {
  for (std::int64_t row = 0; row < leg.orbits[orbit].crossings; ++row) {
    pending.detector.add(pending.point = leg.kept_point(orbit, row));
    result.side = pending.detector.travel() < 0 ? Side::below : Side::above;
    if (pending.detector.reversals() > 0) result.side = Side::inside;
    if (result.side == Side::inside || std::abs(pending.detector.travel()) >= 1) return true;
  }
  if (leg.orbits[orbit].status != Status::ok) result.side = Side::unknown;
  return leg.orbits[orbit].status != Status::ok;
}

/// The first leg gives a rough rotation number, which is enough for a geodesic far from the resonance.
bool settle_roughly(Probe& result, const Orbit& orbit, Resonance resonance, double tolerance) {
  const auto period = static_cast<double>(resonance.period);
  result.offset =
      within_half_a_turn(rotation_of(orbit).number - static_cast<double>(resonance.turns) / period);
  if (std::isnan(result.offset) || is_fixed_point(orbit, tolerance)) return true;
  result.side = result.offset < 0 ? Side::below : Side::above;
  return std::abs(result.offset) > 0.05 / period;
}

void probe_some(std::span<const SectionStart> starts, std::span<Probe> results, Resonance resonance,
                std::int64_t most_crossings, const BatchRunner& runner) {
  const Engine& engine = runner.engine();
  const std::vector<std::optional<Point>> centres = centres_of(starts, {}, runner);
  std::vector<OpenProbe> open;
  for (std::size_t i = 0; i < starts.size(); ++i) {
    const std::optional<Point>& centre = centres[i];
    if (!centre) continue;
    results[i].centre = *centre;
    open.push_back({i, starts[i].point, {*centre, resonance.period}});
    open.back().detector.add(starts[i].point);
  }
  Settings settings = engine.settings();
  for (std::int64_t done = 0; !open.empty() && done < most_crossings; done += settings.kept_rows) {
    settings.kept_rows = std::max(24 * resonance.period, std::min(done / 2, longest_leg));
    std::vector<OrbitRequest> seeds;
    seeds.reserve(open.size());
    for (const OpenProbe& pending : open) {
      seeds.push_back({starts[pending.index].parameters, pending.point, settings.kept_rows,
                       done == 0 ? centres[pending.index] : std::nullopt});
    }
    const Batch leg = runner.run({}, settings, seeds);
    engine.parallel_for(open.size(), [&](std::size_t k) {
      Probe& result = results[open[k].index];
      result.presumed =
          !(done == 0 && settle_roughly(result, leg.orbits[k], resonance, settings.tolerance)) &&
          !settle(open[k], result, leg, k);
    });
    std::erase_if(open, [&](const OpenProbe& pending) { return !results[pending.index].presumed; });
  }
}

}  // namespace

void LibrationDetector::add(const Point& point) {
  // In these coordinates a Kepler orbit is a circle.
  const double angle =
      std::atan2((point[1] - centre_[1]) * std::sqrt(centre_[0]), 1 - centre_[0] / point[0]) / kernel::two_pi;
  double& earlier = angles_[count_ % angles_.size()];
  if (count_ >= angles_.size()) move_ += within_half_a_turn(angle - earlier);
  earlier = angle;
  if (++count_ % angles_.size() != 0) return;
  reversals_ += move_ * last_move_ < 0 ? 1 : 0;
  travel_ += move_;
  if (move_ != 0) last_move_ = move_;
  move_ = 0;
}

std::vector<Probe> probe(std::span<const SectionStart> starts, Resonance resonance,
                         std::int64_t most_crossings, const BatchRunner& runner) {
  std::vector<Probe> results(starts.size());
  const std::size_t at_once = probes_at_once * longest_leg / std::max(longest_leg, 24 * resonance.period);
  for (std::size_t first = 0; first < starts.size(); first += at_once) {
    const std::size_t count = std::min(at_once, starts.size() - first);
    probe_some(starts.subspan(first, count), std::span(results).subspan(first, count), resonance,
               most_crossings, runner);
  }
  return results;
}

Batch run_geodesics(std::span<const SectionStart> starts, std::int64_t crossings, const BatchRunner& runner) {
  const Engine& engine = runner.engine();
  const std::vector<std::optional<Point>> centres = centres_of(starts, {}, runner);
  Batch batch = engine.batch({}, engine.settings(), starts.size());
  engine.parallel_for(starts.size(), [&](std::size_t i) {
    if (starts[i].status != Status::running) return batch.reject(i, starts[i].status);
    batch.place(i, {starts[i].parameters, starts[i].point, crossings, centres[i]});
  });
  runner.run(batch);
  return batch;
}

}  // namespace kamscan::inspiral
