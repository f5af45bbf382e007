#include "cli/compute.hpp"

#include <sys/ioctl.h>
#include <unistd.h>

#include <chrono>
#include <cstdio>
#include <cstdlib>

#include "analysis/ranked_run.hpp"
#include "cli/arguments.hpp"
#include "cli/help.hpp"
#include "cli/launcher.hpp"
#include "cli/progress.hpp"
#include "cli/signals.hpp"

namespace kamscan::cli {
namespace {

std::size_t terminal_columns() {
  const char* kind = std::getenv("TERM");
  if (isatty(STDERR_FILENO) == 0 || (kind != nullptr && std::string_view(kind) == "dumb")) return 0;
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
    const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start_;
    if (!quiet_) put(display_.update(progress, elapsed.count()));
  }

  void say(const std::string& text) {
    if (text.empty() || (quiet_ && !text.starts_with("warning: "))) return;
    put(display_.clear() + text + (text.ends_with('\n') ? "" : "\n"));
  }

 private:
  static void put(const std::string& text) { std::fputs(text.c_str(), stderr); }

  bool quiet_;
  ProgressDisplay display_{terminal_columns()};
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

}  // namespace

int compute(const Command& command, const std::vector<std::string>& arguments) {
  Usage usage{command.name, "NAME=VALUES... [options]", command.summary, all_options(command),
              command.examples};
  usage.about += "\n\n";
  if (command.takes_model) {
    usage.form = "MODEL " + usage.form;
    usage.about += "MODEL is a name from 'kamscan models', or a formula file. ";
  }
  usage.about +=
      "VALUES is a number, a list 1,2,5, or FROM:TO:COUNT with both ends included. The grid is the product "
      "of "
      "all quantities, with the last varying fastest.";
  auto parsed = parse_arguments(usage, arguments);
  if (!parsed) return 0;

  Job job{command.name, "", {}, std::move(parsed->options)};
  for (const std::string& word : parsed->words) {
    if (command.takes_model && job.model.empty() &&
        (word.find('=') == std::string::npos || word.ends_with(".toml"))) {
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
