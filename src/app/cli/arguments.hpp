#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "base/lists.hpp"
#include "io/job/options.hpp"
#include "kamscan/job.hpp"

namespace kamscan::cli {

/// What a subcommand accepts, and what its --help says.
struct Usage {
  std::string name;
  /// What follows the name: "FILE.h5 [options]".
  std::string form;
  std::string about;
  std::vector<OptionSpec> options = {};
  std::vector<std::string> examples = {};
  /// Accepted, but left out of the help.
  std::vector<OptionSpec> unlisted = {};

  [[nodiscard]] std::vector<OptionSpec> accepted() const { return chained(options, unlisted); }
};

struct Arguments {
  /// All that is not an option, in order.
  std::vector<std::string> words;
  /// The options as typed; `Options` converts and checks them.
  std::map<std::string, OptionValue> options;
};

/// Gives nothing if it has answered --help. Throws InputError.
std::optional<Arguments> parse_arguments(const Usage& usage, const std::vector<std::string>& arguments);

/// Converts and checks the options. Throws InputError.
Options options_of(const Usage& usage, const Arguments& arguments);

/// Throws InputError with the usage unless there are `count` words.
void require_words(const Usage& usage, const Arguments& arguments, std::size_t count);

/// Reads NAME=VALUES.
Quantity parse_quantity(const std::string& word);

}  // namespace kamscan::cli
