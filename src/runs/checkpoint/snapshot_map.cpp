#include "runs/checkpoint/snapshot_map.hpp"

#include <algorithm>
#include <limits>
#include <set>

namespace kamscan {

void SnapshotMap::add(Stored stored) {
  const Range range = stored.outline.range;
  cover(range, std::make_shared<const Stored>(std::move(stored)));
}

void SnapshotMap::cover(Range range, std::shared_ptr<const Stored> stored) {
  const auto last = steps_.emplace(range.end(), from(range.end()).stored).first;
  const auto first = steps_.lower_bound(range.first);
  std::set<std::shared_ptr<const Stored>> covered;
  for (auto step = first; step != last; ++step) covered.insert(step->second);
  steps_.erase(first, last);
  steps_[range.first] = std::move(stored);
  for (auto step = steps_.begin(); std::next(step) != steps_.end();) {
    if (std::next(step)->second == step->second) {
      steps_.erase(std::next(step));
    } else {
      covered.erase((step++)->second);
    }
  }
  for (const auto& gone : covered) {
    if (gone) retire(gone->frame);
  }
}

void SnapshotMap::synced() {
  for (const Frame& frame : retired_) free_.emplace(frame.capacity, frame);
  retired_.clear();
}

SnapshotMap::Stretch SnapshotMap::from(std::size_t point) const {
  const auto next = steps_.upper_bound(point);
  return {next == steps_.end() ? std::numeric_limits<std::size_t>::max() : next->first,
          std::prev(next)->second};
}

std::optional<Frame> SnapshotMap::take_free(std::size_t bytes) {
  const auto fitting = free_.lower_bound(bytes);
  return fitting == free_.end() ? std::nullopt : std::optional(free_.extract(fitting).mapped());
}

}  // namespace kamscan
