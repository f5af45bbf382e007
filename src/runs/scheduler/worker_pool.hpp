#pragma once

#include <chrono>
#include <exception>
#include <optional>
#include <string>

#include "runs/scheduler/snapshot.hpp"

namespace kamscan {

struct Assignment {
  Range range;
  /// Without one, the range begins from its starts.
  std::optional<Snapshot> snapshot = {};
};

/// What a worker tells the scheduler.
struct WorkerMessage {
  enum class Kind {
    ready,     ///< It waits for an assignment of `least` to `most` points.
    finished,  ///< Its assignment gave `result`, and it waits for another.
    saved,     ///< It has taken `snapshot`, and goes on.
    left,      ///< It takes no more assignments. `text` says why, if its device has failed.
    note,      ///< `text` is for the user.
    stop,      ///< Its process was asked to stop.
  };
  Kind kind = Kind::ready;
  std::size_t worker = 0;
  std::size_t least = 0;
  std::size_t most = 0;
  /// With `ready`: a number that the streams of one device share, and that device's estimated speed.
  /// A thread that computes by itself has the speed 0.
  std::size_t device = 0;
  double speed = 0;
  RangeResult result = {};
  Snapshot snapshot = {};
  std::string text = {};
  /// An error that another device would meet too.
  std::exception_ptr fatal = {};
};

struct WorkDone {
  /// The work done on the assignments in hand, in points.
  double points = 0;
  /// On all assignments so far.
  double crossings = 0;
};

/// Workers that each do one range at a time. All calls come from one thread.
class WorkerPool {
 public:
  WorkerPool() = default;
  WorkerPool(const WorkerPool&) = delete;
  WorkerPool& operator=(const WorkerPool&) = delete;
  virtual ~WorkerPool() = default;

  /// How many devices share the work.
  [[nodiscard]] virtual std::size_t devices() const = 0;
  /// Whether a report can still come.
  [[nodiscard]] virtual bool present() const = 0;
  [[nodiscard]] virtual WorkDone work_done() const = 0;

  /// Each worker's reports come in the order in which it made them.
  virtual std::optional<WorkerMessage> wait(std::chrono::microseconds longest) = 0;
  virtual void assign(std::size_t worker, Assignment assignment) = 0;
  /// Asks the busy workers for snapshots.
  virtual void save() = 0;
  /// Asks all workers for a last snapshot, and to leave.
  virtual void halt() = 0;
};

}  // namespace kamscan
