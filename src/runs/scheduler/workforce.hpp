#pragma once

#include <chrono>
#include <exception>
#include <optional>
#include <string>

#include "runs/scheduler/snapshot.hpp"

namespace kamscan {

struct Order {
  Range range;
  /// Without one, the range begins from its starts.
  std::optional<Snapshot> snapshot = {};
};

/// What a worker tells the foreman.
struct Report {
  enum class Kind {
    ready,     ///< It waits for an order of `least` to `most` points.
    finished,  ///< Its order gave `harvest`, and it waits for another.
    saved,     ///< It has taken `snapshot`, and goes on.
    left,      ///< It takes no more orders. `text` says why, if its device has failed.
    note,      ///< `text` is for the user.
    stop,      ///< Its process was asked to stop.
  };
  Kind kind = Kind::ready;
  std::size_t worker = 0;
  std::size_t least = 0;
  std::size_t most = 0;
  Harvest harvest = {};
  Snapshot snapshot = {};
  std::string text = {};
  /// An error that another device would meet too.
  std::exception_ptr fatal = {};
};

struct Tally {
  /// The work done on the orders in hand, in points.
  double points = 0;
  /// On all orders so far.
  double crossings = 0;
};

/// Workers that each do one range at a time. All calls come from one thread.
class Workforce {
 public:
  Workforce() = default;
  Workforce(const Workforce&) = delete;
  Workforce& operator=(const Workforce&) = delete;
  virtual ~Workforce() = default;

  /// How many devices share the work.
  [[nodiscard]] virtual std::size_t devices() const = 0;
  /// Whether a report can still come.
  [[nodiscard]] virtual bool present() const = 0;
  [[nodiscard]] virtual Tally tally() const = 0;

  /// Each worker's reports come in the order in which it made them.
  virtual std::optional<Report> wait(std::chrono::microseconds longest) = 0;
  virtual void assign(std::size_t worker, Order order) = 0;
  /// Asks the busy workers for snapshots.
  virtual void save() = 0;
  /// Asks all workers for a last snapshot, and to leave.
  virtual void halt() = 0;
};

}  // namespace kamscan
