#include "runs/job_runner.hpp"

#include <fmt/core.h>

#include "base/parse/durations.hpp"
#include "base/text.hpp"
#include "io/results/layout.hpp"
#include "io/results/sinks.hpp"
#include "runs/checkpoint/codec.hpp"
#include "runs/checkpoint/record.hpp"
#include "runs/dry_run.hpp"

namespace kamscan {
namespace {

std::string as_sentence(const std::string& text) { return text.ends_with('.') ? text : text + "."; }

}  // namespace

std::vector<OptionSpec> run_options() {
  using enum OptionType;
  return {
      {"dry-run", flag, "", "only estimate the memory, output and time that the job takes"},
      {"max-time", text, "TIME", "stop with a checkpoint after this long, as in 90, 15m or 1:30:00"},
      {"checkpoint-interval", text, "TIME", "between checkpoints (default: from 2 s, growing to a minute)"},
      {"no-checkpoint", flag, "", "keep no checkpoint, which halves the disk space that a run needs"},
      {"shard", text, "I/N", "do only part I of N, counted from 0, for 'kamscan merge'"}};
}

JobRunner::JobRunner(const Job& job, std::vector<OptionSpec> specs, Attributes program, Sink& output,
                     RunContext around)
    : job_(job),
      specs_(std::move(specs)),
      options_(job, specs_),
      attributes_(std::move(program)),
      output_(output),
      around_(around) {
  attributes_.insert({{"command", job.command}, {"model", job.model}});
  if (!job.formula.empty()) attributes_["formula"] = job.formula;
  if (options_.has("shard")) shard_ = Shard::parse(options_.text("shard"));
  for (const auto& [name, value] :
       {std::pair("max-time", &max_seconds_), {"checkpoint-interval", &interval_}}) {
    if (!options_.has(name)) continue;
    *value = parse_duration(options_.text(name), name);
    if (keeps_checkpoint() || options_.flag("dry-run")) continue;
    throw InputError(fmt::format(
        "--{} needs a checkpoint; {}", name,
        options_.flag("no-checkpoint") ? "leave out --no-checkpoint" : "write to a file, with -o FILE.h5"));
  }
}

bool JobRunner::keeps_checkpoint() const {
  return around_.checkpoint != nullptr && around_.shards == nullptr && !options_.flag("no-checkpoint");
}

std::optional<std::string> JobRunner::csv_table() const {
  if (options_.has("output") && output_format(options_.text("output")) == OutputFormat::hdf5) return {};
  return options_.text_or_empty("table");
}

Plan JobRunner::plan_of(const GridTask& task, GridLayout grid, const Identity& identity) {
  Job job = recorded_job(job_, specs_, grid, true);
  // A merge runs nothing, and so needs no GPU.
  if (around_.shards != nullptr && job.options.contains("device"))
    job.options["device"] = around_.shards->job().options.at("device");
  attributes_.insert(task.attributes.begin(), task.attributes.end());
  attributes_["job"] = to_toml(job);
  attributes_["job_checksum"] = fmt::format("{:08x}", checksum(identity.text()));

  Plan plan{std::move(grid), task.tables(), attributes_};
  plan.attributes["identity"] = identity.text();
  if (const std::string choice = task.hardware().automatic_choice; !choice.empty())
    plan.attributes["automatic_choice"] = choice;
  for (const char* name : {"table", "force"}) {
    if (options_.has(name)) plan.attributes[name] = option_text(options_.all().at(name));
  }
  return plan;
}

void JobRunner::begin(const GridTask& task, const GridLayout& grid, std::vector<TableLayout> tables,
                      const Observer& observer) {
  for (TableLayout& table : tables) {
    for (Column& column : table.columns) {
      if (!task.has_unit_of_mass && column.units.find('M') != std::string::npos) column.units.clear();
    }
  }
  output_.begin(grid, tables);
  if (!around_.writes_csv || !options_.text_or_empty("table").empty() || tables.size() < 2) return;
  observer.note(
      fmt::format("CSV holds only the table {}. Use --table {} for that one, or -o FILE.h5 for all.",
                  tables[0].name, tables[1].name));
}

void JobRunner::write(const Plan& plan, const std::vector<Rows>& tables) {
  for (std::size_t i = 0; i < tables.size(); ++i) output_.write(plan.tables[i].name, tables[i]);
}

bool JobRunner::needs_whole_points() const {
  return around_.shards != nullptr || around_.communicator != nullptr || options_.has("max-time") ||
         options_.has("checkpoint-interval") || (keeps_checkpoint() && around_.checkpoint->holds_plan());
}

RunTotals JobRunner::work_in_pieces(const GridTask& task, const Plan& plan, Range share,
                                    const RowWriter& write_rows, const Observer& observer) {
  const Hardware hardware = task.hardware();
  RunTotals totals;
  for (std::size_t point = share.first; point < share.end(); ++point) {
    const auto report = [&, done = static_cast<double>(point - share.first),
                         shown = -1.0](double part) mutable {
      if (part > 0 && stopwatch_.seconds() > shown + 0.09) {
        shown = stopwatch_.seconds();
        observer.progress(task.progress((done + part) / static_cast<double>(share.count), 0));
      }
      return !observer.should_stop();
    };
    const auto write_piece = [&](const Rows& rows) { output_.write(plan.tables.front().name, rows); };
    const RangeResult result =
        task.make_rows({point, 1}, {}, {hardware.workers.front().device, report, write_piece});
    write_rows({point, 1}, result.tables);
    totals += result.totals;
  }
  totals.devices = {attributes_["device"] = hardware.description};
  return totals;
}

RunTotals JobRunner::work(const GridTask& task, const Plan& plan, Range share, const RowWriter& write_rows,
                          const Observer& observer) {
  if (task.has_long_series && !needs_whole_points())
    return work_in_pieces(task, plan, share, write_rows, observer);
  RangeStore* range_store = around_.shards;
  if (keeps_checkpoint()) {
    around_.checkpoint->begin(plan, share, interval_, observer);
    range_store = around_.checkpoint;
  }
  at_work_ = true;
  LocalWorkers local_workers(task);
  std::optional<MpiWorkers> ranks;
  if (around_.communicator != nullptr) ranks.emplace(*around_.communicator, local_workers, plan);
  const auto show = [&](const Progress& progress) {
    observer.progress(task.progress(progress.fraction, progress.crossings));
  };
  RunTotals totals = run_ranges(ranks ? static_cast<WorkerPool&>(*ranks) : local_workers, share, range_store,
                                write_rows, {show, observer.note, observer.should_stop});
  if (keeps_checkpoint()) totals.earlier_seconds += around_.checkpoint->earlier_seconds();
  if (ranks)
    totals.devices = {fmt::format("{} ranks with {}", around_.communicator->size(), devices_text(totals))};
  attributes_["device"] = devices_text(totals);
  return totals;
}

std::string JobRunner::run_whole(GridTask& task, const Plan& plan, const Observer& observer) {
  std::vector<TableLayout> layouts = plan.tables;
  for (const Table& table : task.closing_tables()) layouts.push_back(table.layout);
  begin(task, plan.grid, layouts, observer);
  const RowWriter write_rows = [&](Range range, const std::vector<Rows>& tables) {
    write(plan, tables);
    task.review(range, tables);
  };
  const RunTotals totals = work(task, plan, {0, task.size()}, write_rows, observer);
  for (const Table& table : task.closing_tables()) output_.write(table.layout.name, table.rows);
  return task.summary(totals, totals.earlier_seconds + stopwatch_.seconds());
}

std::string JobRunner::run_shard(const GridTask& task, const Plan& plan, Range share,
                                 const Observer& observer) {
  if (csv_table()) observer.note("'kamscan merge' takes only shards that were written with -o FILE.h5");
  begin(task, flattened(plan.grid, share), plan.tables, observer);
  const RowWriter write_rows = [&](Range /*range*/, const std::vector<Rows>& tables) { write(plan, tables); };
  RunTotals totals = work(task, plan, share, write_rows, observer);
  totals.earlier_seconds += stopwatch_.seconds();
  attributes_["job"] = to_toml(recorded_job(job_, specs_, plan.grid, false));
  attributes_["shard"] = shard_->text();
  attributes_["identity"] = plan.attributes.at("identity");
  attributes_["findings"] = totals_text(totals);
  return fmt::format("shard {}: points {} to {} of {}, in {:.3g} s on {}", shard_->text(), share.first,
                     share.end() - 1, task.size(), totals.earlier_seconds, devices_text(totals));
}

std::string JobRunner::dry_run_report(const GridTask& task, const Plan& plan, Range share,
                                      const Observer& observer) const {
  const int ranks = around_.communicator != nullptr ? around_.communicator->size() : 1;
  const bool to_file = options_.has("output") && options_.text("output") != "-";
  return forecast_text(forecast(task, share, ranks, observer), plan.grid, csv_table(),
                       to_file && !options_.flag("no-checkpoint"));
}

std::string JobRunner::run(GridTask& task, const Observer& observer) {
  GridLayout grid = task.layout();
  const Identity identity(job_, specs_, grid, task.other_inputs());
  if (around_.helper_rank != nullptr) {
    around_.helper_rank->relay(task, identity);
    return {};
  }
  const Plan plan = plan_of(task, std::move(grid), identity);
  const Range share = shard_ ? shard_->range(task.size()) : Range{0, task.size()};
  if (options_.flag("dry-run")) return dry_run_report(task, plan, share, observer);
  if (around_.shards != nullptr) around_.shards->admit(identity, plan.tables, task.size());
  if (around_.checkpoint != nullptr) around_.checkpoint->admit(keeps_checkpoint() ? &identity : nullptr);

  attributes_["summary"] = shard_ ? run_shard(task, plan, share, observer) : run_whole(task, plan, observer);
  if (!notes_.empty()) attributes_["notes"] = joined(notes_, "\n");
  for (const auto& [name, text] : attributes_) output_.annotate(name, text);
  output_.finish();
  if (around_.checkpoint != nullptr) around_.checkpoint->discard();
  return attributes_["summary"];
}

std::string JobRunner::run(const Prepare& prepare, const Observer& observer) {
  const auto out_of_time = [&] { return at_work_ && stopwatch_.seconds() > max_seconds_; };
  const auto resumable = [&] { return around_.checkpoint != nullptr && around_.checkpoint->resumable(); };
  const Observer own{observer.progress,
                     [&](const std::string& text) { observer.note(notes_.emplace_back(text)); },
                     [&] { return observer.should_stop() || out_of_time(); }};
  try {
    return run(*prepare(own), own);
  } catch (const Stopped&) {
    const char* cause = out_of_time() ? "stopped at --max-time" : "stopped";
    if (resumable()) throw Suspended(fmt::format("{}. {}", cause, around_.checkpoint->advice()));
    if (out_of_time()) throw Failure(fmt::format("{}, and there is no checkpoint", cause));
    throw;
  } catch (const Failure& failure) {
    if (!resumable()) throw;
    throw Failure(fmt::format("{}\n{}", as_sentence(failure.what()), around_.checkpoint->advice()));
  }
}

}  // namespace kamscan
