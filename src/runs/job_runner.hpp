#pragma once

#include <functional>
#include <memory>
#include <optional>

#include "base/stopwatch.hpp"
#include "runs/checkpoint/checkpoint_store.hpp"
#include "runs/checkpoint/shards.hpp"
#include "runs/mpi/ranks.hpp"

namespace kamscan {

/// The options of checkpoints, shards and dry runs, which every command has.
std::vector<OptionSpec> run_options();

/// What a run has round it. Each may be absent.
struct RunContext {
  CheckpointStore* checkpoint = nullptr;
  /// Of a merge.
  ShardStore* shards = nullptr;
  /// On rank 0, and on the others.
  Communicator* communicator = nullptr;
  MpiHelperRank* helper_rank = nullptr;
  /// Whether the output keeps only one table.
  bool writes_csv = false;
};

/// Runs a command's task into an output, with its checkpoint, its shard and its ranks, and records the job.
class JobRunner {
 public:
  /// The task may keep the observer.
  using Prepare = std::function<std::unique_ptr<GridTask>(const Observer&)>;

  /// `program` has the attributes "version" and "commit". Throws InputError.
  JobRunner(const Job& job, std::vector<OptionSpec> specs, Attributes program, Sink& output,
            RunContext around);

  /// Finishes the output and returns the summary. A dry run and a helping rank leave the output alone.
  /// Every member of `observer` must be callable.
  std::string run(const Prepare& prepare, const Observer& observer);

 private:
  std::string run(GridTask& task, const Observer& observer);
  [[nodiscard]] std::string dry_run_report(const GridTask& task, const Plan& plan, Range share,
                                           const Observer& observer) const;
  /// Both write all rows, and return the summary.
  std::string run_whole(GridTask& task, const Plan& plan, const Observer& observer);
  std::string run_shard(const GridTask& task, const Plan& plan, Range share, const Observer& observer);
  /// Checkpoints, ranks and merges pass on whole points.
  [[nodiscard]] bool needs_whole_points() const;
  /// One point after another, on the caller's thread, in memory that does not grow with their series.
  RunTotals work_in_pieces(const GridTask& task, const Plan& plan, Range share, const RowWriter& write_rows,
                           const Observer& observer);
  RunTotals work(const GridTask& task, const Plan& plan, Range share, const RowWriter& write_rows,
                 const Observer& observer);
  void begin(const GridTask& task, const GridLayout& grid, std::vector<TableLayout> tables,
             const Observer& observer);
  void write(const Plan& plan, const std::vector<Rows>& tables);
  [[nodiscard]] Plan plan_of(const GridTask& task, GridLayout grid, const Identity& identity);
  [[nodiscard]] std::optional<std::string> csv_table() const;
  [[nodiscard]] bool keeps_checkpoint() const;

  const Job& job_;
  std::vector<OptionSpec> specs_;
  Options options_;
  /// Of the output.
  Attributes attributes_;
  Sink& output_;
  RunContext around_;
  std::vector<std::string> notes_;
  std::optional<Shard> shard_;
  double max_seconds_ = kernel::infinity;
  double interval_ = 0;
  /// --max-time stops nothing before there is a checkpoint.
  bool at_work_ = false;
  Stopwatch stopwatch_;
};

}  // namespace kamscan
