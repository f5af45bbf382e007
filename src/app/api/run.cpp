#include "kamscan/run.hpp"
#include "base/stop_check.hpp"

#include <fmt/core.h>

#include "app/api/ranked_run.hpp"
#include "base/text.hpp"
#include "commands/common/command.hpp"
#include "io/job/form_choice.hpp"
#include "io/results/sinks.hpp"
#include "kamscan/error.hpp"
#include "kamscan/version.hpp"
#include "physics/open_model.hpp"
#include "runs/job_runner.hpp"

namespace kamscan {
namespace {

/// The job with its command and options under their proper names, and with the text of its formula file.
Job checked_job(Job job) {
  const Command& command = find_command(job.command);
  job.command = command.name;
  if (job.model.empty()) {
    throw InputError(
        fmt::format("{} needs a model: a name from 'kamscan models', or a formula file", command.name));
  }
  if (job.formula.empty()) job.formula = formula_text(job.model);
  const std::vector<OptionSpec> specs = all_options(command);
  const Options options(job, specs);
  std::map<std::string, OptionValue> given;
  for (const auto& [typed, value] : job.options) {
    const std::string& name = find_option(typed, specs).name;
    given[name] = options.all().at(name);
  }
  // --table sections can only mean --sections as well.
  const std::string table = lower_case(options.text_or_empty("table"));
  if (!table.empty()) given["table"] = table;
  for (const OptionSpec& spec : command.options) {
    if (spec.type == OptionType::flag && spec.name == table) given[table] = true;
  }
  job.options = std::move(given);
  return job;
}

std::unique_ptr<GridTask> prepare_command(const Command& command, const CommandInput& input) {
  const StopCheck stop_check(input.observer.should_stop);
  try {
    return command.prepare(input);
  } catch (const UnknownQuantity& error) {
    for (const OptionSpec& spec : all_options(command)) {
      if (spec.name != error.name()) continue;
      throw InputError(
          fmt::format("{0} is an option, not a quantity. Write --{0}{1}{2}, or in a job file put it "
                      "under [options].",
                      spec.name, spec.placeholder.empty() ? "" : " ", spec.placeholder));
    }
    throw;
  }
}

Observer callable(Observer observer) {
  if (!observer.progress) observer.progress = [](const Progress&) {};
  if (!observer.note) observer.note = [](const std::string&) {};
  if (!observer.should_stop) observer.should_stop = [] { return false; };
  return observer;
}

/// The job with the device that `auto` chose when the plan was made, so that all parts of a run agree.
Job with_planned_device(Job job, const Plan& plan) {
  const std::vector<OptionSpec> specs = all_options(find_command(job.command));
  if (plan.attributes.contains("automatic_choice") && Options(job, specs).text_or_empty("device") == "auto" &&
      Identity(job, specs, {}, {}).has_options_of(Identity(plan.attributes.at("identity")))) {
    job.options["device"] = plan.attributes.at("automatic_choice");
  }
  return job;
}

std::string run_checked(const Job& job, Sink& sink, const Observer& observer, RunContext around) {
  const Command& command = find_command(job.command);
  const bool resumes = around.checkpoint != nullptr && around.checkpoint->plan();
  const Options options(resumes ? with_planned_device(job, *around.checkpoint->plan()) : job,
                        all_options(command));
  const auto prepare = [&](const Observer& own) { return prepare_command(command, {job, options, own}); };
  return JobRunner(job, all_options(command), {{"version", version()}, {"commit", commit()}}, sink, around)
      .run(prepare, observer);
}

/// For runs that write nothing.
std::string run_without_output(const Job& job, const Observer& observer, RunContext around) {
  Result unused;
  return run_checked(job, *memory_sink(unused), observer, around);
}

std::string write_output(const Job& job, const Observer& observer, RunContext around) {
  const Options options(job, all_options(find_command(job.command)));
  const std::string path = options.text_or_empty("output");
  const std::string table = options.text_or_empty("table");
  around.writes_csv = output_format(path) == OutputFormat::csv;

  bool overwrite = options.flag("force");
  if (options.flag("dry-run")) {
    try {
      open_output(path, table, overwrite);
    } catch (const InputError& error) {
      observer.note(fmt::format("warning: {}", error.what()));
    }
    return run_without_output(job, observer, around);
  }
  std::optional<CheckpointStore> checkpoint;
  if (!path.empty() && path != "-") {
    around.checkpoint = &checkpoint.emplace(path, overwrite, observer);
    overwrite = overwrite || checkpoint->wrote_output();
  }
  return run_checked(job, *open_output(path, table, overwrite), observer, around);
}

}  // namespace

std::string run(const Job& job, Sink& sink, const Observer& observer) {
  return run_checked(checked_job(job), sink, callable(observer), {});
}

Result run(const Job& job, const Observer& observer) {
  Result result;
  result.attributes["summary"] = run(job, *memory_sink(result), observer);
  return result;
}

std::string run_to_output(const Job& job, const Observer& observer) {
  return run_on_ranks(job, observer, nullptr);
}

std::string run_on_ranks(const Job& job, const Observer& observer, Communicator* communicator) {
  return write_output(checked_job(job), callable(observer), {.communicator = communicator});
}

void assist_rank_zero(Communicator& communicator, const std::function<bool()>& should_stop) {
  MpiHelperRank helper_rank(communicator, should_stop);
  helper_rank.serve([&](const Plan& plan) {
    const Job job = checked_job(job_from_record(plan.grid, plan.attributes, "rank 0"));
    run_without_output(with_planned_device(job, plan),
                       callable({{}, {}, [&] { return helper_rank.dismissed(); }}),
                       {.helper_rank = &helper_rank});
  });
}

Job unfinished_job(const std::filesystem::path& output) {
  const std::filesystem::path checkpoint = checkpoint_path(output);
  std::optional<Plan> plan;
  if (std::error_code ignored; std::filesystem::exists(checkpoint, ignored)) plan = read_plan(checkpoint);
  if (!plan) {
    throw InputError(
        fmt::format("there is no checkpoint of {} that holds a job. If its run was ended before any work, "
                    "give its command again.",
                    output.string()));
  }
  Job job = job_from_record(plan->grid, plan->attributes, checkpoint.string());
  job.options["output"] = std::filesystem::path(checkpoint).replace_extension().string();
  for (const char* name : {"table", "force"}) {
    if (plan->attributes.contains(name)) job.options[name] = plan->attributes[name];
  }
  return job;
}

std::string merge(const std::vector<std::filesystem::path>& parts, const std::filesystem::path& output,
                  bool overwrite, const Observer& observer) {
  ShardStore shards(parts);
  Job job = shards.job();
  if (job.options.contains("device")) job.options["device"] = std::string("cpu");
  job.options["force"] = overwrite;
  if (!output.empty()) job.options["output"] = output.string();
  return write_output(checked_job(job), callable(observer), {.shards = &shards});
}

}  // namespace kamscan
