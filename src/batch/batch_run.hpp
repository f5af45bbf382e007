#pragma once

#include <functional>
#include <optional>

#include "base/stopwatch.hpp"
#include "batch/checkpoint_ledger.hpp"
#include "batch/ranks.hpp"
#include "batch/shards.hpp"

namespace kamscan {

/// The options of batch work, which every command has.
std::vector<OptionSpec> batch_options();

/// What a run has round it. Each may be absent.
struct Surroundings {
  CheckpointLedger* checkpoint = nullptr;
  /// Of a merge.
  ShardLedger* shards = nullptr;
  /// On rank 0, and on the others.
  Link* link = nullptr;
  Assistant* assistant = nullptr;
};

/// Stands between a command and its output. It records the job, and gives the command's survey its
/// checkpoint, its shard and its ranks.
class BatchRun final : private Sink, private SurveyDriver {
 public:
  using Body = std::function<std::string(Sink&, const Observer&)>;

  /// `program` has the attributes "version" and "commit". Throws InputError.
  BatchRun(const Job& job, std::vector<OptionSpec> specs, Attributes program, Sink& output,
           Surroundings around);

  /// Runs the command, finishes the output and returns the summary. A dry run leaves the output alone.
  /// Every member of `observer` must be callable.
  std::string run(const Body& body, const Observer& observer);

 private:
  /// Thrown through a command that has no more to do: its tables and summary are for the whole grid.
  struct Concluded {
    std::string summary;
  };

  void begin(const GridLayout& grid, const std::vector<TableLayout>& tables) override;
  void write(const std::string& table, const Rows& rows) override;
  void annotate(const std::string& name, const std::string& text) override { attributes_[name] = text; }
  void finish() override;
  Findings drive(const Survey& survey, const Engine& engine, Sink& sink, const Observer& observer) override;

  std::string run_body(const Body& body, const Observer& observer);
  std::string rehearse(const Body& body, const Observer& observer);
  Findings work(const Survey& survey, const Engine& engine, const Plan& plan, Range share, Sink& sink,
                const Observer& observer);
  [[noreturn]] void conclude_shard(const Plan& plan, Range share, Findings findings);
  [[nodiscard]] Plan plan_of(const Survey& survey) const;
  [[nodiscard]] std::optional<std::string> csv_table() const;
  [[nodiscard]] bool keeps_checkpoint() const;

  const Job& job_;
  std::vector<OptionSpec> specs_;
  Options options_;
  Attributes attributes_;
  Sink& output_;
  Surroundings around_;
  std::function<void(const std::string&)> note_;
  std::vector<std::string> notes_;
  std::optional<Shard> shard_;
  double max_seconds_ = kernel::infinity;
  double interval_ = 0;
  bool dry_;
  bool driving_ = false;
  bool begun_ = false;
  /// What a command that is no survey has begun in a dry run.
  Plan rehearsed_;
  Stopwatch stopwatch_;
};

}  // namespace kamscan
