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
  /// Of `end` with respect to the start, in a linearised flight.
  Matrix jacobian;
  RotationNumber rotation;
  /// The crossings that were made, in a flight that keeps them.
  std::vector<Vec> points;
};

struct Flight {
  /// The job's own applies if it is smaller, but not to a linearised flight, whose error is estimated from
  /// it.
  double tolerance = 1;
  bool keeps_points = false;
  bool linearised = false;
  bool backwards = false;
};

/// Runs ensembles of any size, and counts their crossings.
class Flights {
 public:
  Flights(const Integrator& integrator, std::atomic<double>& all_crossings)
      : integrator_(integrator), all_crossings_(all_crossings) {}

  [[nodiscard]] const Integrator& integrator() const { return integrator_; }
  [[nodiscard]] const Engine& engine() const { return integrator_.engine(); }
  [[nodiscard]] double crossings() const { return crossings_; }
  [[nodiscard]] std::vector<Track> run(const Flight& flight, std::span<const Seed> seeds);

  /// Runs many iterative searches in step, so that each round is one ensemble. A search adds seeds in
  /// `ask(seeds)`, none once it has ended, and gets their tracks in `hear(tracks)`. It sees no other's, so
  /// its result does not depend on its company.
  template <class Search>
  void pursue(const Flight& flight, std::vector<Search>& searches) {
    for (;;) {
      std::vector<Seed> seeds;
      std::vector<std::size_t> bounds{0};
      for (Search& search : searches) {
        search.ask(seeds);
        bounds.push_back(seeds.size());
      }
      if (seeds.empty()) return;
      const std::vector<Track> tracks = run(flight, seeds);
      for (std::size_t i = 0; i < searches.size(); ++i) {
        if (const std::size_t count = bounds[i + 1] - bounds[i]; count > 0) {
          searches[i].hear(std::span(tracks).subspan(bounds[i], count));
        }
      }
    }
  }

 private:
  const Integrator& integrator_;
  std::atomic<double>& all_crossings_;
  double crossings_ = 0;
};

}  // namespace kamscan::resonance
