#include "batch/batch_run.hpp"

#include <fmt/core.h>

#include "base/text.hpp"
#include "batch/codec.hpp"
#include "batch/dry_run.hpp"
#include "batch/durations.hpp"
#include "batch/record.hpp"
#include "io/layout.hpp"
#include "io/sinks.hpp"

namespace kamscan {
namespace {

std::string as_sentence(const std::string& text) { return text.ends_with('.') ? text : text + "."; }

}  // namespace

std::vector<OptionSpec> batch_options() {
  using enum OptionType;
  return {
      {"dry-run", flag, "", "only estimate the memory, output and time that the job takes"},
      {"max-time", text, "TIME", "stop with a checkpoint after this long, as in 90, 15m or 1:30:00"},
      {"checkpoint-interval", text, "TIME", "between checkpoints (default: from 2 s, growing to a minute)"},
      {"no-checkpoint", flag, "", "keep no checkpoint, which halves the disk space that a run needs"},
      {"shard", text, "I/N", "do only part I of N, counted from 0, for 'kamscan merge'"}};
}

BatchRun::BatchRun(const Job& job, std::vector<OptionSpec> specs, Attributes program, Sink& output,
                   Surroundings around)
    : job_(job),
      specs_(std::move(specs)),
      options_(job, specs_),
      attributes_(std::move(program)),
      output_(output),
      around_(around),
      dry_(options_.flag("dry-run")) {
  attributes_.insert({{"command", job.command}, {"model", job.model}});
  if (!job.formula.empty()) attributes_["formula"] = job.formula;
  if (options_.has("shard")) shard_ = Shard::parse(options_.text("shard"));
  for (const auto& [name, value] :
       {std::pair("max-time", &max_seconds_), {"checkpoint-interval", &interval_}}) {
    if (!options_.has(name)) continue;
    *value = parse_duration(options_.text(name), name);
    if (keeps_checkpoint() || dry_) continue;
    throw InputError(fmt::format(
        "--{} needs a checkpoint; {}", name,
        options_.flag("no-checkpoint") ? "leave out --no-checkpoint" : "write to a file, with -o FILE.h5"));
  }
}

bool BatchRun::keeps_checkpoint() const {
  return around_.checkpoint != nullptr && around_.shards == nullptr && !options_.flag("no-checkpoint");
}

std::optional<std::string> BatchRun::csv_table() const {
  if (options_.has("output") && output_format(options_.text("output")) == OutputFormat::hdf5) return {};
  return options_.text_or_empty("table");
}

void BatchRun::begin(const GridLayout& grid, const std::vector<TableLayout>& tables) {
  begun_ = true;
  if (shard_ && !driving_)
    throw InputError(fmt::format("{} cannot be split into shards; leave out --shard", job_.command));
  if (dry_) {
    rehearsed_ = {grid, tables, {}};
    return;
  }
  if (around_.checkpoint != nullptr && !driving_) around_.checkpoint->admit(nullptr);
  output_.begin(grid, tables);
  if (driving_) return;
  attributes_["job"] = to_toml(recorded_job(job_, specs_, grid, true));
  if (options_.has("max-time") || options_.has("checkpoint-interval"))
    note_(fmt::format("warning: {} keeps no checkpoint, so a stop loses its work", job_.command));
  if (around_.link != nullptr)
    note_(fmt::format("warning: {} runs on rank 0 alone, and the other ranks are idle", job_.command));
}

void BatchRun::write(const std::string& table, const Rows& rows) {
  if (!dry_) output_.write(table, rows);
}

void BatchRun::finish() {
  for (const auto& [name, text] : attributes_) output_.annotate(name, text);
  output_.finish();
  if (around_.checkpoint != nullptr) around_.checkpoint->discard();
}

Plan BatchRun::plan_of(const Survey& survey) const {
  Plan plan{survey.layout(), survey.tables(), attributes_};
  Job job = recorded_job(job_, specs_, plan.grid, true);
  // A merge runs nothing, and so needs no GPU.
  if (around_.shards != nullptr) job.options["device"] = around_.shards->job().options.at("device");
  plan.attributes["job"] = to_toml(job);
  plan.attributes["identity"] = Identity(job_, specs_, plan.grid).text();
  plan.attributes["job_checksum"] = fmt::format("{:08x}", checksum(plan.attributes["identity"]));
  for (const char* name : {"table", "force"}) {
    if (options_.has(name)) plan.attributes[name] = option_text(options_.all().at(name));
  }
  return plan;
}

Findings BatchRun::drive(const Survey& survey, const Engine& engine, Sink& sink, const Observer& observer) {
  if (std::exchange(driving_, true)) {
    // Only a job's first survey is its main one.
    return run_survey(survey, engine, sink, {observer.progress, observer.note, observer.should_stop});
  }
  const Plan plan = plan_of(survey);
  const Identity identity(job_, specs_, plan.grid);
  if (around_.assistant != nullptr) {
    around_.assistant->relay(survey, engine, identity);
    throw Concluded{};
  }
  const Range share = shard_ ? shard_->range(survey.size()) : Range{0, survey.size()};
  if (dry_) {
    const int ranks = around_.link != nullptr ? around_.link->size() : 1;
    const bool to_file = options_.has("output") && options_.text("output") != "-";
    throw Concluded{forecast_text(forecast(survey, share, engine, ranks, observer), plan, csv_table(),
                                  to_file && !options_.flag("no-checkpoint"))};
  }
  if (around_.shards != nullptr) around_.shards->admit(identity, plan.tables, survey.size());
  if (around_.checkpoint != nullptr) around_.checkpoint->admit(keeps_checkpoint() ? &identity : nullptr);
  for (const char* name : {"job", "job_checksum"}) attributes_[name] = plan.attributes.at(name);

  if (!shard_) {
    sink.begin(plan.grid, plan.tables);
    return work(survey, engine, plan, share, sink, observer);
  }
  if (csv_table()) observer.note("'kamscan merge' takes only shards that were written with -o FILE.h5");
  begin(flattened(plan.grid, share), plan.tables);
  conclude_shard(plan, share, work(survey, engine, plan, share, *this, observer));
}

Findings BatchRun::work(const Survey& survey, const Engine& engine, const Plan& plan, Range share, Sink& sink,
                        const Observer& observer) {
  Ledger* ledger = around_.shards;
  if (keeps_checkpoint()) {
    around_.checkpoint->begin(plan, share, interval_, observer);
    ledger = around_.checkpoint;
  }
  Crew crew(survey, engine);
  std::optional<Ranks> ranks;
  if (around_.link != nullptr) ranks.emplace(*around_.link, crew, plan);
  Findings findings =
      supervise(ranks ? static_cast<Workforce&>(*ranks) : crew, share, ledger, {sink, plan.tables}, observer);
  if (keeps_checkpoint()) findings.earlier_seconds += around_.checkpoint->earlier_seconds();
  if (ranks) {
    findings.devices = {fmt::format("{} ranks with {}", around_.link->size(), devices_text(findings))};
    sink.annotate("device", devices_text(findings));
  }
  return findings;
}

void BatchRun::conclude_shard(const Plan& plan, Range share, Findings findings) {
  findings.earlier_seconds += stopwatch_.seconds();
  attributes_["job"] = to_toml(recorded_job(job_, specs_, plan.grid, false));
  attributes_["shard"] = shard_->text();
  attributes_["identity"] = plan.attributes.at("identity");
  attributes_["findings"] = findings_text(findings);
  throw Concluded{fmt::format("shard {}: points {} to {} of {}, in {:.3g} s on {}", shard_->text(),
                              share.first, share.end() - 1, point_count(plan.grid), findings.earlier_seconds,
                              devices_text(findings))};
}

std::string BatchRun::run_body(const Body& body, const Observer& observer) {
  Observer driven = observer;
  driven.driver = this;
  try {
    return body(*this, driven);
  } catch (Concluded& concluded) {
    return std::move(concluded.summary);
  }
}

/// A command that is no survey is simply begun, and timed by its progress.
std::string BatchRun::rehearse(const Body& body, const Observer& observer) {
  constexpr double sample_seconds = 2;
  double fraction = 0;
  const auto enough = [&] { return begun_ && !driving_ && stopwatch_.seconds() > sample_seconds; };
  Forecast result{.basis = "running all of it"};
  try {
    std::string text = run_body(body, {[&](const Progress& progress) { fraction = progress.fraction; },
                                       observer.note, [&] { return observer.should_stop() || enough(); }});
    if (driving_) return text;
    result.seconds = stopwatch_.seconds();
  } catch (const Stopped&) {
    if (observer.should_stop()) throw;
    result = {0, stopwatch_.seconds() / (fraction > 0 ? fraction : 1), fraction <= 0,
              "its progress in the first seconds"};
  }
  result.points = point_count(rehearsed_.grid);
  result.memory_bytes = peak_memory_bytes();
  return forecast_text(result, rehearsed_, csv_table(), false);
}

std::string BatchRun::run(const Body& body, const Observer& observer) {
  if (dry_) return rehearse(body, observer);
  if (around_.assistant != nullptr) return run_body(body, observer);
  note_ = [&](const std::string& text) { observer.note(notes_.emplace_back(text)); };
  const auto out_of_time = [&] { return begun_ && stopwatch_.seconds() > max_seconds_; };
  const auto resumable = [&] { return around_.checkpoint != nullptr && around_.checkpoint->resumable(); };
  try {
    std::string summary =
        run_body(body, {observer.progress, note_, [&] { return observer.should_stop() || out_of_time(); }});
    if (!notes_.empty()) attributes_["notes"] = joined(notes_, "\n");
    attributes_["summary"] = summary;
    finish();
    return summary;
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
