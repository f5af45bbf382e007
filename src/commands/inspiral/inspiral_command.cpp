#include <fmt/format.h>

#include <algorithm>

#include "base/lists.hpp"
#include "commands/common/orbit_tables.hpp"
#include "commands/common/starts_task.hpp"
#include "commands/common/summary.hpp"
#include "commands/inspiral/length.hpp"
#include "commands/inspiral/radiation.hpp"
#include "commands/inspiral/statistics.hpp"
#include "commands/inspiral/tables.hpp"
#include "io/job/fraction.hpp"
#include "kamscan/error.hpp"
#include "methods/section/centres.hpp"

namespace kamscan {
namespace inspiral {
namespace {

constexpr const char* without_fluxes = "without fluxes";
constexpr const char* cut_short = "cut short";
constexpr std::int64_t usual_curve_points = 100;

std::optional<Resonance> resonance_of(const Options& options) {
  if (!options.has("rotation-number")) return {};
  const auto [turns, period] = read_rotation_number(options.text("rotation-number"));
  return Resonance{turns, period};
}

class Inspirals final : public StartsTask {
 public:
  explicit Inspirals(const CommandInput& input)
      : StartsTask(input, open_radiating_model(input.job), radiation_quantities()),
        options_(input.options),
        radiation_(geodesics(), starts(), options_),
        energy_index_(geodesics().energy_index()),
        resonance_(resonance_of(options_)),
        columns_(record_columns(starts(), energy_index_, resonance_.has_value(), radiation_.has_force())),
        length_(length_of(options_, radiation_, size(), {engine(), input.observer, "length"})),
        with_sections_(options_.flag("sections")) {
    if (options_.text_or_empty("table") == "curve") curve_points_ = usual_curve_points;
    if (options_.has("curve")) curve_points_ = options_.integer("curve");
    if (options_.text_or_empty("table") == "elements" || (with_sections_ && radiation_.has_force()))
      element_points_ = usual_curve_points;
    if (options_.has("elements")) element_points_ = options_.integer("elements");
    if (!with_sections_ && curve_points_ == 0 && element_points_ == 0 && !resonance_)
      length_.settings.kept_rows = 0;
    attributes["flux"] = radiation_.name();
    if (resonance_) attributes["resonance"] = fmt::format("{}/{}", resonance_->turns, resonance_->period);

    constexpr std::size_t bytes_per_frozen_geodesic = 1500;
    plan_memory(radiation_.variant(), length_.settings,
                "ask for fewer --crossings, or leave out --sections, --curve and --rotation-number",
                (curve_points_ + element_points_) * bytes_per_frozen_geodesic);
    refuse_if_hopeless({engine(), input.observer, "fluxes"});
    if (options_.flag("dry-run") && length_.expected_crossings > 0 && !options_.has("max-t")) {
      throw InputError(
          fmt::format("--dry-run needs a length. These inspirals plunge after about {0:.0f} crossings, so "
                      "add --crossings {0:.0f}",
                      length_.expected_crossings));
    }
    if (options_.flag("dry-run") && (resonance_ || curve_points_ > 0)) {
      input.observer.note(
          "warning: the time leaves out the frozen geodesics of --rotation-number and --curve, which can "
          "take several times as long as the inspirals; time a few starts to see");
    }
  }

  [[nodiscard]] std::vector<TableLayout> tables() const override {
    std::vector<TableLayout> layouts{{"orbits", TableShape::grid, columns_of(columns_)}};
    if (with_sections_) {
      layouts.push_back(sections_layout(starts().form(), radiation_.variant(), length_.settings.kept_rows,
                                        section_extras()));
    }
    if (curve_points_ > 0) layouts.push_back(curve_layout(curve_points_));
    if (element_points_ > 0) layouts.push_back(elements_layout(element_points_));
    return layouts;
  }

  [[nodiscard]] Batch make_batch(Range range, const WorkerContext& worker) const override {
    const BatchRunner runner = runner_of(worker);
    const std::vector<InspiralStart> inspiral_starts = radiation_.inspiral_starts(range, false, runner);
    const std::vector<std::optional<Point>> centres =
        centres_of(initial_geodesics(inspiral_starts), {}, runner);
    Batch batch = engine().batch(radiation_.variant(), length_.settings, range.count);
    engine().parallel_for(range.count, [&](std::size_t i) {
      const InspiralStart& initial = inspiral_starts[i];
      if (initial.start.status != Status::running) return batch.reject(i, initial.start.status);
      batch.place(i, {radiation_.parameters(initial), initial.start.point, length_.crossings, centres[i]});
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
      if (batch.settings.kept_rows > 0 && batch.orbits[i].crossings > batch.settings.kept_rows)
        totals.counts[cut_short] += 1;
      if (totals.domain_error.empty()) totals.domain_error = inspiral_starts[i].domain_error;
    }
    if (with_sections_) result.tables.push_back(section_rows(batch, section_extras()));
    if (curve_points_ > 0) {
      result.tables.push_back(
          curve_rows(tracks, curve_points_, options_.integer("curve-crossings"), energy_index_, runner));
    }
    if (element_points_ > 0)
      result.tables.push_back(elements_rows(tracks, element_points_, geodesics(), runner));
    return result;
  }

  [[nodiscard]] Progress progress(double fraction, double crossings) const override {
    if (length_.expected_crossings > 0) {
      const double expected = length_.expected_crossings * static_cast<double>(size());
      fraction = std::max(fraction, std::min(crossings / expected, 0.99));
    }
    return StartsTask::progress(fraction, crossings);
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
    if (const double count = totals.counts[cut_short]; count > 0) {
      text += fmt::format(
          "\n{:.0f} of the inspirals made more than the {} crossings that were expected, and only those are "
          "kept and searched. Give --crossings to keep more.",
          count, length_.settings.kept_rows);
    }
    if (resonance_) text += passage_summary(totals.counts, *resonance_);
    return text;
  }

 private:
  [[nodiscard]] const GeodesicModel& geodesics() const {
    return dynamic_cast<const GeodesicModel&>(engine().model());
  }

  [[nodiscard]] std::vector<Column> section_extras() const {
    if (radiation_.has_force()) return {{"E", "1", "energy"}, {"Lz", "M", "angular momentum"}};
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
  Length length_;
  bool with_sections_;
  std::int64_t curve_points_ = 0;
  std::int64_t element_points_ = 0;
};

}  // namespace
}  // namespace inspiral

Command inspiral_command() {
  using enum OptionType;
  std::vector<OptionSpec> options{
      {"crossings", integer, "N", "section crossings of each inspiral", std::int64_t{2000}, 1, 1e12},
      {"max-tau", real, "X", "also end an inspiral, as ok, at this proper time", {}, 1e-300},
      {"max-t",
       real,
       "X",
       "end an inspiral at this coordinate time, with no default --crossings",
       {},
       1e-300},
      {"to-plunge", flag, "", "follow an inspiral until it plunges, with no default --crossings"},
      {.name = "flux",
       .type = text,
       .placeholder = "NAME",
       .help = "constant fluxes from pn2 (the default) or fit, or the reaction force of quadrupole radiation",
       .choices = {"pn2", "fit", "quadrupole"}},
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
      {"elements",
       integer,
       "N",
       "p, e and iota at N crossings of each inspiral, in the table `elements`",
       {},
       2,
       1e6},
      {"no-chaos", flag, "", "as in scan; an inspiral never has a deviation vector"}};
  return {"inspiral",
          "A scan under radiation reaction: passages through a resonance, and trapping",
          {"kamscan inspiral kerr a=0.9 p=10 e=0.5 x=0.7 mass_ratio=1e-5,1e-4 --flux fit",
           "kamscan inspiral kerr a=0.9 p=12 e=0.3 x=0.5 mass_ratio=1e-3 --flux quadrupole --to-plunge "
           "--sections -o plunge.h5",
           "kamscan inspiral msm a=0.999 b=-4e-4 E=0.97 Lz=2 rho=2.73 mass_ratio=1e-5 --rotation-number 1/3 "
           "--sections --curve 100 -o passage.h5",
           "kamscan inspiral msm a=0.999 b=2.1 E=0.97 Lz=3 rho=9.079:9.082:300 mass_ratio=1e-4 "
           "--rotation-number 6/7 -o trapping.h5"},
          chained(std::move(options), engine_options()),
          make_task<inspiral::Inspirals>};
}

}  // namespace kamscan
