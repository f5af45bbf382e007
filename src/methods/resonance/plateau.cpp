#include "methods/resonance/plateau.hpp"

#include <algorithm>

namespace kamscan::resonance {
namespace {

constexpr MapOptions plateau_options{.tolerance = 1e-13, .keeps_points = true};

/// A start on the cut's line, looked at once a period. On the plateau it swings about its island; off the
/// plateau it gets as far round the centre as the next one. That is decided in a time that grows only with
/// the logarithm of its distance from the edge, long before a rotation number would converge.
struct Probe {
  double offset = 0;
  Vec point;
  /// The angle about the centre, from the island's middle, and its extremes so far.
  double phase = 0;
  Interval swing;
  std::int64_t crossings = 0;
  bool left = false;

  /// Whether it swung both ways before it left, which no orbit does beside a sharp separatrix.
  [[nodiscard]] bool lingered(const IslandCut& cut) const {
    return swing.high > 0.1 * cut.gap_ahead && -swing.low > 0.1 * cut.gap_behind;
  }

  void follow(const Track& track, const IslandCut& cut) {
    for (std::size_t n = cut.period; n <= track.points.size() && !left; n += cut.period) {
      phase += cut.frame->turn(point, track.points[n - 1]);
      point = track.points[n - 1];
      swing = {std::min(swing.low, phase), std::max(swing.high, phase)};
      left = phase > cut.gap_ahead || -phase > cut.gap_behind;
    }
    crossings += std::ssize(track.points);
    left = left || !track.ok;
  }
};

/// Brackets one edge, with a few probes in each round.
class EdgeSearch {
 public:
  EdgeSearch(const PlateauQuery& query, double side, double precision)
      : cut_(query.cut),
        side_(side),
        precision_(precision),
        crossings_(static_cast<std::int64_t>(plateau_crossings(*cut_))) {
    // The thinner the island, the nearer its edges are to the pendulum's. No bracket is centred on those, so
    // that the width owes the estimate no digits.
    const Vec unit = cut_->frame->unit;
    const double thickness = query.expected_width / (cut_->line == Line::fixed_position ? unit.y : unit.x);
    const double doubt = std::clamp(thickness, 9e-4, 0.03);
    for (const double step : {-1.47, -0.47, 0.53, 1.53})
      add_probe((1 + step * doubt) * query.expected_width / 2);
  }

  void next_seeds(std::vector<OrbitRequest>& seeds) const {
    // In legs, so that a probe that has left costs nothing more, and few crossings are held.
    const std::int64_t period = cut_->period;
    for (const Probe& probe : flying_) {
      const std::int64_t leg = std::min<std::int64_t>(512, crossings_ - probe.crossings);
      seeds.push_back(cut_->frame->seed(probe.point, (leg + period - 1) / period * period));
    }
  }

  void update(std::span<const Track> tracks) {
    for (std::size_t i = 0; i < tracks.size(); ++i) flying_[i].follow(tracks[i], *cut_);
    std::erase_if(flying_, [&](const Probe& probe) {
      const bool decided = probe.left || probe.crossings >= crossings_;
      if (decided) decided_.push_back(probe);
      return decided;
    });
    if (flying_.empty()) next_round();
  }

  [[nodiscard]] double edge() const { return side_ * (inside_ + outside_) / 2; }
  [[nodiscard]] double error() const { return (outside_ - inside_) / 2 + blur() + drift(); }

 private:
  void add_probe(double offset) {
    const Vec start = cut_->at(side_ * offset);
    flying_.push_back({offset, start, cut_->frame->turn(cut_->point, start), {}});
  }

  void next_round() {
    for (const Probe& probe : decided_) outside_ = probe.left ? std::min(outside_, probe.offset) : outside_;
    inside_ = 0;
    for (const Probe& probe : decided_)
      inside_ = probe.offset < outside_ ? std::max(inside_, probe.offset) : inside_;
    if (++round_ >= 24) return;
    const double gap = outside_ - inside_;
    if (std::isinf(gap)) {
      const double growth = round_ == 1 ? 1.02 : 1.3;
      for (int i = 1; i <= probes_a_round; ++i) add_probe(inside_ * std::pow(growth, i));
    } else if (inside_ == 0 && round_ == 1) {
      for (const double share : {0.6, 0.9, 0.97, 0.99}) add_probe(share * outside_);
    } else if (gap / 2 > std::max({precision_ * inside_ - drift(), drift(), blur() / 4})) {
      for (int i = 1; i <= probes_a_round; ++i) add_probe(inside_ + gap * i / (probes_a_round + 1));
    }
  }

  /// The depth of the chaotic layer, in which it is chance whether and when a probe leaves. The probes show
  /// its outer part, and as much again is allowed for the part that holds them for longer.
  [[nodiscard]] double blur() const {
    double depth = 0;
    for (const Probe& probe : decided_) {
      const bool in_layer =
          probe.offset >= outside_ && probe.offset < 1.25 * outside_ && probe.lingered(*cut_);
      if (in_layer) depth = std::max(depth, probe.offset - inside_);
    }
    return 2 * depth;
  }

  /// How far the error of the integration can carry a probe across the tori.
  [[nodiscard]] double drift() const {
    const WellFrame& frame = *cut_->frame;
    const double size = cut_->line == Line::fixed_position ? frame.unit.y * frame.magnification()
                                                           : frame.unit.x + std::abs(cut_->point.x);
    return plateau_options.tolerance * static_cast<double>(crossings_) * size;
  }

  static constexpr int probes_a_round = 4;

  const IslandCut* cut_;
  double side_;
  double precision_;
  std::int64_t crossings_;
  std::vector<Probe> flying_;
  std::vector<Probe> decided_;
  double inside_ = 0;
  double outside_ = kernel::infinity;
  int round_ = 0;
};

}  // namespace

double plateau_crossings(const IslandCut& cut) {
  // A pendulum that starts a share x outside its separatrix gets to the next island in ln(16/x)/(2 pi)
  // librations, so three leave x < 1e-7 undecided. Only quick librations make a chaotic layer, which needs
  // many.
  const double libration = cut.libration_period();
  return std::ceil(std::max(3 * libration, std::min(8000.0, 4e6 / libration)));
}

std::vector<Plateau> find_plateaus(std::span<const PlateauQuery> queries, double precision,
                                   ReturnMap& return_map) {
  std::vector<EdgeSearch> searches;
  for (const PlateauQuery& query : queries) {
    for (const double side : {-1, 1}) searches.emplace_back(query, side, precision);
  }
  return_map.run_in_lockstep(plateau_options, searches);
  std::vector<Plateau> plateaus;
  for (std::size_t i = 0; i < searches.size(); i += 2) {
    plateaus.push_back(
        {searches[i].edge(), searches[i + 1].edge(), searches[i].error() + searches[i + 1].error()});
  }
  return plateaus;
}

}  // namespace kamscan::resonance
