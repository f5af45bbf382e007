#include "methods/resonance/manifolds.hpp"

#include <algorithm>
#include <numeric>

#include "methods/resonance/linear.hpp"

namespace kamscan::resonance {
namespace {

/// One branch, grown from a short segment of the eigenvector whose ends are images of each other. Each level
/// is the image of the one before. Where it has stretched or bent, new points are started on the first
/// segment, never between their neighbours, so that every point lies on the manifold however wild it gets.
class Branch {
 public:
  Branch(const PeriodicOrbit& orbit, bool stable, double side, const ManifoldLimits& limits)
      : orbit_(&orbit), stable_(stable), limits_(limits), open_(orbit.period()), lengths_(orbit.period()) {
    const WellFrame& frame = *orbit.frame;
    const Eigenpair pair = eigenpairs(orbit.monodromy)[stable ? 1 : 0];
    // A level at least doubles the length, and keeps to one side if the eigenvalue is negative.
    auto periods = static_cast<std::int64_t>(std::ceil(std::numbers::ln2 / orbit.rate()));
    if (orbit.monodromy.trace() < 0) periods += periods % 2;
    stride_ = periods * orbit.period();
    growth_ = static_cast<double>(periods) * orbit.rate();
    // The segment ends where the manifold's bend is below the spacing by far, but lies clear of the point's
    // error.
    const double reach = std::max(1e-4 * std::exp(-std::min(growth_, 11.0)), orbit.spread / 10);
    const Vec direction{pair.x, pair.y.real()};
    offset_ = (side * reach / norm(frame.scaled(direction))) * direction;
    for (int i = 0; i <= first_intervals; ++i) fresh_.push_back(1.0 * i / first_intervals);
    if (stride_ > longest_orbit) fresh_.clear();
  }

  void next_seeds(std::vector<OrbitRequest>& seeds) const {
    const std::int64_t period = orbit_->period();
    for (const double share : fresh_) {
      const Vec start = orbit_->points[0] + std::exp(share * growth_) * offset_;
      seeds.push_back(orbit_->frame->seed(start, level_ * stride_ + period));
    }
    if (!fresh_.empty()) return;
    for (const Node& node : nodes_) {
      if (!node.images.empty()) seeds.push_back(orbit_->frame->seed(node.images.back(), stride_));
    }
  }

  void update(std::span<const Track> tracks) {
    const auto images = [&](const Track& track) {
      return track.ok ? std::vector(track.points.end() - orbit_->period(), track.points.end())
                      : std::vector<Vec>();
    };
    std::size_t next = 0;
    for (Node& node : nodes_) {
      if (fresh_.empty() && !node.images.empty()) node.images = images(tracks[next++]);
    }
    for (const double share : fresh_) nodes_.push_back({share, images(tracks[next++])});
    std::ranges::sort(nodes_, {}, &Node::share);
    fresh_.clear();
    refine();
    if (fresh_.empty()) finish_level();
  }

  [[nodiscard]] std::vector<ManifoldSegment> segments() {
    for (std::vector<Vec>& points : open_) close(points);
    return std::move(segments_);
  }

 private:
  static constexpr int first_intervals = 7;
  static constexpr std::int64_t longest_orbit = 100'000;
  /// Beyond this many e-foldings, the first segment has no digits left to tell points apart.
  static constexpr double most_growth = 34;
  static constexpr double finest_gap = 1e-8;

  struct Node {
    /// Its place on the first segment, from 0 to 1.
    double share;
    /// Its last crossings, one for the branch at each point of the orbit; none if it was lost.
    std::vector<Vec> images;
  };

  [[nodiscard]] Vec chord(std::size_t to, std::size_t image) const {
    const bool exists =
        to > 0 && to < nodes_.size() && !nodes_[to].images.empty() && !nodes_[to - 1].images.empty();
    return exists ? orbit_->frame->scaled(nodes_[to].images[image] - nodes_[to - 1].images[image]) : Vec{};
  }

  /// Splits the intervals that are too long or too bent, as far as the branch is wanted.
  void refine() {
    std::vector<double> lengths = lengths_;
    for (std::size_t i = 1; i < nodes_.size() && !long_enough(lengths); ++i) {
      const double gap = nodes_[i].share - nodes_[i - 1].share;
      double parts = nodes_[i].images.empty() != nodes_[i - 1].images.empty() && gap > 1e-5 ? 4 : 1;
      for (std::size_t image = 0; image < lengths.size(); ++image) {
        const Vec step = chord(i, image);
        const double bend =
            std::max(std::abs(angle(chord(i - 1, image), step)), std::abs(angle(step, chord(i + 1, image))));
        parts = std::max({parts, norm(step) / limits_.spacing,
                          bend > 0.3 && norm(step) > limits_.spacing / 8 ? 2.0 : 1.0});
        // A chord is never longer than its arc, so nothing that is wanted is left coarse.
        lengths[image] += gap > finest_gap ? norm(step) : std::min(norm(step), limits_.spacing);
      }
      const int count = gap > finest_gap ? static_cast<int>(std::min(std::ceil(parts), 8.0)) : 1;
      for (int k = 1; k < count; ++k) fresh_.push_back(nodes_[i - 1].share + gap * k / count);
    }
    if (static_cast<double>(nodes_.size()) > 8 * limits_.length / limits_.spacing + 100) {
      fresh_.clear();
      exhausted_ = true;
    }
  }

  [[nodiscard]] bool long_enough(const std::vector<double>& lengths) const {
    return std::reduce(lengths.begin(), lengths.end()) >= limits_.length;
  }

  void finish_level() {
    const double before = std::reduce(lengths_.begin(), lengths_.end());
    for (std::size_t i = 0; i < nodes_.size() && !long_enough(lengths_); ++i) {
      for (std::size_t image = 0; image < open_.size(); ++image) {
        const double step = norm(chord(i, image));
        std::vector<Vec>& points = open_[image];
        if (nodes_[i].images.empty()) {
          close(points);
          continue;
        }
        const Vec point = nodes_[i].images[image];
        const double hop = points.empty() ? kernel::infinity : orbit_->frame->distance(points.back(), point);
        if (hop > 1.1 * limits_.spacing) close(points);
        // Points crowd together where the branch leaves or nears a periodic point.
        if (hop > limits_.spacing / 64) points.push_back(point);
        lengths_[image] += std::min(step, limits_.spacing);
      }
    }
    ++level_;
    const bool too_far =
        static_cast<double>(level_) * growth_ > most_growth || level_ * stride_ > longest_orbit;
    // A branch that comes to rest on a saddle has a tangle too fine to see, and would only retrace the chain.
    const double gain = std::reduce(lengths_.begin(), lengths_.end()) - before;
    const bool at_rest = gain < std::min(last_gain_ / 1.5, orbit_->period() * limits_.spacing / 4);
    last_gain_ = gain;
    if (exhausted_ || too_far || at_rest || long_enough(lengths_)) nodes_.clear();
  }

  void close(std::vector<Vec>& points) {
    if (points.size() > 1) segments_.push_back({stable_, points});
    points.clear();
  }

  const PeriodicOrbit* orbit_;
  bool stable_;
  ManifoldLimits limits_;
  /// The crossings from one level to the next, and the logarithm of the stretch in them.
  std::int64_t stride_ = 0;
  double growth_ = 0;
  Vec offset_;
  std::int64_t level_ = 0;
  double last_gain_ = 0;
  bool exhausted_ = false;
  std::vector<Node> nodes_;
  /// The shares of the nodes that are to be added.
  std::vector<double> fresh_;
  std::vector<std::vector<Vec>> open_;
  std::vector<double> lengths_;
  std::vector<ManifoldSegment> segments_;
};

}  // namespace

std::vector<std::vector<ManifoldSegment>> grow_manifolds(std::span<const PeriodicOrbit* const> orbits,
                                                         const ManifoldLimits& limits,
                                                         ReturnMap& return_map) {
  std::vector<std::vector<ManifoldSegment>> segments(orbits.size());
  for (const bool stable : {false, true}) {
    std::vector<Branch> branches;
    for (const PeriodicOrbit* orbit : orbits) {
      for (const double side : {1, -1}) branches.emplace_back(*orbit, stable, side, limits);
    }
    return_map.run_in_lockstep({.tolerance = 1e-13, .keeps_points = true, .backwards = stable}, branches);
    for (std::size_t i = 0; i < branches.size(); ++i) {
      for (ManifoldSegment& segment : branches[i].segments()) segments[i / 2].push_back(std::move(segment));
    }
  }
  return segments;
}

}  // namespace kamscan::resonance
