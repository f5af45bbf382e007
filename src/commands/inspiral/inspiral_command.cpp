#include <fmt/format.h>

#include <algorithm>

#include "base/lists.hpp"
#include "commands/common/orbit_tables.hpp"
#include "commands/common/starts_task.hpp"
#include "commands/common/summary.hpp"
#include "commands/inspiral/radiation.hpp"
#include "commands/inspiral/statistics.hpp"
#include "commands/inspiral/tables.hpp"
#include "io/job/fraction.hpp"
#include "kamscan/error.hpp"
#include "methods/section/centres.hpp"
#include "physics/open_model.hpp"

namespace kamscan {
namespace inspiral {
namespace {

constexpr const char* without_fluxes = "without fluxes";
constexpr std::int64_t usual_curve_points = 100;

std::optional<Resonance> resonance_of(const Options& options) {
  if (!options.has("rotation-number")) return {};
  const auto [turns, period] = read_rotation_number(options.text("rotation-number"));
  return Resonance{turns, period};
}

std::unique_ptr<Model> open_spacetime(const Job& job) {
  std::unique_ptr<Model> model = open_model(job);
  if (dynamic_cast<const GeodesicModel*>(model.get()) == nullptr) {
    throw InputError(fmt::format(
        "inspiral lets E and Lz of a geodesic run with time, and {} does not describe geodesics of "
        "a metric. Use a spacetime such as kerr or msm, or a formula file of the kind metric",
        model->info().name));
  }
  const std::string obstacle = obstacle_to_inspiral(dynamic_cast<const GeodesicModel&>(*model).spacetime());
  if (!obstacle.empty())
    throw InputError(fmt::format("inspiral cannot use {}: {}", model->info().name, obstacle));
  return model;
}

class Inspirals final : public StartsTask {
 public:
  explicit Inspirals(const CommandInput& input)
      : StartsTask(input, open_spacetime(input.job), radiation_quantities()),
        options_(input.options),
        radiation_(geodesics(), starts(), options_),
        energy_index_(geodesics().energy_index()),
        resonance_(resonance_of(options_)),
        columns_(record_columns(starts(), energy_index_, resonance_.has_value())),
        settings_(engine().settings()),
        crossings_(options_.integer("crossings")),
        with_sections_(options_.flag("sections")) {
    if (options_.text_or_empty("table") == "curve") curve_points_ = usual_curve_points;
    if (options_.has("curve")) curve_points_ = options_.integer("curve");
    if (options_.has("max-tau")) settings_.max_tau = options_.real("max-tau");
    if (with_sections_ || curve_points_ > 0 || resonance_) settings_.kept_rows = crossings_;
    attributes["flux"] = radiation_.name();
    if (resonance_) attributes["resonance"] = fmt::format("{}/{}", resonance_->turns, resonance_->period);

    constexpr std::size_t bytes_per_frozen_geodesic = 1500;
    plan_memory(radiating, settings_,
                "ask for fewer --crossings, or leave out --sections, --curve and --rotation-number",
                curve_points_ * bytes_per_frozen_geodesic);
    refuse_if_hopeless({engine(), input.observer, "fluxes"});
    if (options_.flag("dry-run") && (resonance_ || curve_points_ > 0)) {
      input.observer.note(
          "warning: the time leaves out the frozen geodesics of --rotation-number and --curve, which can "
          "take "
          "several times as long as the inspirals; time a few starts to see");
    }
  }

  [[nodiscard]] std::vector<TableLayout> tables() const override {
    std::vector<TableLayout> layouts{{"orbits", TableShape::grid, columns_of(columns_)}};
    if (with_sections_) {
      layouts.push_back(sections_layout(starts().form(), radiating, crossings_, section_extras()));
    }
    if (curve_points_ > 0) layouts.push_back(curve_layout(curve_points_));
    return layouts;
  }

  [[nodiscard]] Batch make_batch(Range range, const WorkerContext& worker) const override {
    const BatchRunner runner = runner_of(worker);
    const std::vector<InspiralStart> inspiral_starts = radiation_.inspiral_starts(range, false, runner);
    const std::vector<std::optional<Point>> centres =
        centres_of(initial_geodesics(inspiral_starts), {}, runner);
    Batch batch = engine().batch(radiating, settings_, range.count);
    engine().parallel_for(range.count, [&](std::size_t i) {
      const InspiralStart& initial = inspiral_starts[i];
      if (initial.start.status != Status::running) return batch.reject(i, initial.start.status);
      batch.place(
          i, {constant_flux_parameters(initial.start.parameters, initial.energy_rate, initial.momentum_rate),
              initial.start.point, crossings_, centres[i]});
    });
    return batch;
  }

  [[nodiscard]] RangeResult make_rows(Range range, const Batch& batch,
                                      const WorkerContext& worker) const override {
    const BatchRunner runner = runner_of(worker);
    const std::vector<InspiralStart> inspiral_starts = radiation_.inspiral_starts(range, true, runner);
    const std::vector<RotationNumber> rotations = rotations_of(
        batch, [&](std::size_t i) { return inspiral_starts[i].start; }, runner);
    std::vector<Track> tracks;
    for (std::size_t i = 0; i < range.count; ++i)
      tracks.emplace_back(inspiral_starts[i], batch, i, energy_index_);
    const std::vector<Passage> passages =
        resonance_ ? find_passages(tracks, *resonance_, options_.integer("probe-crossings"), runner)
                   : std::vector<Passage>(range.count);

    RangeResult result;
    RunTotals& totals = result.totals;
    Rows& rows = result.tables.emplace_back(columns_.size(), std::vector<double>(range.count));
    for (std::size_t i = 0; i < range.count; ++i) {
      const Record record{inspiral_starts[i], tracks[i], batch.orbits[i], rotations[i], passages[i]};
      for (std::size_t k = 0; k < columns_.size(); ++k) rows[k][i] = columns_[k].value(record);
      count_passage(totals.counts, record.passage, record.residence_time());
      if (inspiral_starts[i].unbound) totals.counts[without_fluxes] += 1;
      if (totals.domain_error.empty()) totals.domain_error = inspiral_starts[i].domain_error;
    }
    if (with_sections_) result.tables.push_back(section_rows(batch, section_extras()));
    if (curve_points_ > 0) {
      result.tables.push_back(
          curve_rows(tracks, curve_points_, options_.integer("curve-crossings"), energy_index_, runner));
    }
    return result;
  }

  [[nodiscard]] std::string summary(RunTotals totals, double seconds) const override {
    std::string text = ensemble_summary(totals, starts(), engine(), seconds);
    text += "\nfluxes: " + radiation_.name();
    if (const double count = totals.counts[without_fluxes]; count > 0) {
      text += fmt::format(
          "\n{:.0f} of the initial geodesics are not bound, and so have no fluxes. They are listed with the "
          "geodesic's status; give Edot= and Ldot= to follow them.",
          count);
    }
    if (resonance_) text += passage_summary(totals.counts, *resonance_);
    return text;
  }

 private:
  [[nodiscard]] const GeodesicModel& geodesics() const {
    return dynamic_cast<const GeodesicModel&>(engine().model());
  }

  [[nodiscard]] static std::vector<Column> section_extras() {
    return {{"t", "M", "coordinate time"}, {"mu2", "1", "squared rest mass, -2H"}};
  }

  /// Throws, before anything is written, if some starts are invalid and none can run. It stops at the first
  /// that can, and leaves a grid that begins with thousands that cannot to show its statuses.
  void refuse_if_hopeless(const BatchRunner& runner) const {
    constexpr std::size_t most_searched = 4096;
    std::string domain_error;
    for (std::size_t first = 0; first < size(); first = 2 * first + 1) {
      if (first >= most_searched) return;
      const Range range{first, std::min(first + 1, size() - first)};
      for (const InspiralStart& initial : radiation_.inspiral_starts(range, false, runner)) {
        if (initial.start.status == Status::running) return;
        if (domain_error.empty()) domain_error = initial.domain_error;
      }
    }
    if (!domain_error.empty()) throw InputError(domain_error);
  }

  static std::vector<SectionStart> initial_geodesics(const std::vector<InspiralStart>& inspiral_starts) {
    std::vector<SectionStart> starts;
    starts.reserve(inspiral_starts.size());
    for (const InspiralStart& initial : inspiral_starts) starts.push_back(initial.start);
    return starts;
  }

  const Options& options_;
  Radiation radiation_;
  std::size_t energy_index_;
  std::optional<Resonance> resonance_;
  std::vector<RecordColumn> columns_;
  Settings settings_;
  std::int64_t crossings_;
  bool with_sections_;
  std::int64_t curve_points_ = 0;
};

}  // namespace
}  // namespace inspiral

Command inspiral_command() {
  using enum OptionType;
  std::vector<OptionSpec> options{
      {"crossings", integer, "N", "section crossings of each inspiral", std::int64_t{2000}, 1, 1e12},
      {"max-tau", real, "X", "also end an inspiral, as ok, at this proper time", {}, 1e-300},
      {.name = "flux",
       .type = text,
       .placeholder = "NAME",
       .help = "how to compute the fluxes if Edot= and Ldot= are not given (default: pn2)",
       .choices = {"pn2", "fit"}},
      {"rotation-number", text, "P/Q", "find where each inspiral enters and leaves this resonance"},
      {"probe-crossings", integer, "N", "most crossings of a frozen geodesic in that search",
       std::int64_t{30'000}, 1, 1e12},
      {"sections", flag, "", "keep the crossings, in the table `sections`"},
      {"curve",
       integer,
       "N",
       "the rotation curve at N crossings of each inspiral, in the table `curve`",
       {},
       2,
       1e6},
      {"curve-crossings", integer, "N", "crossings of each frozen geodesic of that curve",
       std::int64_t{10'000}, 2, 1e12},
      {"no-chaos", flag, "", "as in scan; an inspiral never has a deviation vector"}};
  return {"inspiral",
          "A scan under radiation reaction: passages through a resonance, and trapping",
          {"kamscan inspiral kerr a=0.9 p=10 e=0.5 x=0.7 mass_ratio=1e-5,1e-4 --flux fit",
           "kamscan inspiral msm a=0.999 b=-4e-4 E=0.97 Lz=2 rho=2.73 mass_ratio=1e-5 --rotation-number 1/3 "
           "--sections --curve 100 -o passage.h5",
           "kamscan inspiral msm a=0.999 b=2.1 E=0.97 Lz=3 rho=9.079:9.082:300 mass_ratio=1e-4 "
           "--rotation-number 6/7 -o trapping.h5"},
          chained(std::move(options), engine_options()),
          make_task<inspiral::Inspirals>};
}

}  // namespace kamscan
