#include "kamscan/run.hpp"

#include <fmt/core.h>

#include "analysis/command.hpp"
#include "analysis/open_model.hpp"
#include "io/sinks.hpp"
#include "job/form_choice.hpp"
#include "job/suggest.hpp"
#include "job/text.hpp"
#include "kamscan/error.hpp"
#include "kamscan/version.hpp"

namespace kamscan {
namespace {

using OnBegin = std::function<void(const GridLayout&, const std::vector<TableLayout>&)>;

/// Passes everything on, and tells of the layout once the sink has accepted it.
class WatchedSink final : public Sink {
 public:
  WatchedSink(Sink& sink, OnBegin on_begin) : sink_(sink), on_begin_(std::move(on_begin)) {}

  void begin(const GridLayout& grid, const std::vector<TableLayout>& tables) override {
    sink_.begin(grid, tables);
    on_begin_(grid, tables);
  }
  void write(const std::string& table, const Rows& rows) override { sink_.write(table, rows); }
  void annotate(const std::string& name, const std::string& text) override { sink_.annotate(name, text); }
  void finish() override { sink_.finish(); }

 private:
  Sink& sink_;
  OnBegin on_begin_;
};

/// The job as a result records it: with every default spelled out, with its starts, and without what only
/// says where the output went, so that repeating it cannot overwrite the original.
Job recorded_job(Job job, const GridLayout& grid, const Options& options) {
  constexpr std::size_t most_starts_in_text = 10000;
  job.options = options.all();
  for (const char* name : {"output", "table", "force", "quiet"}) job.options.erase(name);
  const bool has_starts = options.has("starts") || !job.starts.empty();
  if (!has_starts || grid.axes.empty() || grid.axes[0].name != starts_axis) return job;
  job.starts.clear();
  if (grid.axes[0].size > most_starts_in_text) {
    job.options.emplace("starts", std::string("-"));
    return job;
  }
  job.options.erase("starts");
  for (const Coordinate& column : grid.axes[0].coordinates)
    job.starts.push_back({column.column.name, column.values});
  return job;
}

/// The job with its command and options under their proper names, and with the text of its formula file.
Job checked_job(Job job) {
  const Command& command = find_command(job.command);
  job.command = command.name;
  if (command.takes_model && job.model.empty()) {
    throw InputError(
        fmt::format("{} needs a model: a name from 'kamscan models', or a formula file", command.name));
  }
  if (command.takes_model && job.formula.empty()) job.formula = formula_text(job.model);
  const std::vector<OptionSpec> specs = all_options(command);
  const Options options(job, specs);
  std::map<std::string, OptionValue> given;
  for (const auto& [typed, value] : job.options) {
    const std::string& name = find_option(typed, specs).name;
    given[name] = options.all().at(name);
  }
  job.options = std::move(given);
  return job;
}

std::string run_command(const Command& command, const Task& task) {
  try {
    return command.run(task);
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

}  // namespace

const Command& find_command(std::string_view name) {
  std::vector<std::string> names;
  for (const Command& command : commands()) {
    if (command.name == lower_case(name)) return command;
    names.push_back(command.name);
  }
  throw InputError(fmt::format("unknown command {}. {}", in_quotes(name), did_you_mean(name, names)));
}

const std::vector<OptionSpec>& common_options() {
  static const std::vector<OptionSpec> options = {
      {"starts", OptionType::text, "FILE",
       "a table with quantities as columns and one start a row; - reads standard input"},
      {"output", OptionType::text, "FILE",
       "FILE.h5 for all tables or FILE.csv for one; without it, CSV goes to standard output"},
      {"table", OptionType::text, "NAME", "the table to write as CSV, in place of the main one"},
      {"force", OptionType::flag, "", "replace the output file if it exists"},
      {"quiet", OptionType::flag, "", "show only errors and warnings"},
  };
  return options;
}

std::vector<OptionSpec> all_options(const Command& command) {
  std::vector<OptionSpec> options = command.options;
  options.insert(options.end(), common_options().begin(), common_options().end());
  return options;
}

std::string run(const Job& job, Sink& sink, const Observer& observer) {
  const Job checked = checked_job(job);
  const Command& command = find_command(checked.command);
  const Options options(checked, all_options(command));

  std::vector<std::string> notes;
  Observer callable = observer;
  if (!callable.progress) callable.progress = [](const Progress&) {};
  if (!callable.should_stop) callable.should_stop = [] { return false; };
  callable.note = [&](const std::string& note) {
    notes.push_back(note);
    if (observer.note) observer.note(note);
  };
  WatchedSink watched(sink, [&](const GridLayout& grid, const std::vector<TableLayout>& /*tables*/) {
    sink.annotate("version", version());
    sink.annotate("commit", commit());
    sink.annotate("command", checked.command);
    sink.annotate("model", checked.model);
    if (!checked.formula.empty()) sink.annotate("formula", checked.formula);
    sink.annotate("job", to_toml(recorded_job(checked, grid, options)));
  });

  std::string summary = run_command(command, {checked, options, watched, callable});
  if (!notes.empty()) sink.annotate("notes", joined(notes, "\n"));
  sink.annotate("summary", summary);
  sink.finish();
  return summary;
}

Result run(const Job& job, const Observer& observer) {
  Result result;
  run(job, *memory_sink(result), observer);
  return result;
}

std::string run_to_output(const Job& job, const Observer& observer) {
  Job checked = checked_job(job);
  const Command& command = find_command(checked.command);
  const Options options(checked, all_options(command));
  const std::string path = options.has("output") ? options.text("output") : "";
  const std::string table = options.has("table") ? options.text("table") : "";
  // --table sections can only mean --sections as well.
  for (const OptionSpec& spec : command.options) {
    if (spec.type == OptionType::flag && spec.name == lower_case(table))
      checked.options.emplace(spec.name, true);
  }

  const auto sink = open_output(path, table, options.flag("force"));
  WatchedSink watched(*sink, [&](const GridLayout& /*grid*/, const std::vector<TableLayout>& tables) {
    if (!observer.note || !table.empty() || tables.size() < 2 || output_format(path) != OutputFormat::csv)
      return;
    observer.note(
        fmt::format("CSV holds only the table {}. Use --table {} for that one, or -o FILE.h5 for all.",
                    tables[0].name, tables[1].name));
  });
  return run(checked, watched, observer);
}

}  // namespace kamscan
