#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "job/options.hpp"
#include "kamscan/run.hpp"

namespace kamscan {

/// What a command works with. Every member of `observer` is callable.
struct Task {
  const Job& job;
  const Options& options;
  Sink& sink;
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
  /// Calls `begin` and `write` on the sink, but not `finish`. Returns the closing summary.
  std::string (*run)(const Task& task) = nullptr;
};

const std::vector<Command>& commands();

/// Throws InputError with the nearest name.
const Command& find_command(std::string_view name);

/// The options that every command has.
const std::vector<OptionSpec>& common_options();

/// A command's own options, then the common ones.
std::vector<OptionSpec> all_options(const Command& command);

}  // namespace kamscan
