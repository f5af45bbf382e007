#include "methods/resonance/well_frame.hpp"

#include <algorithm>

#include "methods/section/islands.hpp"

namespace kamscan::resonance {
namespace {

void set_chord(WellFrame& frame, const Engine& engine) {
  const Well& well = frame.well;
  const bool is_at_rest = frame.centre.y == engine.model().rest_velocity(frame.parameters, well.high) &&
                          frame.centre.y == engine.model().rest_velocity(frame.parameters, well.low);
  frame.chord = is_at_rest ? Interval{well.low, well.high}
                           : chord_through(engine.model(), frame.parameters, well,
                                           {frame.centre.x, frame.centre.y}, engine.limits());
}

std::vector<std::vector<WellFrame>> with_islands(const std::vector<WellFrame>& frames,
                                                 ReturnMap& return_map) {
  std::vector<std::vector<WellFrame>> lists;
  std::vector<Site> wells;
  std::vector<Point> centres;
  std::vector<std::size_t> owners;
  for (const WellFrame& frame : frames) {
    lists.push_back({frame});
    if (!frame.has_centre || !return_map.engine().model().info().prefers_stable_centre) continue;
    wells.push_back({frame.parameters, frame.well});
    centres.push_back({frame.centre.x, frame.centre.y});
    owners.push_back(lists.size() - 1);
  }
  const std::vector<std::vector<Point>> islands = island_centres(wells, centres, {}, return_map.runner());
  for (std::size_t i = 0; i < islands.size(); ++i) {
    for (const Point& centre : islands[i]) {
      WellFrame& frame = lists[owners[i]].emplace_back(frames[owners[i]]);
      frame.centre = {centre[0], centre[1]};
      frame.is_island = true;
      set_chord(frame, return_map.engine());
    }
  }
  return lists;
}

}  // namespace

std::vector<std::vector<WellFrame>> frames_of(std::span<const Site> wells, ReturnMap& return_map) {
  const std::vector<std::optional<Point>> centres = find_centres(wells, {}, return_map.runner());

  const Engine& engine = return_map.engine();
  std::vector<WellFrame> frames(wells.size());
  engine.parallel_for(wells.size(), [&](std::size_t i) {
    const auto& [parameters, well] = wells[i];
    const auto [top, size] = top_of(wells[i], engine);
    const Point centre = centres[i].value_or(top);
    frames[i] = {
        parameters, well, {centre[0], centre[1]}, centres[i].has_value(), {size[0] / 2, size[1] / 2}};
    set_chord(frames[i], engine);
  });

  // A well whose centre lies outside it is a cut through a ring, whose size only its orbits show.
  std::vector<WellFrame*> rings;
  std::vector<OrbitRequest> seeds;
  for (WellFrame& frame : frames) {
    if (frame.well.contains(frame.centre.x)) continue;
    rings.push_back(&frame);
    seeds.push_back(frame.seed({frame.well.top, 0}, 64));
  }
  const std::vector<Track> tracks = return_map.run({.keeps_points = true}, seeds);
  for (std::size_t i = 0; i < rings.size(); ++i) {
    WellFrame& ring = *rings[i];
    ring.unit.x = std::max(ring.unit.x, std::abs(ring.well.top - ring.centre.x));
    for (const Vec point : tracks[i].points) ring.unit.y = std::max(ring.unit.y, std::abs(point.y));
  }
  return with_islands(frames, return_map);
}

WellFrame frame_about(Parameters parameters, Vec point, const Engine& engine) {
  const double speed = top_speed(engine.model(), parameters, point.x, engine.limits());
  const Vec unit{std::max(std::abs(point.x), 1.0), speed > 0 ? speed : std::max(std::abs(point.y), 1.0)};
  return {parameters, {point.x, point.x, point.x}, point, false, unit};
}

}  // namespace kamscan::resonance
