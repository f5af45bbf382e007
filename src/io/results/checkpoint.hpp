#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "io/results/journal.hpp"
#include "io/results/words.hpp"
#include "kamscan/job.hpp"
#include "kamscan/table.hpp"

namespace kamscan {

using Attributes = std::map<std::string, std::string>;

/// All that is known of a result before any work.
struct Plan {
  GridLayout grid;
  std::vector<TableLayout> tables;
  Attributes attributes;
};

void put_plan(Encoder& out, const Plan& plan);
Plan get_plan(Decoder& in);

/// The job that the attributes record, with its table of starts. `origin` names the file in messages.
Job job_from_record(const GridLayout& grid, const Attributes& attributes, const std::string& origin);

/// Rows go with their names, so that a version with further columns can read them, and fill those with NaN.
void put_rows(Encoder& out, const std::vector<TableLayout>& tables, const std::vector<Rows>& rows);
std::vector<Rows> get_rows(Decoder& in, const std::vector<TableLayout>& tables);

/// What each record of a checkpoint begins with.
struct RecordHead {
  enum class Kind { plan = 1, finished, snapshot };
  Kind kind = Kind::plan;
  /// Later records have higher numbers.
  std::uint64_t serial = 0;
  /// The time that the job had taken by then.
  double seconds = 0;
  /// The points that it is about.
  std::size_t first = 0;
  std::size_t count = 0;
};

void put_head(Encoder& out, const RecordHead& head);
RecordHead get_head(Decoder& in);

struct Record {
  RecordHead head;
  Frame frame;
  /// What follows the head, as far as is needed to choose among snapshots.
  std::string beginning;
};

/// The sound records of a checkpoint. Without a plan it has none.
struct CheckpointIndex {
  std::optional<Plan> plan;
  /// That the run is to do, which for a shard is not the whole grid.
  std::size_t planned_points = 0;
  /// By first point. Their rows come right after the head.
  std::map<std::size_t, Record> finished;
  /// Oldest first.
  std::vector<Record> snapshots;
  RecordHead latest;
  bool damaged = false;

  [[nodiscard]] std::size_t finished_points() const;
};

/// Throws InputError if there is work whose plan is lost.
CheckpointIndex read_index(Journal& journal);
/// Reads no more than the plan.
std::optional<Plan> read_plan(const std::filesystem::path& checkpoint);

/// FILE.checkpoint, for FILE or for that name itself.
std::filesystem::path checkpoint_path(const std::filesystem::path& output);

/// Whether `path` names a checkpoint, or an output of which there is only that.
bool is_partial_run(const std::filesystem::path& path);

}  // namespace kamscan
