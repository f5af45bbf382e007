#pragma once

#include <map>
#include <memory>
#include <vector>

#include "io/results/journal.hpp"
#include "runs/scheduler/snapshot.hpp"

namespace kamscan {

/// Which frame of a checkpoint has the latest snapshot of each point. Frames that have none any more are used
/// again, which bounds the file; but only once what replaced them is on the disk.
class SnapshotMap {
 public:
  struct Stored {
    Frame frame;
    /// Without its arrays.
    Snapshot outline;
  };
  /// Points that share their snapshot, or that have none.
  struct Stretch {
    std::size_t end = 0;
    std::shared_ptr<const Stored> stored;
  };

  void add(Stored stored);
  /// The points need no snapshot any more.
  void drop(Range range) { cover(range, nullptr); }
  void retire(Frame frame) { retired_.push_back(frame); }
  void synced();

  [[nodiscard]] Stretch from(std::size_t point) const;
  /// Takes the smallest free frame that holds so many bytes.
  std::optional<Frame> take_free(std::size_t bytes);

 private:
  void cover(Range range, std::shared_ptr<const Stored> stored);

  /// Each entry holds up to the next.
  std::map<std::size_t, std::shared_ptr<const Stored>> steps_{{0, nullptr}};
  std::vector<Frame> retired_;
  std::multimap<std::size_t, Frame> free_;
};

}  // namespace kamscan
