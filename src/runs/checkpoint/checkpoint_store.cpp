#include "runs/checkpoint/checkpoint_store.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "io/results/layout.hpp"
#include "io/results/pending_file.hpp"
#include "io/results/result_file.hpp"
#include "runs/checkpoint/codec.hpp"
#include "runs/checkpoint/sizes.hpp"

namespace kamscan {
namespace {

std::filesystem::path checked_checkpoint_path(const std::filesystem::path& output) {
  check_output_path(output, true);
  return checkpoint_path(output);
}

std::string build_name(const Plan& plan) {
  return fmt::format("{} (commit {})", plan.attributes.at("version"), plan.attributes.at("commit"));
}

}  // namespace

CheckpointStore::CheckpointStore(const std::filesystem::path& output, bool force, const Observer& observer)
    : output_(output), force_(force), journal_(checked_checkpoint_path(output), Journal::Access::exclusive) {
  if (!journal_.locked()) {
    observer.note(
        fmt::format("warning: this file system has no locks; see to it that no other process writes {}",
                    output.string()));
  }
  if (journal_.is_new()) return;
  try {
    index_ = read_index(journal_);
  } catch (const InputError& error) {
    if (!force) throw InputError(fmt::format("{} To discard it and begin again, add --force.", error.what()));
  }
  holds_job_ = index_.plan.has_value();
  if (journal_.locked()) remove_stale_files(output);
  if (index_.damaged) {
    observer.note(
        fmt::format("warning: {} is torn or damaged; the work that was lost with that is done again",
                    journal_.path().string()));
  }
}

CheckpointStore::~CheckpointStore() {
  if (!holds_job_) journal_.remove();
}

bool CheckpointStore::wrote_output() const {
  if (!index_.plan || index_.finished.empty() || !is_hdf5(output_)) return false;
  try {
    Attributes written = open_result(output_).attributes;
    return written["job_checksum"] == index_.plan->attributes.at("job_checksum");
  } catch (const InputError&) {
    return false;
  }
}

void CheckpointStore::admit(const Identity* identity) {
  if (!index_.plan) return;
  const std::string difference = identity != nullptr
                                     ? identity->difference(Identity(index_.plan->attributes["identity"]))
                                     : "this run keeps no checkpoint";
  if (difference.empty()) return;
  if (!force_) {
    throw InputError(fmt::format(
        "{} belongs to a different job: {}. Finish that one with 'kamscan resume {}', choose another "
        "output, or add --force to discard it.",
        journal_.path().string(), difference, output_.string()));
  }
  index_ = {};
}

void CheckpointStore::require_space(const Plan& plan) const {
  const auto points = static_cast<double>(share_.count);
  const double own = (points - static_cast<double>(index_.finished_points())) * row_bytes(plan.tables);
  const double result = output_.extension() == ".csv" ? 0 : points * hdf5_bytes(plan.tables);
  std::error_code error;
  const std::filesystem::space_info space = std::filesystem::space(journal_.path(), error);
  if (error || space.capacity == 0 || own + result <= static_cast<double>(space.available)) return;
  throw Failure(fmt::format(
      "{} and its checkpoint need {} more, but the free space on their disk is {}. Write them elsewhere, "
      "keep less, or run with --no-checkpoint.",
      output_.string(), byte_text(own + result), byte_text(static_cast<double>(space.available))));
}

void CheckpointStore::begin(const Plan& plan, Range share, double interval, const Observer& observer) {
  tables_ = plan.tables;
  share_ = share;
  interval_ = interval;
  build_ = checksum(build_name(plan));
  require_space(plan);
  if (index_.plan) {
    earlier_seconds_ = index_.latest.seconds;
    if (build_name(*index_.plan) != build_name(plan))
      observer.note(fmt::format("this run was begun by kamscan {}", build_name(*index_.plan)));
    read_snapshots(observer);
    observer.note(fmt::format("going on from {}, which holds {:.0f}% of the work", journal_.path().string(),
                              percent_done()));
    index_.plan.reset();
  } else {
    if (holds_job_) observer.note(fmt::format("discarding {}, of a different job", journal_.path().string()));
    journal_.clear();
    holds_job_ = false;
    Encoder record = new_record(RecordHead::Kind::plan, share);
    put_plan(record, plan);
    journal_.append(record.bytes);
  }
  holds_job_ = begun_ = true;
  last_due_ = stopwatch_.seconds();
}

void CheckpointStore::read_snapshots(const Observer& observer) {
  bool foreign = false;
  for (const Record& record : std::exchange(index_.snapshots, {})) {
    Decoder in(record.beginning);
    if (in.word() == build_) {
      snapshots_.add({record.frame, get_snapshot_outline(in)});
    } else {
      snapshots_.retire(record.frame);
      foreign = true;
    }
  }
  for (const Range range : finished()) snapshots_.drop(range);
  if (!foreign) return;
  observer.note(
      "warning: another version of kamscan wrote the checkpoint. Its finished orbits are kept, and those "
      "that it had in mid-flight begin again from their starts.");
}

double CheckpointStore::percent_done() const {
  const double points = static_cast<double>(index_.finished_points()) + head_start(share_);
  return std::floor(100 * points / static_cast<double>(share_.count));
}

std::string CheckpointStore::advice() const {
  return fmt::format(
      "{} holds {:.0f}% of the work. To go on, give the same command again, or 'kamscan resume {}'.",
      journal_.path().string(), percent_done(), output_.string());
}

Encoder CheckpointStore::new_record(RecordHead::Kind kind, Range range) {
  index_.latest = {kind, index_.latest.serial + 1, earlier_seconds_ + stopwatch_.seconds(), range.first,
                   range.count};
  Encoder record;
  put_head(record, index_.latest);
  return record;
}

std::vector<Range> CheckpointStore::finished() const {
  std::vector<Range> ranges;
  ranges.reserve(index_.finished.size());
  for (const auto& [first, record] : index_.finished) ranges.push_back({first, record.head.count});
  return ranges;
}

RangeResult CheckpointStore::fetch(Range range) {
  const std::string record = journal_.read(index_.finished.at(range.first).frame);
  Decoder in(record);
  get_head(in);
  return get_range_result(in, tables_);
}

void CheckpointStore::store(Range range, const RangeResult& result) {
  Encoder record = new_record(RecordHead::Kind::finished, range);
  put_range_result(record, tables_, result);
  index_.finished[range.first] = {index_.latest, journal_.append(record.bytes), {}};
  snapshots_.drop(range);
}

void CheckpointStore::store(const Snapshot& snapshot) {
  const double before = stopwatch_.seconds();
  Encoder record = new_record(RecordHead::Kind::snapshot, snapshot.range);
  put_snapshot(record.word(build_), snapshot);
  const std::optional<Frame> free = snapshots_.take_free(record.bytes.size());
  if (free) journal_.replace(*free, record.bytes);
  snapshots_.add({free ? *free : journal_.append(record.bytes),
                  {snapshot.range, snapshot.fingerprint, snapshot.orbits, snapshot.progress, {}, {}}});
  wants_sync_ = true;
  cost_ += stopwatch_.seconds() - before;
}

Assignment CheckpointStore::assignment(Range wanted) {
  const auto [end, stored] = snapshots_.from(wanted.first);
  const Range range{wanted.first, std::min(wanted.count, end - wanted.first)};
  if (!stored) return {range};
  const Range whole = stored->outline.range;
  const bool divisible = stored->outline.orbits == whole.count;
  if (!divisible && (whole.first != range.first || whole.end() != end)) return {range};
  const std::string record = journal_.read(stored->frame);
  Decoder in(record);
  get_head(in);
  in.word();
  Snapshot snapshot = get_snapshot(in);
  if (divisible && range.count < whole.count) return {range, snapshot.part(range)};
  return {whole, std::move(snapshot)};
}

double CheckpointStore::head_start(Range range) const {
  double points = 0;
  for (std::size_t first = range.first; first < range.end();) {
    const auto [end, stored] = snapshots_.from(first);
    if (stored) points += stored->outline.progress * static_cast<double>(std::min(end, range.end()) - first);
    first = end;
  }
  return points;
}

bool CheckpointStore::due() {
  // A kill costs at most a quarter of the run so far, or a minute, unless saving would take over 1% of the
  // time.
  const double usual = std::max(std::clamp(last_due_ / 3, 2.0, 60.0), std::min(100 * cost_, 600.0));
  if (stopwatch_.seconds() < last_due_ + (interval_ > 0 ? interval_ : usual)) return false;
  secure(false);
  last_due_ = stopwatch_.seconds();
  cost_ = 0;
  return wants_sync_ = true;
}

void CheckpointStore::secure(bool now) {
  if (!std::exchange(wants_sync_, false) && !now) return;
  const double before = stopwatch_.seconds();
  journal_.sync();
  snapshots_.synced();
  cost_ += stopwatch_.seconds() - before;
}

}  // namespace kamscan
