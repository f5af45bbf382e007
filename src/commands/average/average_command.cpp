#include <fmt/core.h>

#include <algorithm>

#include "commands/average/average_tables.hpp"
#include "commands/common/command.hpp"
#include "commands/common/host_task.hpp"
#include "engine/device/engine.hpp"
#include "io/job/grid.hpp"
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

averaging::System system_of(const Job& job) {
  if (job.formula.empty()) {
    throw InputError(
        fmt::format("there is no file {}; average needs a formula file of the kind \"action-angle\", such as "
                    "examples/averaging_toy.toml",
                    job.model));
  }
  return averaging::System::parse(job.formula, job.model);
}

class AverageSweep final : public HostTask {
 public:
  explicit AverageSweep(const CommandInput& input)
      : HostTask(input.options),
        settings_(average_settings(input.options)),
        compare_(input.options.flag("compare")),
        system_(system_of(input.job)),
        grid_(input.job, {average_quantities(system_)}),
        tables_(system_, settings_, compare_) {
    for (const std::string& note : grid_.notes()) input.observer.note(note);
    refuse_fixed_nonpositive(grid_);
    attributes["method"] = input.options.text("method");
    // A system that is too large to average is refused before there is any output.
    if (settings_.method == averaging::Method::averaged) static_cast<void>(system_.resonances());
  }

  [[nodiscard]] std::size_t size() const override { return grid_.size(); }
  [[nodiscard]] GridLayout layout() const override { return grid_.layout(); }
  [[nodiscard]] std::vector<TableLayout> tables() const override { return tables_.layouts(); }

  void review(Range range, const std::vector<Rows>& tables) override {
    if (!compare_) return;
    const std::vector<Column>& columns = tables_.layouts().front().columns;
    const std::vector<double>& errors =
        tables.front()[std::ranges::find(columns, "phase_error", &Column::name) - columns.begin()];
    for (std::size_t i = 0; i < range.count; ++i) {
      if (errors[i] >= largest_.error) largest_ = {errors[i], grid_.values(range.first + i)[0]};
    }
  }

  [[nodiscard]] std::string summary(RunTotals totals, double seconds) const override {
    return tables_.summary(std::move(totals), largest_, seconds);
  }

 private:
  /// The samples of all threads stay within some hundred megabytes.
  [[nodiscard]] std::size_t range_size() const override {
    return std::clamp<std::size_t>(1'000'000 / (1 + settings_.samples) / threads(), 1, 1024);
  }

  void compute(std::size_t point, const Monitor& monitor, RangeResult& result) const override {
    AveragedOrbit orbit{point, grid_.values(point), {}, {}};
    const averaging::Start start = average_start(system_, orbit.inputs);
    // The share of the time that comes before the comparison.
    const double share = !compare_ ? 1 : settings_.method == averaging::Method::direct ? 1.0 / 3 : 0.01;
    orbit.inspiral = system_.evolve(start, settings_, [&](double done) { return monitor(share * done); });
    if (compare_ && orbit.inspiral.status == averaging::Status::ok) {
      orbit.reference = system_.evolve(start, reference_settings(settings_),
                                       [&](double done) { return monitor(share + (1 - share) * done); });
    } else if (compare_) {
      orbit.reference = orbit.inspiral;  // there is nothing to compare, and the errors are NaN
    }
    tables_.add(orbit, result);
  }

  averaging::Settings settings_;
  bool compare_;
  averaging::System system_;
  Grid grid_;
  AverageTables tables_;
  PhaseError largest_;
};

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
      make_task<AverageSweep>};
}

}  // namespace kamscan
