#include "app/cli/partial.hpp"

#include <fmt/core.h>

#include "io/results/checkpoint.hpp"

namespace kamscan::cli {

void warn_of_newer_run(const std::filesystem::path& path) {
  if (!is_partial_run(checkpoint_path(path))) return;
  fmt::print(stderr, "warning: a newer run of {} has not finished; to see that one, give {}\n", path.string(),
             checkpoint_path(path).string());
}

ResultFile open_with_remarks(const std::filesystem::path& path) {
  ResultFile file = open_result(path);
  if (file.partial) {
    fmt::print(stderr, "warning: this is a partial run, read from {}; {} are unfinished\n",
               file.path.string(), file.attributes["unfinished"]);
  } else {
    warn_of_newer_run(path);
  }
  return file;
}

}  // namespace kamscan::cli
