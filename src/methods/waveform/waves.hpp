#pragma once

#include <functional>
#include <span>
#include <vector>

#include "engine/device/engine.hpp"
#include "physics/geodesic/geodesic_model.hpp"

namespace kamscan::waveform {

/// An inspiral, and the direction from which it is seen.
struct Source {
  SectionStart start;
  double mass_ratio = 0;
  double theta_view = 0;
  double phi_view = 0;
};

/// The times 0, spacing, 2 spacing, ..., in M.
struct Sampling {
  double spacing = 1;
  std::size_t count = 0;
};

/// What became of a source.
struct Emission {
  /// Its status is `ok` if it gave all its samples, and its crossings are those up to the last one.
  Orbit orbit;
  std::size_t samples = 0;
  // Up to the last sample.
  double energy_change = kernel::not_measured;
  double momentum_change = kernel::not_measured;
  /// The largest spacing that resolves its wave.
  double spacing_needed = kernel::not_measured;
};

/// Follows inspirals under the quadrupole force, a few hundred steps at a time, and samples their strain.
class Waves {
 public:
  /// Is given h_plus and h_cross of a source, in units of q M/D, from the sample `first` on. The pieces of
  /// one source come in order. Those of several sources come from several threads.
  using Receiver = std::function<void(std::size_t source, std::size_t first, Rows strain)>;

  Waves(const Engine& engine, const GeodesicModel& model, bool with_octupole, Sampling sampling);

  [[nodiscard]] const Settings& settings() const { return settings_; }

  /// `report` is told now and then how many sources' worth of samples are done. Throws Stopped if it returns
  /// false.
  std::vector<Emission> emit(std::span<const Source> sources, const BatchRunner& runner,
                             const Receiver& receive, const std::function<bool(double)>& report,
                             Effort& effort) const;

 private:
  struct Progress;
  /// The next samples that the steps at hand cover; none if they cover none.
  Rows next_piece(Progress& progress) const;

  Sampling sampling_;
  Settings settings_;
  int highest_harmonic_;
  /// Where the change of E is among the variables. That of Lz follows it.
  std::size_t energy_index_;
  symbolic::Tape strain_;
  std::size_t state_size_;
};

}  // namespace kamscan::waveform
