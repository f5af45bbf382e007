#include "commands/common/command.hpp"

#include <fmt/core.h>

#include "base/lists.hpp"
#include "base/parse/suggest.hpp"
#include "base/text.hpp"
#include "io/job/model_options.hpp"
#include "kamscan/error.hpp"
#include "runs/job_runner.hpp"

namespace kamscan {

Command scan_command();
Command inspiral_command();
Command waveform_command();
Command potential_command();
Command orbit_command();
Command periodic_command();
Command resonance_command();
Command melnikov_command();
Command average_command();
Command check_command();

namespace {

Command with_model_options(Command command) {
  append(command.options, ModelOptions::specs());
  return command;
}

}  // namespace

const std::vector<Command>& commands() {
  static const std::vector<Command> all{
      with_model_options(scan_command()),
      with_model_options(inspiral_command()),
      with_model_options(waveform_command()),
      with_model_options(potential_command()),
      with_model_options(orbit_command()),
      with_model_options(periodic_command()),
      with_model_options(resonance_command()),
      melnikov_command(),
      average_command(),
      check_command(),
  };
  return all;
}

const Command& find_command(std::string_view name) {
  std::vector<std::string> names;
  for (const Command& command : commands()) {
    if (command.name == lower_case(name)) return command;
    names.push_back(command.name);
  }
  throw InputError(fmt::format("unknown command {}. {}", in_quotes(name), did_you_mean(name, names)));
}

const std::vector<OptionSpec>& common_options() {
  static const std::vector<OptionSpec> options = chained<OptionSpec>(
      {{"starts", OptionType::text, "FILE",
        "a table with quantities as columns and one start a row; - reads standard input"},
       {"output", OptionType::text, "FILE",
        "FILE.h5 for all tables or FILE.csv for one; without it, CSV goes to standard output"},
       {"table", OptionType::text, "NAME", "the table to write as CSV, in place of the main one"},
       {"force", OptionType::flag, "", "replace the output file if it exists"},
       {"quiet", OptionType::flag, "", "show only errors and warnings"}},
      run_options());
  return options;
}

std::vector<OptionSpec> all_options(const Command& command) {
  return chained(command.options, common_options());
}

}  // namespace kamscan
