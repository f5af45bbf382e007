#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "io/job/options.hpp"
#include "kamscan/run.hpp"

namespace kamscan {

class Survey;

/// What a command works with. Its members outlive the survey, and every member of `observer` is callable.
struct Task {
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
  std::unique_ptr<Survey> (*prepare)(const Task& task) = nullptr;
};

/// `Command::prepare`, for a survey that is made from the task alone.
template <class Work>
std::unique_ptr<Survey> make_survey(const Task& task) {
  return std::make_unique<Work>(task);
}

const std::vector<Command>& commands();

/// Throws InputError with the nearest name.
const Command& find_command(std::string_view name);

/// The options that every command has.
const std::vector<OptionSpec>& common_options();

/// A command's own options, then the common ones.
std::vector<OptionSpec> all_options(const Command& command);

}  // namespace kamscan
