#include "analysis/resonance/frame.hpp"

#include <algorithm>

namespace kamscan::resonance {

std::vector<Frame> frames_of(std::span<const Site> wells, Flights& flights) {
  const std::vector<std::optional<Point>> centres = find_centres(wells, {}, flights.integrator());

  const Engine& engine = flights.engine();
  std::vector<Frame> frames(wells.size());
  engine.parallel_for(wells.size(), [&](std::size_t i) {
    const auto& [parameters, well] = wells[i];
    const Vec centre = centres[i] ? Vec{(*centres[i])[0], (*centres[i])[1]} : Vec{well.top, 0};
    double speed = 0;
    for (const double position : {(3 * well.low + well.top) / 4, well.top, (well.top + well.high) / 2}) {
      speed = std::max(speed, top_speed(engine.model(), parameters, position, engine.limits()));
    }
    frames[i] = {parameters, well, centre, centres[i].has_value(), {(well.high - well.low) / 2, speed}};
  });

  // A well whose centre lies outside it is a cut through a ring, whose size only its orbits show.
  std::vector<Frame*> rings;
  std::vector<Seed> seeds;
  for (Frame& frame : frames) {
    if (frame.well.contains(frame.centre.x)) continue;
    rings.push_back(&frame);
    seeds.push_back(frame.seed({frame.well.top, 0}, 64));
  }
  const std::vector<Track> tracks = flights.run({.keeps_points = true}, seeds);
  for (std::size_t i = 0; i < rings.size(); ++i) {
    Frame& ring = *rings[i];
    ring.unit.x = std::max(ring.unit.x, std::abs(ring.well.top - ring.centre.x));
    for (const Vec point : tracks[i].points) ring.unit.y = std::max(ring.unit.y, std::abs(point.y));
  }
  return frames;
}

Frame frame_about(Parameters parameters, Vec point, const Engine& engine) {
  const double speed = top_speed(engine.model(), parameters, point.x, engine.limits());
  const Vec unit{std::max(std::abs(point.x), 1.0), speed > 0 ? speed : std::max(std::abs(point.y), 1.0)};
  return {parameters, {point.x, point.x, point.x}, point, false, unit};
}

}  // namespace kamscan::resonance
