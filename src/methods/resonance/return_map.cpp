#include "methods/resonance/return_map.hpp"

#include <algorithm>

namespace kamscan::resonance {
namespace {

Track track_of(const Batch& batch, std::size_t index, const MapOptions& options) {
  const Orbit& orbit = batch.orbits[index];
  Track track{orbit.status == Status::ok,
              {orbit.point[0], orbit.point[1]},
              orbit.tau,
              orbit.periapses,
              {},
              rotation_of(orbit),
              {}};
  if (options.linearised && track.ok) {
    const auto [upper, lower] = batch.monodromy(index);
    track.jacobian = {upper[0], upper[1], lower[0], lower[1]};
    track.ok = std::isfinite(track.jacobian.determinant());
  }
  if (options.keeps_points) {
    track.points.reserve(orbit.crossings);
    for (std::int64_t row = 0; row < orbit.crossings; ++row) {
      const Point point = batch.kept_point(index, row);
      track.points.push_back({point[0], point[1]});
    }
  }
  return track;
}

}  // namespace

std::vector<Track> ReturnMap::run(const MapOptions& options, std::span<const OrbitRequest> seeds) {
  if (seeds.empty()) return {};
  const Variant variant{.vectors = options.linearised ? 2 : 0};
  Settings settings = engine().exact_settings(options.tolerance);
  if (options.linearised) {
    settings.tolerance = options.tolerance;
  } else {
    settings.landing = std::min(std::sqrt(settings.tolerance), 1e-4);
  }
  settings.direction = options.backwards ? -1 : 1;
  if (options.keeps_points)
    settings.kept_rows = std::ranges::max(seeds, {}, &OrbitRequest::crossings).crossings;

  constexpr std::size_t most_bytes = 128 << 20;
  const std::size_t bytes = Batch::bytes_per_orbit(engine().kernel(variant).system.shape, settings);
  const std::size_t at_once = std::max<std::size_t>(most_bytes / bytes, 1);
  std::vector<Track> tracks(seeds.size());
  for (std::size_t first = 0; first < seeds.size(); first += at_once) {
    const Batch batch =
        runner_.run(variant, settings, seeds.subspan(first, std::min(at_once, seeds.size() - first)));
    engine().parallel_for(batch.size(),
                          [&](std::size_t i) { tracks[first + i] = track_of(batch, i, options); });
    crossings_ += batch.orbit_counts.crossings;
    all_crossings_ += batch.orbit_counts.crossings;
  }
  return tracks;
}

}  // namespace kamscan::resonance
