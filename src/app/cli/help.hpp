#pragma once

#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "app/cli/arguments.hpp"
#include "kamscan/table.hpp"

namespace kamscan::cli {

/// Writes to standard output. Throws ClosedPipe or Failure.
void print(std::string_view text);

using Terms = std::vector<std::pair<std::string, std::string>>;

/// Terms on the left, and their descriptions aligned and wrapped on the right.
std::string two_columns(const Terms& terms, std::size_t indent = 2);

/// "description [units]"
std::string describe(const Column& column);

/// "-o,--output"
std::string option_names(const OptionSpec& spec);

std::string examples_text(const std::vector<std::string>& examples);

std::string help_text(const Usage& usage);

}  // namespace kamscan::cli
