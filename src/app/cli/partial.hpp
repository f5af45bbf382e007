#pragma once

#include "io/results/result_file.hpp"

namespace kamscan::cli {

/// Warns on standard error if a run that will replace this file is under way or stopped.
void warn_of_newer_run(const std::filesystem::path& path);

/// `open_result`, with that warning, or with one that the run is partial.
ResultFile open_with_remarks(const std::filesystem::path& path);

}  // namespace kamscan::cli
