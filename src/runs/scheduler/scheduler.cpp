#include "runs/scheduler/scheduler.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "kamscan/error.hpp"
#include "runs/scheduler/load_balancer.hpp"

namespace kamscan {
namespace {

class Scheduler {
  using Clock = std::chrono::steady_clock;
  using enum WorkerMessage::Kind;

 public:
  Scheduler(WorkerPool& pool, Range share, RangeStore* range_store, const RowWriter& write_rows,
            const Observer& observer)
      : pool_(pool),
        share_(share),
        range_store_(range_store),
        write_rows_(write_rows),
        observer_(observer),
        balancer_(share.count, pool.devices()),
        written_(share.first) {
    std::size_t next = share.first;
    for (const Range range : range_store != nullptr ? range_store->finished() : std::vector<Range>{}) {
      put_back({next, range.first - next});
      done_[range.first] = {range.count, {}};
      done_points_ += range.count;
      next = range.end();
    }
    put_back({next, share.end() - next});
  }

  RunTotals run() {
    try {
      while (written_ < share_.end()) step();
    } catch (...) {
      salvage();
      throw;
    }
    return totals_;
  }

 private:
  struct Done {
    std::size_t count = 0;
    /// Or else it is in the store.
    std::optional<RangeResult> result;
    std::size_t numbers = 0;
  };

  /// Workers are served before rows are written, so that no device waits for the disk.
  void step() {
    const auto patience = std::chrono::milliseconds(done_.contains(written_) ? 0 : 50);
    if (std::optional<WorkerMessage> report = pool_.wait(patience)) {
      // Those that join together are all known before the first is served.
      while (report) {
        const bool joins = report->kind == ready;
        receive(std::move(*report));
        report = joins ? pool_.wait({}) : std::nullopt;
      }
    } else if (done_.contains(written_)) {
      write_next();
    } else if (range_store_ != nullptr) {
      range_store_->secure(false);
    }
    hand_out();
    if (range_store_ != nullptr && range_store_->due()) pool_.save();
    if (written_ == share_.end()) return;
    if (pending_points_ > 0 && !pool_.present())
      throw Failure(failures_.empty() ? "no device is left" : failures_.back());
    if (Clock::now() >= next_report_) report_progress();
    if (stop_ || observer_.should_stop()) throw Stopped();
  }

  void receive(WorkerMessage report) {
    switch (report.kind) {
      case ready:
        balancer_.join(report);
        break;
      case finished:
        accept(report.worker, std::move(report.result));
        break;
      case saved:
        if (range_store_ != nullptr && balancer_.is_needed(report.worker))
          range_store_->store(report.snapshot);
        break;
      case left:
        release(report);
        break;
      case note:
        if (notes_.insert(report.text).second) observer_.note(report.text);
        break;
      case stop:
        stop_ = true;
    }
  }

  void accept(std::size_t worker, RangeResult result) {
    Range range = balancer_.finish(worker);
    if (range.count == 0) return;
    range.count -= result.left_over;
    put_back({range.end(), result.left_over});
    done_points_ += range.count;
    std::size_t numbers = 0;
    for (const Rows& rows : result.tables) numbers += rows.empty() ? 0 : rows.size() * rows[0].size();
    Done& done = done_[range.first] = {range.count, std::move(result), numbers};
    hand_out();
    if (range_store_ == nullptr || !done.result) return;
    range_store_->store(range, *done.result);
    if (range.first != written_) done.result.reset();
  }

  void release(const WorkerMessage& report) {
    put_back(balancer_.leave(report.worker));
    if (halting_) return;
    if (report.fatal) std::rethrow_exception(report.fatal);
    if (report.text.empty()) return;
    failures_.push_back(report.text);
    if (failures_.size() < pool_.devices())
      observer_.note(fmt::format("warning: {}. The other devices take over its work.", report.text));
  }

  void put_back(Range range) {
    if (range.count > 0) pending_[range.first] = range.count;
    pending_points_ += range.count;
  }

  /// Without a store, rows that wait for earlier ones take memory.
  [[nodiscard]] bool memory_is_full() const {
    constexpr std::size_t most_numbers = 8 << 20;
    if (range_store_ != nullptr || done_.size() <= balancer_.workers()) return false;
    std::size_t numbers = 0;
    for (const auto& [first, done] : done_) numbers += done.numbers;
    return numbers > most_numbers;
  }

  [[nodiscard]] Assignment assignment_for(Range wanted) const {
    return range_store_ != nullptr ? range_store_->assignment(wanted) : Assignment{wanted};
  }

  std::optional<Assignment> take_pending(std::size_t worker) {
    if (pending_.empty()) return {};
    const auto [first, count] = *pending_.begin();
    if (memory_is_full() && first > done_.begin()->first) return {};
    const std::size_t size = balancer_.range_size(worker, pending_points_);
    if (size == 0) return {};
    Assignment assignment = assignment_for({first, std::min(count, size)});
    pending_.erase(first);
    pending_points_ -= count;
    put_back({assignment.range.end(), count - assignment.range.count});
    return assignment;
  }

  [[nodiscard]] std::optional<Assignment> repetition(std::size_t worker) const {
    const std::optional<Range> range = balancer_.range_to_repeat(worker);
    if (!range) return {};
    Assignment assignment = assignment_for(*range);
    return assignment.range.count == range->count ? std::move(assignment) : Assignment{*range};
  }

  void hand_out() {
    if (halting_) return;
    for (const std::size_t worker : balancer_.idle_workers()) {
      std::optional<Assignment> assignment = take_pending(worker);
      if (!assignment) assignment = repetition(worker);
      if (!assignment) continue;
      balancer_.assign(worker, assignment->range);
      pool_.assign(worker, std::move(*assignment));
    }
  }

  void write_next() {
    Done done = std::move(done_.extract(written_).mapped());
    const RangeResult result =
        done.result ? std::move(*done.result) : range_store_->fetch({written_, done.count});
    write_rows_({written_, done.count}, result.tables);
    totals_ += result.totals;
    written_ += done.count;
  }

  void report_progress() {
    next_report_ = Clock::now() + std::chrono::milliseconds(90);
    const WorkDone work_done = pool_.work_done();
    double points = static_cast<double>(done_points_) + work_done.points;
    for (const auto& [first, count] : pending_)
      points += range_store_ != nullptr ? range_store_->head_start({first, count}) : 0;
    observer_.progress({{}, std::min(points / static_cast<double>(share_.count), 1.0), work_done.crossings});
  }

  /// Waits for the last snapshots, but not for ever: a rank may have died.
  void salvage() {
    if (range_store_ == nullptr) return;
    halting_ = true;
    pool_.halt();
    try {
      while (balancer_.any_is_needed()) {
        std::optional<WorkerMessage> report = pool_.wait(std::chrono::seconds(10));
        if (!report) break;
        receive(std::move(*report));
      }
      range_store_->secure(true);
    } catch (const Failure& failure) {
      observer_.note(fmt::format("warning: the last of the work is not saved: {}", failure.what()));
    }
  }

  WorkerPool& pool_;
  Range share_;
  RangeStore* range_store_;
  const RowWriter& write_rows_;
  const Observer& observer_;

  LoadBalancer balancer_;
  /// Both are keyed by the first point of a range.
  std::map<std::size_t, std::size_t> pending_;
  std::map<std::size_t, Done> done_;
  std::size_t pending_points_ = 0;
  std::size_t done_points_ = 0;
  std::size_t written_;
  RunTotals totals_;

  std::vector<std::string> failures_;
  std::set<std::string> notes_;
  bool stop_ = false;
  bool halting_ = false;
  Clock::time_point next_report_;
};

}  // namespace

RunTotals run_ranges(WorkerPool& pool, Range share, RangeStore* range_store, const RowWriter& write_rows,
                     const Observer& observer) {
  return Scheduler(pool, share, range_store, write_rows, observer).run();
}

}  // namespace kamscan
