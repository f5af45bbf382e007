#include "app/cli/compute.hpp"

#include <sys/ioctl.h>
#include <unistd.h>

#include <cstdio>

#include "app/api/ranked_run.hpp"
#include "app/cli/arguments.hpp"
#include "app/cli/help.hpp"
#include "app/cli/launcher.hpp"
#include "app/cli/progress.hpp"
#include "app/cli/signals.hpp"
#include "base/machine.hpp"
#include "base/stopwatch.hpp"

namespace kamscan::cli {
namespace {

std::size_t terminal_columns() {
  if (isatty(STDERR_FILENO) == 0 || environment("TERM") == "dumb") return 0;
  winsize size{};
  return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

/// Standard error while a job runs. It takes the bar away however the job ends.
class Console {
 public:
  explicit Console(bool quiet) : quiet_(quiet) {}
  Console(const Console&) = delete;
  Console& operator=(const Console&) = delete;
  ~Console() { put(display_.clear()); }

  void progress(const Progress& progress) {
    if (!quiet_) put(display_.update(progress, stopwatch_.seconds()));
  }

  void say(const std::string& text) {
    if (text.empty() || (quiet_ && !text.starts_with("warning: "))) return;
    put(display_.clear() + text + (text.ends_with('\n') ? "" : "\n"));
  }

 private:
  static void put(const std::string& text) { std::fputs(text.c_str(), stderr); }

  bool quiet_;
  ProgressDisplay display_{terminal_columns()};
  Stopwatch stopwatch_;
};

}  // namespace

int compute(const Command& command, const std::vector<std::string>& arguments) {
  const Usage usage{command.name, "MODEL NAME=VALUES... [options]",
                    command.summary +
                        "\n\nMODEL is a name from 'kamscan models', or a formula file. VALUES is a number, a "
                        "list 1,2,5, or FROM:TO:COUNT with both ends included. The grid is the product of "
                        "all quantities, with the last varying fastest.",
                    all_options(command), command.examples};
  auto parsed = parse_arguments(usage, arguments);
  if (!parsed) return 0;

  Job job{command.name, "", {}, std::move(parsed->options)};
  for (const std::string& word : parsed->words) {
    if (job.model.empty() && (word.find('=') == std::string::npos || word.ends_with(".toml"))) {
      job.model = word;
    } else {
      job.quantities.push_back(parse_quantity(word));
    }
  }
  return run_and_report(job);
}

int report(const Options& options, const std::function<std::string(const Observer&)>& work) {
  Console console(options.flag("quiet"));
  const StopRequests stop_requests;
  Observer observer;
  observer.progress = [&](const Progress& progress) { console.progress(progress); };
  observer.note = [&](const std::string& note) { console.say(note); };
  observer.should_stop = stop_requested;
  const std::string summary = work(observer);
  if (options.flag("dry-run")) {
    print(summary + "\n");
    return 0;
  }
  console.say(summary);
  if (options.has("output") && options.text("output") != "-") console.say("Wrote " + options.text("output"));
  return 0;
}

int run_and_report(const Job& job) {
  return report(Options(job, all_options(find_command(job.command))),
                [&](const Observer& observer) { return run_on_ranks(job, observer, other_ranks()); });
}

}  // namespace kamscan::cli
