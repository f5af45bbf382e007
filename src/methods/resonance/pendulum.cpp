#include "methods/resonance/pendulum.hpp"

#include <algorithm>

#include "base/numerics.hpp"

namespace kamscan::resonance {
namespace {

/// A central difference of the rotation number, over the nearest pair of tori on which it converges.
class SlopeSearch {
 public:
  SlopeSearch(const IslandCut& cut, std::int64_t most_crossings)
      : cut_(&cut), most_crossings_(most_crossings), rough_slope_(cut.rough_slope) {
    // Far enough out to pass an island in 200 crossings, so that a short orbit averages over many.
    const double quick = 1 / (200 * cut.islands * rough_slope_);
    plan(std::max(quick, cut.pendulum_width(rough_slope_)), {0.5, 1, 2, 4}, 8);
  }

  void next_seeds(std::vector<OrbitRequest>& seeds) const {
    for (const double offset : offsets_) {
      for (const double side : {-1, 1})
        seeds.push_back(cut_->frame->circling(cut_->at(side * offset), crossings_));
    }
  }

  void update(std::span<const Track> tracks) {
    for (std::size_t i = 0; i < offsets_.size() && std::isnan(slope); ++i) {
      slope = slope_between(tracks[2 * i].rotation, tracks[2 * i + 1].rotation, offsets_[i]);
    }
    for (std::size_t i = tracks.size(); i-- > 0;) {
      const double shift = std::abs(detuning(tracks[i].rotation));
      if (shift > 20 * tracks[i].rotation.error + 1e-7) rough_slope_ = shift / offsets_[i / 2];
    }
    const double nearest = offsets_.front();
    offsets_.clear();
    if (!std::isnan(slope)) return;
    // The tori may end close by: at the section's edge, in chaos, or where the rotation curve turns back.
    const double width = cut_->pendulum_width(rough_slope_);
    if (++round_ == 1) plan(std::max(width, nearest / 8), {0.7, 1, 1.5, 3}, 12);
    if (round_ == 2) plan(std::max(width, nearest / 16), {0.56, 0.62, 0.8, 1.2}, 24);
  }

  double slope = kernel::not_measured;

 private:
  void plan(double offset, std::initializer_list<double> multiples, double islands_passed) {
    const double crossings = islands_passed / (cut_->islands * rough_slope_ * offset);
    // Orbits that must be cut this short pass too few islands to converge.
    if (!(crossings < 4 * static_cast<double>(most_crossings_)) || !std::isfinite(offset)) return;
    crossings_ = std::min(static_cast<std::int64_t>(std::clamp(crossings, 1500.0, 1e15)), most_crossings_);
    for (const double multiple : multiples) offsets_.push_back(multiple * offset);
  }

  [[nodiscard]] double detuning(const RotationNumber& rotation) const {
    return std::remainder(rotation.number - 1.0 * cut_->turns / cut_->period, 1.0);
  }

  [[nodiscard]] double slope_between(const RotationNumber& below, const RotationNumber& above,
                                     double offset) const {
    const double down = detuning(below);
    const double up = detuning(above);
    const double least = std::min(std::abs(down), std::abs(up));
    const bool even = down * up < 0 && 2 * least > std::max(std::abs(down), std::abs(up));
    if (!even || !(std::max(below.error, above.error) < 0.01 * least)) return kernel::not_measured;
    // A pendulum that is started from its lowest point at 1/k times the speed of the separatrix turns slower
    // than a free rotor, by pi/(2 K(k)). That is the arithmetic-geometric mean of 1 and sqrt(1 - k^2).
    const double apparent = (up - down) / (2 * offset);
    const double apparent_k = cut_->pendulum_width(apparent) / (2 * offset);
    const double k = boundary(0, 1, [&](double tried) { return tried < apparent_k * slowing(tried); });
    return k < 0.95 ? apparent / slowing(k) : kernel::not_measured;
  }

  static double slowing(double k) {
    Vec means{1, std::sqrt(1 - k * k)};
    for (int round = 0; round < 8; ++round) means = {(means.x + means.y) / 2, std::sqrt(means.x * means.y)};
    return means.x;
  }

  const IslandCut* cut_;
  std::int64_t most_crossings_;
  double rough_slope_;
  std::vector<double> offsets_;
  std::int64_t crossings_ = 0;
  int round_ = 0;
};

}  // namespace

std::vector<double> rotation_slopes(std::span<const IslandCut> cuts, std::int64_t most_crossings,
                                    ReturnMap& return_map) {
  std::vector<SlopeSearch> searches;
  for (const IslandCut& cut : cuts) searches.emplace_back(cut, most_crossings);
  return_map.run_in_lockstep({}, searches);
  std::vector<double> slopes;
  slopes.reserve(searches.size());
  for (const SlopeSearch& search : searches) slopes.push_back(search.slope);
  return slopes;
}

}  // namespace kamscan::resonance
