#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/lists.hpp"
#include "commands/common/exit_column.hpp"
#include "commands/common/orbit_tables.hpp"
#include "commands/common/starts_task.hpp"
#include "commands/common/summary.hpp"
#include "kamscan/error.hpp"
#include "methods/section/centres.hpp"
#include "methods/section/single_precision.hpp"
#include "physics/open_model.hpp"

namespace kamscan {
namespace {

constexpr const char* without_centre = "without centre";
constexpr const char* without_ratio = "without ratio";
constexpr const char* too_short = "too short";
constexpr const char* run_again = "run again in double";

Variant scan_variant(const Options& options, const ModelInfo& info) {
  // Without a rotation number, sali is the second witness of chaos.
  const int usual = info.forms.front().section.size() > 2 ? 2 : 1;
  const bool given = options.has("deviation-vectors");
  const int vectors = given ? static_cast<int>(options.integer("deviation-vectors")) : usual;
  if (options.flag("no-chaos") && given && vectors == 2) {
    throw InputError(
        "--no-chaos leaves out the vectors that --deviation-vectors 2 asks for; drop one of the two");
  }
  Variant variant{options.flag("no-chaos") ? 0 : vectors, options.flag("frequencies")};
  if (!info.offers(variant)) {
    throw InputError(fmt::format("{} has no coordinate time or azimuth; leave out --frequencies", info.name));
  }
  variant.single = options.text("arithmetic") == "single";
  if (!info.offers(variant)) {
    throw InputError(
        fmt::format("{} has a four-dimensional section, on which no rotation number shows the errors of "
                    "single precision; leave out --arithmetic",
                    info.name));
  }
  return variant;
}

Variant in_double(Variant variant) {
  variant.single = false;
  return variant;
}

/// Some of a range's orbits, and what was found of them.
struct Ensemble {
  /// In the grid.
  std::vector<std::size_t> points;
  const Batch* batch = nullptr;
  std::vector<RotationNumber> rotations = {};
};

std::vector<std::size_t> points_of(Range range) {
  std::vector<std::size_t> points(range.count);
  std::iota(points.begin(), points.end(), range.first);
  return points;
}

/// Puts the rows of `some` in the places of those that they stand for. Each point has the same number of
/// rows.
void replace_rows(Rows& all, const Rows& some, std::span<const std::size_t> points, Range range) {
  for (std::size_t k = 0; k < all.size(); ++k) {
    const std::size_t each = all[k].size() / range.count;
    for (std::size_t i = 0; i < points.size(); ++i)
      std::copy_n(&some[k][i * each], each, &all[k][(points[i] - range.first) * each]);
  }
}

class Scan final : public StartsTask {
 public:
  explicit Scan(const CommandInput& input)
      : StartsTask(input, open_model(input.job)),
        variant_(scan_variant(input.options, engine().model().info())),
        settings_(engine().settings()),
        crossings_(input.options.integer("crossings")),
        has_rotation_(starts().form().section.size() == 2),
        columns_(scan_columns(variant_, has_rotation_)) {
    const Options& options = input.options;
    if (options.has("max-tau")) settings_.max_tau = options.real("max-tau");
    if (options.flag("sections")) settings_.kept_rows = crossings_;
    if (options.has("centre")) read_centre(options.text("centre"));
    double_settings_ = settings_;
    if (variant_.single) use_single_precision(options);
    plan_memory(variant_, settings_, "ask for fewer --crossings or leave out --sections");
  }

  [[nodiscard]] std::vector<TableLayout> tables() const override {
    std::vector<TableLayout> layouts{
        {"orbits", TableShape::grid, chained(columns_of(columns_), starts().derived_columns())}};
    if (has_rotation_) append(layouts[0].columns, centre_columns(starts().form()));
    add_exit_column(layouts[0].columns, engine().model().info());
    if (variant_.single)
      layouts[0].columns.push_back(
          {"arithmetic", "", "the precision that gave this row", ColumnType::label, {"double", "single"}});
    if (settings_.kept_rows > 0) layouts.push_back(sections_layout(starts().form(), variant_, crossings_));
    return layouts;
  }

  [[nodiscard]] Batch make_batch(Range range, const WorkerContext& worker) const override {
    Batch batch = engine().batch(variant_, settings_, range.count);
    const std::vector<SectionStart> placed = place(points_of(range), batch);
    const std::vector<std::optional<Point>> centres =
        has_rotation_ && !centre_ ? centres_of(placed, in_double(variant_), runner_of(worker))
                                  : std::vector<std::optional<Point>>(range.count);
    engine().parallel_for(range.count, [&](std::size_t i) {
      if (centres[i]) batch.set_centre(i, placed[i].parameters, *centres[i]);
      if (variant_.single && placed[i].status == Status::running && !single_precision::can_hold(batch, i))
        batch.reject(i, Status::inaccurate);
    });
    return batch;
  }

  [[nodiscard]] RangeResult make_rows(Range range, const Batch& batch,
                                      const WorkerContext& worker) const override {
    const BatchRunner runner = runner_of(worker);
    const Ensemble all = measured(points_of(range), batch, runner);
    RangeResult result{tables_of(all), {}};
    result.totals.domain_error = first_domain_error(range, batch);
    std::vector<std::size_t> doubtful;
    for (std::size_t i = 0; i < range.count; ++i) {
      if (variant_.single && single_precision::is_in_doubt(batch, i, all.rotations[i])) {
        doubtful.push_back(range.first + i);
      } else {
        count_orbit(result.totals, batch.orbits[i], all.rotations[i]);
      }
    }
    if (doubtful.empty()) return result;

    Batch again = engine().batch(in_double(variant_), double_settings_, doubtful.size());
    const std::vector<SectionStart> placed = place(doubtful, again);
    for (std::size_t i = 0; i < doubtful.size(); ++i) {
      if (const std::optional<Point>& centre = batch.centres[doubtful[i] - range.first])
        again.set_centre(i, placed[i].parameters, *centre);
    }
    runner.run(again);
    review_plunges(
        again, [&](std::size_t i) { return starts().at(doubtful[i]); }, engine());
    const Ensemble exact = measured(doubtful, again, runner);
    const std::vector<Rows> tables = tables_of(exact);
    for (std::size_t k = 0; k < tables.size(); ++k)
      replace_rows(result.tables[k], tables[k], doubtful, range);
    for (std::size_t i = 0; i < doubtful.size(); ++i)
      count_orbit(result.totals, again.orbits[i], exact.rotations[i]);
    result.totals.effort = again.effort;
    result.totals.counts[run_again] = static_cast<double>(doubtful.size());
    return result;
  }

  [[nodiscard]] std::string summary(RunTotals totals, double seconds) const override {
    std::string text = ensemble_summary(totals, starts(), engine(), seconds);
    if (variant_.single)
      text += fmt::format("\narithmetic: single; {:.0f} of the orbits were run again in double",
                          totals.counts[run_again]);
    if (const double count = totals.counts[without_centre]; count > 0) {
      text += fmt::format("\n{:.0f} of the orbits have no rotation number: {}. Give a centre with --centre.",
                          count,
                          centre_ ? "the centre that was given lies outside the model's domain"
                                  : "they start outside every well, or their well has no fixed point");
    }
    if (const double count = totals.counts[too_short]; count > 0) {
      text += fmt::format(
          "\n{:.0f} of the orbits were too short for the resonance beside them, and have a large "
          "rotation_error. The column crossings_needed says how many --crossings they need.",
          count);
    }
    if (const double count = totals.counts[without_ratio]; count > 0) {
      text += fmt::format(
          "\n{:.0f} of the orbits have no frequency_ratio. It is a whole number less rotation_number, but no "
          "whole number fits their count of the minima of {}, as when the motion across the section also "
          "moves it.",
          count, starts().form().section[0].name);
    }
    return text;
  }

 private:
  /// Orbits in doubt are run as a scan without --arithmetic and --tolerance would run them.
  void use_single_precision(const Options& options) {
    const double tolerance =
        options.is_default("tolerance") ? single_precision::usual_tolerance : settings_.tolerance;
    if (tolerance < single_precision::least_tolerance) {
      throw InputError(fmt::format(
          "single precision cannot meet --tolerance {}; give {} or more, or leave out --arithmetic",
          tolerance, single_precision::least_tolerance));
    }
    settings_ = single_precision::settings_at(tolerance, settings_);
    const Settings usual = engine().settings_at(Settings().tolerance);
    double_settings_.tolerance = usual.tolerance;
    double_settings_.landing = usual.landing;
    if (options.has("max-drift")) return;
    settings_.max_drift = std::sqrt(tolerance);
    double_settings_.max_drift = usual.max_drift;
  }

  /// Returns the starts, with the statuses that they got.
  std::vector<SectionStart> place(std::span<const std::size_t> points, Batch& batch) const {
    std::vector<SectionStart> placed(points.size());
    engine().parallel_for(points.size(), [&](std::size_t i) {
      SectionStart& start = placed[i] = starts().at(points[i]);
      if (start.status != Status::running) return batch.reject(i, start.status);
      batch.place(i, {start.parameters, start.point, crossings_, centre_});
      start.status = batch.orbits[i].status;
    });
    return placed;
  }

  [[nodiscard]] Ensemble measured(std::vector<std::size_t> points, const Batch& batch,
                                  const BatchRunner& runner) const {
    Ensemble ensemble{std::move(points), &batch};
    ensemble.rotations = rotations_of(
        batch, [&](std::size_t i) { return starts().at(ensemble.points[i]); }, runner);
    for (std::size_t i = 0; i < batch.size(); ++i) {
      if (centre_ && std::isnan(batch.orbits[i].rotation.centre[0]))
        ensemble.rotations[i] = rotation_of(batch.orbits[i]);
      if (batch.kernel().system.variant.single)
        ensemble.rotations[i].error += single_precision::rotation_floor(batch, i);
    }
    return ensemble;
  }

  [[nodiscard]] std::vector<Rows> tables_of(const Ensemble& ensemble) const {
    const Batch& batch = *ensemble.batch;
    const std::size_t derived = starts().derived_columns().size();
    std::vector<Rows> tables;
    Rows& rows = tables.emplace_back(columns_.size() + derived, std::vector<double>(batch.size()));
    engine().parallel_for(batch.size(), [&](std::size_t i) {
      for (std::size_t k = 0; k < columns_.size(); ++k)
        rows[k][i] = columns_[k].value(batch.orbits[i], ensemble.rotations[i]);
      if (derived == 0) return;
      const SectionStart start = starts().at(ensemble.points[i]);
      for (std::size_t k = 0; k < derived; ++k) rows[columns_.size() + k][i] = start.derived[k];
    });
    for (std::size_t k = 0; has_rotation_ && k < 2; ++k) {
      std::vector<double>& column = rows.emplace_back();
      for (const std::optional<Point>& centre : batch.centres)
        column.push_back(centre ? (*centre)[k] : kernel::not_measured);
    }
    add_exit_rows(
        rows, batch, [&](std::size_t i) { return starts().at(ensemble.points[i]); }, engine());
    if (variant_.single) rows.emplace_back(batch.size(), batch.kernel().system.variant.single ? 1 : 0);
    if (settings_.kept_rows > 0) tables.push_back(section_rows(batch));
    return tables;
  }

  void count_orbit(RunTotals& totals, const Orbit& orbit, const RotationNumber& rotation) const {
    totals.orbit_counts = totals.orbit_counts + kernel::counts_of(orbit);
    if (!has_rotation_ || orbit.status != Status::ok || orbit.crossings == 0) return;
    if (std::isnan(rotation.number)) {
      totals.counts[without_centre] += 1;
    } else if (kernel::verdict_of(orbit) != kernel::Verdict::chaotic) {
      if (std::isnan(rotation.frequency_ratio)) totals.counts[without_ratio] += 1;
      if (rotation.crossings_needed > 0) totals.counts[too_short] += 1;
    }
  }

  void read_centre(const std::string& text) {
    if (!has_rotation_)
      throw InputError("a four-dimensional section has no rotation number; leave out --centre");
    const Values given = Values::parse(text, "--centre");
    if (given.size() > 2 || text.find(':') != std::string::npos) {
      throw InputError(fmt::format("--centre takes {0} or {0},{1}", starts().form().section[0].name,
                                   starts().form().section[1].name));
    }
    centre_ = Point{given[0], given.size() == 2 ? given[1] : 0};
  }

  Variant variant_;
  Settings settings_;
  /// For the orbits that single precision leaves in doubt.
  Settings double_settings_;
  std::int64_t crossings_;
  bool has_rotation_;
  std::vector<OrbitColumn> columns_;
  std::optional<Point> centre_;
};

}  // namespace

Command scan_command() {
  using enum OptionType;
  std::vector<OptionSpec> options{
      {"crossings", integer, "N", "section crossings of each orbit", std::int64_t{2000}, 1, 1e12},
      {"max-tau", real, "X", "also end an orbit, as ok, at this proper time", {}, 1e-300},
      {"sections", flag, "", "keep the crossings, in the table `sections`"},
      {"frequencies", flag, "", "also follow t and phi, and give the three frequencies"},
      {"no-chaos", flag, "", "no deviation vector: twice as fast, without mlce, fli, megno and verdict"},
      {"deviation-vectors", integer, "N", "1, or 2 to add sali (default: 1; 2 on a 4-D section)", {}, 1, 2},
      {.name = "arithmetic",
       .type = text,
       .placeholder = "NAME",
       .help = "single is enough for a map, and far faster on most GPUs; its tolerance is 1e-6",
       .fallback = std::string("double"),
       .choices = {"double", "single"}},
      {"centre", text, "RHO[,RHODOT]",
       "measure rotation about this point, in place of each well's own centre"}};
  return {"scan",
          "Sections, rotation numbers and chaos indicators over a grid of starts",
          {"kamscan scan msm a=0.999 b=2.1 E=0.97 Lz=3 rho=6.5:15:400",
           "kamscan scan msm a=0.999 b=2.1 E=0.97 Lz=2.5 rho=auto:256 rhodot=auto:256 -o map.h5",
           "kamscan scan kerr a=0.9 p=10 e=0.5 x=0.1:0.9:9 --frequencies"},
          chained(std::move(options), engine_options()),
          make_task<Scan>};
}

}  // namespace kamscan
