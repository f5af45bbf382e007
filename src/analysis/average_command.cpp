#include <fmt/core.h>

#include <algorithm>
#include <atomic>
#include <chrono>
#include <filesystem>
#include <future>

#include "analysis/average_tables.hpp"
#include "analysis/command.hpp"
#include "analysis/summary.hpp"
#include "base/stopwatch.hpp"
#include "engine/engine.hpp"
#include "job/grid.hpp"
#include "kamscan/error.hpp"

namespace kamscan {
namespace {

averaging::Settings average_settings(const Options& options) {
  using enum averaging::Method;
  const std::string& method = options.text("method");
  averaging::Settings settings{
      .method = method == "direct" ? direct : (method == "adiabatic" ? adiabatic : averaged),
      .window = options.real("window"),
      .window_exponent = options.real("window-exponent"),
      .outer_order = static_cast<int>(options.integer("outer-order")),
      .step = options.real("step"),
      .max_steps = options.integer("max-steps")};
  if (options.has("samples")) settings.samples = options.integer("samples");
  const std::string table = options.text_or_empty("table");
  if (table == "samples" && settings.samples == 0) throw InputError("the table `samples` needs --samples N");
  if (table == "windows" && settings.method != averaged) {
    throw InputError("the table `windows` needs --method averaged");
  }
  return settings;
}

/// A direct run is compared with one of half its step.
averaging::Settings reference_settings(const averaging::Settings& settings) {
  const double step = settings.method == averaging::Method::direct ? settings.step / 2 : settings.step;
  return {.method = averaging::Method::direct,
          .step = std::min(step, averaging::Settings().step),
          .max_steps = settings.max_steps};
}

/// Within a sweep, a bad eps or T fails only its own orbits.
void refuse_fixed_nonpositive(const Grid& grid) {
  const std::vector<double> inputs = grid.values(0);
  for (const std::size_t quantity : {0, 1}) {
    if (grid.varies(quantity) || inputs[quantity] > 0) continue;
    throw InputError(
        fmt::format("{} must be positive, not {}", grid.specs()[quantity].name, inputs[quantity]));
  }
}

/// Runs parts of a grid on worker threads, while the caller's thread reports to the observer.
class AverageSweep {
 public:
  AverageSweep(const Task& task, const averaging::System& system, const Grid& grid,
               const averaging::Settings& settings)
      : observer_(task.observer),
        system_(system),
        grid_(grid),
        settings_(settings),
        compare_(task.options.flag("compare")),
        threads_(threads_of(task.options)) {}

  /// Enough to keep the threads busy, while the samples stay within some hundred megabytes.
  [[nodiscard]] std::size_t batch_size() const {
    return std::clamp<std::size_t>(1'000'000 / (1 + settings_.samples), 1, 1024 * threads_);
  }

  std::vector<AveragedOrbit> run(std::size_t first, std::size_t count) {
    std::vector<AveragedOrbit> orbits(count);
    std::atomic<std::size_t> next = 0;
    const auto work = [&] {
      for (std::size_t i = next++; i < count && !stopping_; i = next++) orbits[i] = follow(first + i);
    };
    std::vector<std::future<void>> workers;
    try {
      while (workers.size() < std::min(threads_, count))
        workers.push_back(std::async(std::launch::async, work));
      if (std::chrono::steady_clock::now() >= next_report_) report();
      for (std::future<void>& worker : workers) {
        while (worker.wait_until(next_report_) != std::future_status::ready) report();
        worker.get();
      }
    } catch (...) {
      stopping_ = true;  // the futures wait for their threads as they are destroyed
      throw;
    }
    return orbits;
  }

 private:
  void report() {
    next_report_ = std::chrono::steady_clock::now() + std::chrono::milliseconds(100);
    observer_.progress({"orbits", std::min(1.0, orbits_done_ / static_cast<double>(grid_.size()))});
    if (observer_.should_stop()) throw Stopped();
  }

  /// The run counts as `weight` of an orbit.
  averaging::Inspiral evolve(const averaging::Start& start, const averaging::Settings& settings,
                             double weight) {
    double reported = 0;
    const auto monitor = [&](double fraction) {
      orbits_done_ += weight * (fraction - reported);
      reported = fraction;
      return !stopping_;
    };
    averaging::Inspiral inspiral = system_.evolve(start, settings, monitor);
    monitor(1);
    return inspiral;
  }

  AveragedOrbit follow(std::size_t point) {
    AveragedOrbit orbit;
    orbit.inputs = grid_.values(point);
    const averaging::Start start = average_start(system_, orbit.inputs);
    const double reference_share = settings_.method == averaging::Method::direct ? 2.0 / 3 : 0.99;
    orbit.inspiral = evolve(start, settings_, compare_ ? 1 - reference_share : 1);
    if (!compare_) return orbit;
    if (orbit.inspiral.status == averaging::Status::ok) {
      orbit.reference = evolve(start, reference_settings(settings_), reference_share);
    } else {
      orbit.reference = orbit.inspiral;  // there is nothing to compare, and the errors are NaN
      orbits_done_ += reference_share;
    }
    return orbit;
  }

  const Observer& observer_;
  const averaging::System& system_;
  const Grid& grid_;
  averaging::Settings settings_;
  bool compare_;
  std::size_t threads_;
  std::chrono::steady_clock::time_point next_report_ = std::chrono::steady_clock::now();
  std::atomic<double> orbits_done_ = 0;
  std::atomic<bool> stopping_ = false;
};

std::string run_average(const Task& task) {
  const Stopwatch stopwatch;
  const averaging::Settings settings = average_settings(task.options);
  if (task.job.formula.empty()) {
    throw InputError(
        fmt::format("there is no file {}; average needs a formula file of the kind \"action-angle\", such as "
                    "examples/averaging_toy.toml",
                    task.job.model));
  }
  const averaging::System system = averaging::System::parse(task.job.formula, task.job.model);
  const Grid grid(task.job, {average_quantities(system)});
  for (const std::string& note : grid.notes()) task.observer.note(note);
  refuse_fixed_nonpositive(grid);
  AverageTables tables(system, settings, task.options.flag("compare"));
  // A system that is too large to average is refused before there is any output.
  if (settings.method == averaging::Method::averaged) static_cast<void>(system.resonances());

  task.sink.begin(grid.layout(), tables.layouts());
  task.sink.annotate("method", task.options.text("method"));
  AverageSweep sweep(task, system, grid, settings);
  for (std::size_t first = 0; first < grid.size(); first += sweep.batch_size()) {
    tables.write(sweep.run(first, std::min(sweep.batch_size(), grid.size() - first)), task.sink);
  }
  return tables.summary(stopwatch.seconds());
}

}  // namespace

Command average_command() {
  using enum OptionType;
  const averaging::Settings usual;
  OptionSpec method{"method", text, "NAME", "direct, adiabatic or averaged", std::string("averaged")};
  method.choices = {"direct", "adiabatic", "averaged"};
  return {
      "average",
      "Inspirals of an action-angle system, averaged through its resonances",
      {"kamscan average examples/averaging_toy.toml eps=1e-5 T=2 j1=4.2 j2=1 theta1=0:6:25",
       "kamscan average examples/averaging_toy.toml eps=1e-2,1e-3,1e-4 T=2 j1=4.2 j2=1 theta1=0:5.5:8 "
       "--compare -o error.h5"},
      {method,
       {"compare", flag, "", "also integrate directly, and give phase_error and action_error"},
       {"samples", integer, "N", "keep N evenly spaced states, in the table `samples`", {}, 1, 1e6},
       {"window", real, "C", "a resonance's window is |k.omega| < C eps^BETA", usual.window, 1e-300},
       {"window-exponent", real, "BETA", "see --window", usual.window_exponent, 0, 0.5},
       {"outer-order", integer, "N", "3, or 2 for the scheme as printed", std::int64_t{usual.outer_order}, 2,
        3},
       {"step", real, "X", "radians of the fastest phase in one step", usual.step, 0.02, 4},
       {"max-steps", integer, "N", "an orbit is unfinished after this many steps", usual.max_steps, 1, 1e15},
       find_option("threads", engine_options())},
      run_average};
}

}  // namespace kamscan
