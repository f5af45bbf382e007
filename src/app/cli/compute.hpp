#pragma once

#include <string>
#include <vector>

#include "commands/common/command.hpp"
#include "kamscan/job.hpp"

namespace kamscan::cli {

/// `kamscan COMMAND MODEL NAME=VALUES... [options]`, for any of `commands()`.
int compute(const Command& command, const std::vector<std::string>& arguments);

/// Does `work` with its progress, notes and summary on standard error.
int report(const Options& options, const std::function<std::string(const Observer&)>& work);

/// The same for a job.
int run_and_report(const Job& job);

}  // namespace kamscan::cli
