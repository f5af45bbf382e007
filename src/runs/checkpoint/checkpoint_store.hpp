#pragma once

#include "base/stopwatch.hpp"
#include "io/results/checkpoint.hpp"
#include "runs/checkpoint/identity.hpp"
#include "runs/checkpoint/snapshot_map.hpp"
#include "runs/scheduler/scheduler.hpp"

namespace kamscan {

/// FILE.checkpoint beside an output. It is also the lock on that output, for jobs that keep no checkpoint.
class CheckpointStore final : public RangeStore {
 public:
  /// Throws InputError if the output's folder is missing or another process holds the lock.
  CheckpointStore(const std::filesystem::path& output, bool force, const Observer& observer);
  /// Leaves the file only if it holds a job.
  ~CheckpointStore() override;

  /// Whether the output is what this checkpoint's run wrote, in the instant before it was killed.
  [[nodiscard]] bool wrote_output() const;
  /// The run that it holds, until `begin`.
  [[nodiscard]] const std::optional<Plan>& plan() const { return index_.plan; }
  /// Throws InputError if it holds another job than this, which may be none, unless --force was given.
  void admit(const Identity* identity);
  /// Goes on from what it holds, or else begins anew. An interval of 0 is the default.
  void begin(const Plan& plan, Range share, double interval, const Observer& observer);
  /// The output is whole.
  void discard() { holds_job_ = false; }

  /// Before `begin`: whether there is an earlier run to go on from.
  [[nodiscard]] bool holds_plan() const { return index_.plan.has_value(); }
  /// Whether it holds this run, and nobody has removed it.
  [[nodiscard]] bool resumable() const { return begun_ && journal_.in_place(); }
  [[nodiscard]] double earlier_seconds() const { return earlier_seconds_; }
  /// The share of the work that it holds, and how to go on.
  [[nodiscard]] std::string advice() const;

  [[nodiscard]] std::vector<Range> finished() const override;
  RangeResult fetch(Range range) override;
  void store(Range range, const RangeResult& result) override;
  void store(const Snapshot& snapshot) override;
  Assignment assignment(Range wanted) override;
  [[nodiscard]] double head_start(Range range) const override;
  bool due() override;
  void secure(bool now) override;

 private:
  [[nodiscard]] double percent_done() const;
  Encoder new_record(RecordHead::Kind kind, Range range);
  void read_snapshots(const Observer& observer);
  void require_space(const Plan& plan) const;

  std::filesystem::path output_;
  bool force_;
  Journal journal_;
  CheckpointIndex index_;
  bool holds_job_ = false;
  bool begun_ = false;
  std::vector<TableLayout> tables_;
  Range share_;
  /// Of the program's version and commit: another may lay out an orbit's record in another way.
  std::uint64_t build_ = 0;
  SnapshotMap snapshots_;

  Stopwatch stopwatch_;
  double earlier_seconds_ = 0;
  double interval_ = 0;
  /// When snapshots were last asked for, and the time that saving has taken since.
  double last_due_ = 0;
  double cost_ = 0;
  bool wants_sync_ = false;
};

}  // namespace kamscan
