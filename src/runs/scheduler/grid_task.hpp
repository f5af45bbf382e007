#pragma once

#include <functional>
#include <map>
#include <set>
#include <string>
#include <vector>

#include "engine/device/device.hpp"
#include "kamscan/run.hpp"

namespace kamscan {

/// Consecutive points of a grid.
struct Range {
  std::size_t first = 0;
  std::size_t count = 0;

  [[nodiscard]] std::size_t end() const { return first + count; }
};

/// What a closing summary is made from.
struct RunTotals {
  OrbitCounts orbit_counts;
  Effort effort;
  /// Further totals, by name.
  std::map<std::string, double> counts;
  /// Why the first invalid point is so.
  std::string domain_error;
  /// Lines about single points, in the order of the grid.
  std::vector<std::string> remarks;
  /// Descriptions of the hardware that took part.
  std::set<std::string> devices;
  /// The time spent before this process: up to a checkpoint, or on shards.
  double earlier_seconds = 0;

  /// Adds those of later points.
  RunTotals& operator+=(const RunTotals& later);
};

std::string devices_text(const RunTotals& totals);

/// The results of a range.
struct RangeResult {
  /// In the order of GridTask::tables.
  std::vector<Rows> tables;
  RunTotals totals;
  /// Points at the end of the range that were not begun, and are handed out again. Never all of them.
  std::size_t left_over = 0;
};

/// A thread that does one range at a time.
struct WorkerSpec {
  /// What it drives; none if it computes by itself.
  Device* device = nullptr;
  /// The points in a range: the fewest that keep it busy, and the most that it takes. If they are
  /// equal, the ranges do not shrink towards the end.
  std::size_t least = 1;
  std::size_t most = 1;
};

/// What a task runs on in this process.
struct Hardware {
  std::vector<WorkerSpec> workers;
  /// How many workers can run at full speed together: the streams of a GPU count as one.
  std::size_t devices = 1;
  std::string description;
  /// See Engine::automatic_choice.
  std::string automatic_choice = {};
};

/// What a task sees of the worker that has a range.
struct WorkerContext {
  Device* device = nullptr;
  /// Is told now and then how many points of the range are done, or 0 if that is not known. If it returns
  /// false, the task throws Stopped, or leaves the rest of the range over.
  std::function<bool(double)> report;
  /// If set, the range is one point, and this takes rows of the main table ahead of those that are returned.
  std::function<void(const Rows&)> write_piece = {};
};

/// A command's work: a grid that is done range by range, in any order, by any worker, and then summed up.
class GridTask {
 public:
  GridTask() = default;
  GridTask(const GridTask&) = delete;
  GridTask& operator=(const GridTask&) = delete;
  virtual ~GridTask() = default;

  [[nodiscard]] virtual std::size_t size() const = 0;
  [[nodiscard]] virtual GridLayout layout() const = 0;
  [[nodiscard]] virtual std::vector<TableLayout> tables() const = 0;
  /// Quantities that decide the results, but are not in the layout.
  [[nodiscard]] virtual std::vector<Quantity> other_inputs() const { return {}; }
  [[nodiscard]] virtual Hardware hardware() const = 0;

  // The steps of a range. They may run ensembles of their own. They are called from several threads, and
  // a point's rows must not depend on the range it is in.

  /// The main batch, if there is one. The worker advances it, and can save it in mid-flight.
  [[nodiscard]] virtual Batch make_batch(Range /*range*/, const WorkerContext& /*worker*/) const {
    return {};
  }
  /// Corrects the statuses of the finished batch, where the host knows more than the kernel.
  virtual void correct_statuses(Range /*range*/, Batch& /*batch*/) const {}
  /// The rows, from the finished batch. Unless the result counts orbits of its own, those of the batch count.
  [[nodiscard]] virtual RangeResult make_rows(Range range, const Batch& batch,
                                              const WorkerContext& worker) const = 0;

  /// What the user is shown, given the share of the work that is done and the crossings of the main batches.
  [[nodiscard]] virtual Progress progress(double fraction, double crossings) const {
    return {"orbits", fraction, crossings};
  }

  // The summing up, on the caller's thread. It is for the whole grid, so a shard has none.

  /// Sees the rows of each range in the order of the grid, also those from a checkpoint or from shards.
  virtual void review(Range /*range*/, const std::vector<Rows>& /*tables*/) {}
  /// Further tables, made from what `review` has seen so far. Their layouts do not depend on that.
  [[nodiscard]] virtual std::vector<Table> closing_tables() const { return {}; }
  /// `seconds` is the time of the whole job.
  [[nodiscard]] virtual std::string summary(RunTotals totals, double seconds) const = 0;

  /// Its own attributes of the result, which its constructor sets.
  std::map<std::string, std::string> attributes;
  /// Whether its system has a central mass. If not, no column is written with a unit in M.
  bool has_unit_of_mass = true;
  /// Whether it has no main batch, and its main table is a series so long that it is better written in
  /// pieces.
  bool has_long_series = false;
};

}  // namespace kamscan
