#include <fmt/core.h>

#include "app/cli/arguments.hpp"
#include "app/cli/compute.hpp"
#include "app/cli/subcommands.hpp"
#include "base/lists.hpp"
#include "engine/device/engine.hpp"
#include "io/results/checkpoint.hpp"
#include "io/results/result_file.hpp"
#include "io/results/sinks.hpp"

namespace kamscan::cli {
namespace {

std::vector<OptionSpec> resume_options() {
  std::vector<OptionSpec> options =
      only_options(chained(engine_options(), common_options()),
                   {"device", "threads", "batch-size", "max-time", "checkpoint-interval", "force", "quiet"});
  for (OptionSpec& spec : options) spec.fallback.reset();
  return options;
}

bool is_complete(const std::filesystem::path& output) {
  std::error_code ignored;
  if (!std::filesystem::exists(output, ignored) || output.extension() == ".checkpoint") return false;
  const std::filesystem::path checkpoint = checkpoint_path(output);
  if (std::filesystem::exists(checkpoint, ignored) && read_plan(checkpoint)) return false;
  if (output_format(output) == OutputFormat::hdf5) open_result(output);  // which complains of any other file
  return true;
}

}  // namespace

int resume(const std::vector<std::string>& arguments) {
  const Usage usage{
      "resume",
      "FILE.h5 [options]",
      "Goes on from FILE.h5.checkpoint, which a run that was stopped or killed has left. Giving the "
      "run's own command again does the same. The results do not depend on the options here, nor on "
      "the number of ranks, as long as the kind of device stays the same.",
      resume_options(),
      {"kamscan resume map.h5", "mpirun -n 8 kamscan resume map.h5 --max-time 12h"}};
  const auto parsed = parse_arguments(usage, arguments);
  if (!parsed) return 0;
  require_words(usage, *parsed, 1);
  const Options options = options_of(usage, *parsed);
  const std::string& output = parsed->words[0];
  if (is_complete(output)) {
    return report(options,
                  [&](const Observer&) { return output + " is complete; there is nothing to resume"; });
  }
  Job job = unfinished_job(output);
  for (const auto& [name, value] : parsed->options) job.options[name] = value;
  return run_and_report(job);
}

}  // namespace kamscan::cli
