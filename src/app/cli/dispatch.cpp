#include <fmt/core.h>

#include <array>
#include <cstdio>
#include <new>

#include "app/cli/compute.hpp"
#include "app/cli/help.hpp"
#include "app/cli/launcher.hpp"
#include "app/cli/signals.hpp"
#include "app/cli/subcommands.hpp"
#include "base/parse/suggest.hpp"
#include "base/text.hpp"
#include "kamscan/error.hpp"
#include "kamscan/version.hpp"

namespace kamscan::cli {
namespace {

struct Subcommand {
  const char* name;
  const char* summary;
  int (*run)(const std::vector<std::string>& arguments);
};

constexpr std::array subcommands = {
    Subcommand{"run", "Run a job file, or repeat the job of a result", run_job},
    Subcommand{"resume", "Go on from the checkpoint of a run that was stopped or killed", resume},
    Subcommand{"merge", "Join the shards of a job array", merge_shards},
    Subcommand{"compile", "Compile a formula file for nodes that have no compiler", compile},
    Subcommand{"plot", "Draw a result", plot},
    Subcommand{"explore", "Study a section with the mouse, in a window", explore},
    Subcommand{"export", "Write a table of a result as CSV", export_table},
    Subcommand{"info", "Show what a result holds", info},
    Subcommand{"mismatch", "Compare two waveforms", mismatch},
    Subcommand{"models", "List the built-in models and their quantities", models},
    Subcommand{"devices", "List the processors and GPUs that can be used", devices},
    Subcommand{"bench", "Measure the throughput of a device", bench},
};

std::string overview() {
  Terms terms;
  std::vector<std::string> examples;
  for (const Command& command : commands()) {
    terms.emplace_back(command.name, command.summary);
    if (!command.examples.empty()) examples.push_back(command.examples.front());
  }
  for (const Subcommand& subcommand : subcommands) terms.emplace_back(subcommand.name, subcommand.summary);
  return fmt::format(
      "Usage: kamscan COMMAND MODEL NAME=VALUES... [options]\n\n"
      "Resonances and chaos in orbits around black holes.\n\n"
      "Commands:\n{}{}\n"
      "'kamscan COMMAND --help' gives a command's options, and 'kamscan --version' the version.\n"
      "Exit status: 0 done, 1 failed, 2 bad input, 75 stopped with a checkpoint.\n",
      two_columns(terms), examples_text(examples));
}

int run_subcommand(std::vector<std::string> arguments) {
  if (arguments.empty()) {
    std::fputs(overview().c_str(), stderr);
    return 2;
  }
  if (arguments[0] == "help" && arguments.size() > 1) arguments = {arguments[1], "--help"};
  const std::string name = lower_case(arguments[0]);
  const std::vector<std::string> rest(arguments.begin() + 1, arguments.end());
  if (name == "--help" || name == "-h" || name == "help") {
    print(overview());
    return 0;
  }
  if (name == "--version") {
    print(fmt::format("kamscan {} (commit {})\n", version(), commit()));
    return 0;
  }
  std::vector<std::string> names;
  for (const Command& command : commands()) {
    if (name == command.name) return compute(command, rest);
    names.push_back(command.name);
  }
  for (const Subcommand& subcommand : subcommands) {
    if (name == subcommand.name) return subcommand.run(rest);
    names.emplace_back(subcommand.name);
  }
  throw InputError(fmt::format(
      "unknown command {}. {}", in_quotes(arguments[0]),
      name.ends_with(".toml") ? "For a job file, write 'kamscan run JOB.toml'." : did_you_mean(name, names)));
}

int complain(const char* message, int status) {
  std::fprintf(stderr, "kamscan: %s\n", message);
  return status;
}

int exit_status(const std::function<int()>& work) {
  try {
    return work();
  } catch (const ClosedPipe&) {
    return 0;
  } catch (const Suspended& stop) {
    return complain(stop.what(), 75);
  } catch (const std::bad_alloc&) {
    return complain(
        "out of memory. Keep less of each orbit (--crossings, --samples, --sections), use fewer --threads, "
        "or give the job more memory.",
        1);
  } catch (const std::exception& error) {
    if (!stop_requested())
      return complain(error.what(), dynamic_cast<const InputError*>(&error) != nullptr ? 2 : 1);
    complain("stopped before the end; no file was written", 1);
    end_by_signal();
  }
}

}  // namespace

int dispatch(const std::vector<std::string>& arguments) {
  handle_signals();
  const int status = exit_status([&] { return lead_or_assist(arguments, run_subcommand); });
  release_ranks();
  return status;
}

}  // namespace kamscan::cli
