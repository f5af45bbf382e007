#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "io/job/options.hpp"
#include "kamscan/run.hpp"

namespace kamscan {

class GridTask;

/// What a command works with. Its members outlive the task, and every member of `observer` is callable.
struct CommandInput {
  const Job& job;
  const Options& options;
  const Observer& observer;
};

/// A command that computes tables. The command line, job files and the library all go through this.
struct Command {
  std::string name;
  std::string summary;
  /// Whole command lines, shown by --help.
  std::vector<std::string> examples;
  /// Its own options; those that every command has (see `common_options`) are added.
  std::vector<OptionSpec> options;
  /// Checks the input, and returns the work. Throws InputError.
  std::unique_ptr<GridTask> (*prepare)(const CommandInput& input) = nullptr;
};

/// `Command::prepare`, for a task that is made from the input alone.
template <class Work>
std::unique_ptr<GridTask> make_task(const CommandInput& input) {
  return std::make_unique<Work>(input);
}

const std::vector<Command>& commands();

/// Throws InputError with the nearest name.
const Command& find_command(std::string_view name);

/// The options that every command has.
const std::vector<OptionSpec>& common_options();

/// A command's own options, then the common ones.
std::vector<OptionSpec> all_options(const Command& command);

}  // namespace kamscan
