#include <fmt/format.h>

#include <algorithm>

#include "app/cli/arguments.hpp"
#include "app/cli/compute.hpp"
#include "app/cli/python.hpp"
#include "app/cli/subcommands.hpp"
#include "base/parse/suggest.hpp"
#include "base/text.hpp"
#include "io/results/checkpoint.hpp"
#include "io/results/result_file.hpp"
#include "kamscan/error.hpp"
#include "physics/open_model.hpp"

namespace kamscan::cli {
namespace {

/// Those of a scan, without the ones about its output and its length.
std::vector<OptionSpec> explore_options() {
  std::vector<OptionSpec> options{
      {"crossings", OptionType::integer, "N",
       "of each start of the map; a clicked orbit gets ten times as many", std::int64_t{100}, 1, 1e5},
      {"column", OptionType::text, "NAME", "the column of a scan that colours the map (default: fli)"}};
  const std::vector<std::string_view> left_out{
      "crossings", "sections",      "frequencies", "no-chaos",
      "max-tau",   "starts",        "shard",       "batch-size",
      "output",    "table",         "force",       "dry-run",
      "max-time",  "no-checkpoint", "quiet",       "checkpoint-interval"};
  for (const OptionSpec& spec : all_options(find_command("scan"))) {
    if (std::ranges::find(left_out, spec.name) == left_out.end()) options.push_back(spec);
  }
  return options;
}

/// A range needs no count here. Of a sweep, only the ends and the middle are kept.
Quantity explored_quantity(const std::string& word) {
  const bool lacks_count = std::ranges::count(word, ':') == 1 && word.find("auto:") == std::string::npos;
  Quantity quantity = parse_quantity(lacks_count ? word + ":3" : word);
  const Values& given = quantity.values;
  if (given.is_automatic()) {
    quantity.values = Values::automatic(2);
  } else if (given.size() > 3) {
    std::vector<double> sorted(given.size());
    for (std::size_t i = 0; i < sorted.size(); ++i) sorted[i] = given[i];
    std::ranges::sort(sorted);
    quantity.values = std::vector{sorted.front(), sorted[sorted.size() / 2], sorted.back()};
  }
  return quantity;
}

/// Spans the whole well, unless the job has a start or a range of them.
void complete_starts(Job& job) {
  const std::unique_ptr<Model> model = open_model(job);
  const std::vector<StartForm>& forms = model->info().forms;
  std::vector<std::string> known;
  for (const StartForm& form : forms) {
    for (const QuantitySpec& spec : form.quantities) known.push_back(spec.name);
  }
  const auto is_given = [&](const std::string& name) {
    return std::ranges::any_of(job.quantities,
                               [&](const Quantity& given) { return match_name(given.name, known) == name; });
  };
  const StartForm* chosen = &forms.front();
  for (const StartForm& form : forms) {
    if (is_given(form.quantities[form.point_index.value_or(form.quantities.size() - 1)].name)) return;
    if (form.point_index && is_given(form.quantities[*form.point_index + 1].name)) chosen = &form;
  }
  for (std::size_t i = 0; i < 2 && chosen->point_index; ++i) {
    const std::string& name = chosen->quantities[*chosen->point_index + i].name;
    if (!is_given(name)) job.quantities.push_back({name, Values::automatic(2)});
  }
}

/// A tiny scan, which finds bad input and compiles a formula file before the window opens on its result.
void first_scan(const Arguments& arguments, const std::string& output) {
  Job job{"scan", arguments.words[0], {}, arguments.options};
  for (std::size_t i = 1; i < arguments.words.size(); ++i)
    job.quantities.push_back(explored_quantity(arguments.words[i]));
  job.options.erase("column");
  job.options["crossings"] = std::int64_t{1};
  complete_starts(job);
  const Options options(job, all_options(find_command(job.command)));
  try {
    report(options, [&](const Observer& observer) {
      run(job, observer).save(output);
      return std::string();
    });
  } catch (const InputError& error) {
    if (!std::string_view(error.what()).starts_with("auto:N")) throw;
    throw InputError(fmt::format(
        "{}\nTo explore all the same, give both coordinates of the section as NAME=FROM:TO.", error.what()));
  }
}

}  // namespace

int explore(const std::vector<std::string>& arguments) {
  const Usage usage{
      "explore",
      "MODEL NAME=VALUES...|FILE.h5 [options]",
      "Opens a window with a map of the section. Click to follow an orbit, drag or scroll to zoom, move the "
      "sliders, and press s to save the view.\n\nThe map spans the well of bound orbits. NAME=FROM:TO sets "
      "the "
      "first view for a coordinate of the section, and the range of the slider for any other quantity. A "
      "result "
      "supplies its model, quantities and options.",
      explore_options(),
      {"kamscan explore msm a=0.999 b=2.1 E=0.97 Lz=2.5",
       "kamscan explore msm a=0.999 b=0:3 E=0.97 Lz=3 rho=8.8:9.3 rhodot=-0.02:0.02",
       "kamscan explore map.h5"}};
  const auto parsed = parse_arguments(usage, arguments);
  if (!parsed) return 0;
  const Options options = options_of(usage, *parsed);
  if (parsed->words.empty() ||
      (parsed->words[0].find('=') != std::string::npos && !parsed->words[0].ends_with(".toml")))
    throw InputError("explore needs a model: a name from 'kamscan models', a formula file, or a result");

  const EmbeddedPython python;
  std::string result = parsed->words[0];
  if (result.ends_with(".h5") || is_hdf5(result) || is_partial_run(result)) {
    require_words(usage, *parsed, 1);
    result = python.readable(result);
  } else {
    first_scan(*parsed, result = python.path("first.h5").string());
  }
  std::vector<std::string> words{"--", std::filesystem::read_symlink("/proc/self/exe").string(), result};
  for (const auto& [name, value] : options.all()) {
    if (name == "crossings" || parsed->options.contains(name))
      words.push_back(name + "=" + option_text(value));
  }
  return python.run("kamscan.explorer.launch", words);
}

}  // namespace kamscan::cli
