#pragma once

#include <atomic>
#include <span>
#include <vector>

#include "methods/resonance/plane.hpp"
#include "methods/section/rotation_numbers.hpp"

namespace kamscan::resonance {

/// What became of a seed.
struct Track {
  /// Whether it made all its crossings.
  bool ok = false;
  Vec end;
  double tau = 0;
  double periapses = 0;
  /// Of `end` with respect to the start, if `linearised`.
  Matrix jacobian;
  RotationNumber rotation;
  /// The crossings that were made, if `keeps_points`.
  std::vector<Vec> points;
};

struct MapOptions {
  /// The job's own applies if it is smaller, but not to a linearised map, whose error is estimated from
  /// it.
  double tolerance = 1;
  bool keeps_points = false;
  bool linearised = false;
  bool backwards = false;
};

/// Runs ensembles of any size, and counts their crossings.
class ReturnMap {
 public:
  ReturnMap(const BatchRunner& runner, std::atomic<double>& all_crossings)
      : runner_(runner), all_crossings_(all_crossings) {}

  [[nodiscard]] const BatchRunner& runner() const { return runner_; }
  [[nodiscard]] const Engine& engine() const { return runner_.engine(); }
  [[nodiscard]] double crossings() const { return crossings_; }
  [[nodiscard]] std::vector<Track> run(const MapOptions& options, std::span<const OrbitRequest> seeds);

  /// Runs many iterative searches in step, so that each round is one ensemble. A search adds seeds in
  /// `next_seeds(seeds)`, none once it has ended, and gets their tracks in `update(tracks)`. It sees no
  /// other's, so its result does not depend on its company.
  template <class Search>
  void run_in_lockstep(const MapOptions& options, std::vector<Search>& searches) {
    for (;;) {
      std::vector<OrbitRequest> seeds;
      std::vector<std::size_t> bounds{0};
      for (Search& search : searches) {
        search.next_seeds(seeds);
        bounds.push_back(seeds.size());
      }
      if (seeds.empty()) return;
      const std::vector<Track> tracks = run(options, seeds);
      for (std::size_t i = 0; i < searches.size(); ++i) {
        if (const std::size_t count = bounds[i + 1] - bounds[i]; count > 0) {
          searches[i].update(std::span(tracks).subspan(bounds[i], count));
        }
      }
    }
  }

 private:
  const BatchRunner& runner_;
  std::atomic<double>& all_crossings_;
  double crossings_ = 0;
};

}  // namespace kamscan::resonance
