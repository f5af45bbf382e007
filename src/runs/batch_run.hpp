#pragma once

#include <functional>
#include <memory>
#include <optional>

#include "base/stopwatch.hpp"
#include "runs/checkpoint/checkpoint_ledger.hpp"
#include "runs/checkpoint/shards.hpp"
#include "runs/mpi/ranks.hpp"

namespace kamscan {

/// The options of checkpoints, shards and dry runs, which every command has.
std::vector<OptionSpec> batch_options();

/// What a run has round it. Each may be absent.
struct Surroundings {
  CheckpointLedger* checkpoint = nullptr;
  /// Of a merge.
  ShardLedger* shards = nullptr;
  /// On rank 0, and on the others.
  Link* link = nullptr;
  Assistant* assistant = nullptr;
  /// Whether the output keeps only one table.
  bool writes_csv = false;
};

/// Runs a command's survey into an output, with its checkpoint, its shard and its ranks, and records the job.
class BatchRun {
 public:
  /// The survey may keep the observer.
  using Prepare = std::function<std::unique_ptr<Survey>(const Observer&)>;

  /// `program` has the attributes "version" and "commit". Throws InputError.
  BatchRun(const Job& job, std::vector<OptionSpec> specs, Attributes program, Sink& output,
           Surroundings around);

  /// Finishes the output and returns the summary. A dry run and a helping rank leave the output alone.
  /// Every member of `observer` must be callable.
  std::string run(const Prepare& prepare, const Observer& observer);

 private:
  std::string run(Survey& survey, const Observer& observer);
  [[nodiscard]] std::string rehearse(const Survey& survey, const Plan& plan, Range share,
                                     const Observer& observer) const;
  /// Both write all rows, and return the summary.
  std::string run_whole(Survey& survey, const Plan& plan, const Observer& observer);
  std::string run_shard(const Survey& survey, const Plan& plan, Range share, const Observer& observer);
  Findings work(const Survey& survey, const Plan& plan, Range share, const Outlet& outlet,
                const Observer& observer);
  void begin(const Survey& survey, const GridLayout& grid, std::vector<TableLayout> tables,
             const Observer& observer);
  void write(const Plan& plan, const std::vector<Rows>& tables);
  [[nodiscard]] Plan plan_of(const Survey& survey, GridLayout grid, const Identity& identity);
  [[nodiscard]] std::optional<std::string> csv_table() const;
  [[nodiscard]] bool keeps_checkpoint() const;

  const Job& job_;
  std::vector<OptionSpec> specs_;
  Options options_;
  /// Of the output.
  Attributes attributes_;
  Sink& output_;
  Surroundings around_;
  std::vector<std::string> notes_;
  std::optional<Shard> shard_;
  double max_seconds_ = kernel::infinity;
  double interval_ = 0;
  /// --max-time stops nothing before there is a checkpoint.
  bool at_work_ = false;
  Stopwatch stopwatch_;
};

}  // namespace kamscan
