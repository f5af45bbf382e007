#include <algorithm>
#include <set>

#include "app/cli/arguments.hpp"
#include "app/cli/compute.hpp"
#include "app/cli/subcommands.hpp"
#include "base/parse/suggest.hpp"
#include "io/results/result_file.hpp"
#include "kamscan/error.hpp"
#include "kamscan/result.hpp"

namespace kamscan::cli {
namespace {

/// A quantity of the job keeps its place in the grid when it gets new values, and replaces a column of
/// starts.
void override_quantities(Job& job, const std::vector<std::string>& words) {
  std::vector<std::string> names;
  for (const Quantity& quantity : job.quantities) names.push_back(quantity.name);
  for (const Quantity& column : job.starts) names.push_back(column.name);
  std::set<std::string> overridden;
  for (const std::string& word : words) {
    Quantity given = parse_quantity(word);
    // A single letter in another case may be another quantity, as e is beside E.
    if (given.name.size() > 1) given.name = match_name(given.name, names).value_or(given.name);
    if (!overridden.insert(given.name).second) throw InputError(given.name + " is given twice");
    const auto same_name = [&](const Quantity& quantity) { return quantity.name == given.name; };
    std::erase_if(job.starts, same_name);
    if (const auto old = std::find_if(job.quantities.begin(), job.quantities.end(), same_name);
        old != job.quantities.end()) {
      old->values = std::move(given.values);
    } else {
      job.quantities.push_back(std::move(given));
    }
  }
}

}  // namespace

int run_job(const std::vector<std::string>& arguments) {
  Usage usage{
      "run",
      "JOB.toml|FILE.h5 [NAME=VALUES...] [options]",
      "Runs a job file, or repeats the job that made a result. Quantities and options on the command line "
      "override those of the job; every option of the job's command is accepted, and --FLAG=false turns "
      "a flag off.",
      common_options(),
      {"kamscan run curve.toml", "kamscan run curve.toml b=0 --crossings 500 -o other.h5",
       "kamscan run map.h5 --tolerance 1e-13 -o check.h5"}};
  for (const Command& command : commands()) {
    usage.unlisted.insert(usage.unlisted.end(), command.options.begin(), command.options.end());
  }
  const auto parsed = parse_arguments(usage, arguments);
  if (!parsed) return 0;
  if (parsed->words.empty()) require_words(usage, *parsed, 1);

  const std::filesystem::path path = parsed->words[0];
  Job job = is_hdf5(path) ? load_job(path) : read_job(path);
  if (parsed->options.contains("starts")) job.starts.clear();
  override_quantities(job, {parsed->words.begin() + 1, parsed->words.end()});
  for (const auto& [name, value] : parsed->options) job.options[name] = value;
  return run_and_report(job);
}

}  // namespace kamscan::cli
