#include "runs/checkpoint/record.hpp"

#include <filesystem>

#include "runs/checkpoint/identity.hpp"

namespace kamscan {

Job recorded_job(Job job, const std::vector<OptionSpec>& specs, const GridLayout& grid, bool whole) {
  constexpr std::size_t most_starts_in_text = 10000;
  const Options options(job, specs);
  job.options = options.all();
  for (const char* name :
       {"output", "table", "force", "quiet", "dry-run", "max-time", "checkpoint-interval", "no-checkpoint"}) {
    job.options.erase(name);
  }
  // These defaults are scaled to each orbit, and would no longer be if they were written out.
  for (const char* name : {"escape-radius", "inner-margin"}) {
    if (options.is_default(name)) job.options.erase(name);
  }
  // This one does not apply to a job that has another end.
  if (options.is_default("crossings") && (options.has("max-t") || options.flag("to-plunge")))
    job.options.erase("crossings");
  if (options.text_or_empty("arithmetic") == "single" && options.is_default("tolerance"))
    job.options.erase("tolerance");
  if (table_has_effect(options, specs)) job.options["table"] = options.text("table");
  const bool has_starts = options.has("starts") || !job.starts.empty();
  if (!has_starts || grid.axes.empty() || grid.axes[0].name != starts_axis) return job;
  job.starts.clear();
  if (grid.axes[0].size > most_starts_in_text) {
    std::error_code ignored;
    const bool in_file =
        options.has("starts") && std::filesystem::is_regular_file(options.text("starts"), ignored);
    if (whole) job.options.emplace("starts", std::string("-"));
    if (!whole && in_file) job.options["starts"] = std::filesystem::absolute(options.text("starts")).string();
    if (whole || in_file) return job;
  }
  job.options.erase("starts");
  for (const Coordinate& column : grid.axes[0].coordinates)
    job.starts.push_back({column.column.name, column.values});
  return job;
}

}  // namespace kamscan
