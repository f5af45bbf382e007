#include "runs/batch_run.hpp"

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

bool BatchRun::keeps_checkpoint() const {
  return around_.checkpoint != nullptr && around_.shards == nullptr && !options_.flag("no-checkpoint");
}

std::optional<std::string> BatchRun::csv_table() const {
  if (options_.has("output") && output_format(options_.text("output")) == OutputFormat::hdf5) return {};
  return options_.text_or_empty("table");
}

Plan BatchRun::plan_of(const Survey& survey, GridLayout grid, const Identity& identity) {
  Job job = recorded_job(job_, specs_, grid, true);
  // A merge runs nothing, and so needs no GPU.
  if (around_.shards != nullptr && job.options.contains("device"))
    job.options["device"] = around_.shards->job().options.at("device");
  attributes_.insert(survey.attributes.begin(), survey.attributes.end());
  attributes_["job"] = to_toml(job);
  attributes_["job_checksum"] = fmt::format("{:08x}", checksum(identity.text()));

  Plan plan{std::move(grid), survey.tables(), attributes_};
  plan.attributes["identity"] = identity.text();
  for (const char* name : {"table", "force"}) {
    if (options_.has(name)) plan.attributes[name] = option_text(options_.all().at(name));
  }
  return plan;
}

void BatchRun::begin(const Survey& survey, const GridLayout& grid, std::vector<TableLayout> tables,
                     const Observer& observer) {
  for (TableLayout& table : tables) {
    for (Column& column : table.columns) {
      if (!survey.has_unit_of_mass && column.units.find('M') != std::string::npos) column.units.clear();
    }
  }
  output_.begin(grid, tables);
  if (!around_.writes_csv || !options_.text_or_empty("table").empty() || tables.size() < 2) return;
  observer.note(
      fmt::format("CSV holds only the table {}. Use --table {} for that one, or -o FILE.h5 for all.",
                  tables[0].name, tables[1].name));
}

void BatchRun::write(const Plan& plan, const std::vector<Rows>& tables) {
  for (std::size_t i = 0; i < tables.size(); ++i) output_.write(plan.tables[i].name, tables[i]);
}

Findings BatchRun::work(const Survey& survey, const Plan& plan, Range share, const Outlet& outlet,
                        const Observer& observer) {
  Ledger* ledger = around_.shards;
  if (keeps_checkpoint()) {
    around_.checkpoint->begin(plan, share, interval_, observer);
    ledger = around_.checkpoint;
  }
  at_work_ = true;
  Crew crew(survey);
  std::optional<Ranks> ranks;
  if (around_.link != nullptr) ranks.emplace(*around_.link, crew, plan);
  const auto show = [&](const Progress& progress) {
    observer.progress(survey.progress(progress.fraction, progress.crossings));
  };
  Findings findings = supervise(ranks ? static_cast<Workforce&>(*ranks) : crew, share, ledger, outlet,
                                {show, observer.note, observer.should_stop});
  if (keeps_checkpoint()) findings.earlier_seconds += around_.checkpoint->earlier_seconds();
  if (ranks)
    findings.devices = {fmt::format("{} ranks with {}", around_.link->size(), devices_text(findings))};
  attributes_["device"] = devices_text(findings);
  return findings;
}

std::string BatchRun::run_whole(Survey& survey, const Plan& plan, const Observer& observer) {
  std::vector<TableLayout> layouts = plan.tables;
  for (const Table& table : survey.closing_tables()) layouts.push_back(table.layout);
  begin(survey, plan.grid, layouts, observer);
  const Outlet outlet = [&](Range range, const std::vector<Rows>& tables) {
    write(plan, tables);
    survey.review(range, tables);
  };
  const Findings findings = work(survey, plan, {0, survey.size()}, outlet, observer);
  for (const Table& table : survey.closing_tables()) output_.write(table.layout.name, table.rows);
  return survey.summary(findings, findings.earlier_seconds + stopwatch_.seconds());
}

std::string BatchRun::run_shard(const Survey& survey, const Plan& plan, Range share,
                                const Observer& observer) {
  if (csv_table()) observer.note("'kamscan merge' takes only shards that were written with -o FILE.h5");
  begin(survey, flattened(plan.grid, share), plan.tables, observer);
  const Outlet outlet = [&](Range /*range*/, const std::vector<Rows>& tables) { write(plan, tables); };
  Findings findings = work(survey, plan, share, outlet, observer);
  findings.earlier_seconds += stopwatch_.seconds();
  attributes_["job"] = to_toml(recorded_job(job_, specs_, plan.grid, false));
  attributes_["shard"] = shard_->text();
  attributes_["identity"] = plan.attributes.at("identity");
  attributes_["findings"] = findings_text(findings);
  return fmt::format("shard {}: points {} to {} of {}, in {:.3g} s on {}", shard_->text(), share.first,
                     share.end() - 1, survey.size(), findings.earlier_seconds, devices_text(findings));
}

std::string BatchRun::rehearse(const Survey& survey, const Plan& plan, Range share,
                               const Observer& observer) const {
  const int ranks = around_.link != nullptr ? around_.link->size() : 1;
  const bool to_file = options_.has("output") && options_.text("output") != "-";
  return forecast_text(forecast(survey, share, ranks, observer), plan.grid, csv_table(),
                       to_file && !options_.flag("no-checkpoint"));
}

std::string BatchRun::run(Survey& survey, const Observer& observer) {
  GridLayout grid = survey.layout();
  const Identity identity(job_, specs_, grid, survey.other_inputs());
  if (around_.assistant != nullptr) {
    around_.assistant->relay(survey, identity);
    return {};
  }
  const Plan plan = plan_of(survey, std::move(grid), identity);
  const Range share = shard_ ? shard_->range(survey.size()) : Range{0, survey.size()};
  if (options_.flag("dry-run")) return rehearse(survey, plan, share, observer);
  if (around_.shards != nullptr) around_.shards->admit(identity, plan.tables, survey.size());
  if (around_.checkpoint != nullptr) around_.checkpoint->admit(keeps_checkpoint() ? &identity : nullptr);

  attributes_["summary"] =
      shard_ ? run_shard(survey, plan, share, observer) : run_whole(survey, plan, observer);
  if (!notes_.empty()) attributes_["notes"] = joined(notes_, "\n");
  for (const auto& [name, text] : attributes_) output_.annotate(name, text);
  output_.finish();
  if (around_.checkpoint != nullptr) around_.checkpoint->discard();
  return attributes_["summary"];
}

std::string BatchRun::run(const Prepare& prepare, const Observer& observer) {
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
