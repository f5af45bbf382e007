#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/lists.hpp"
#include "commands/common/orbit_tables.hpp"
#include "commands/common/starts_task.hpp"
#include "commands/common/summary.hpp"
#include "kamscan/error.hpp"
#include "methods/section/centres.hpp"
#include "physics/open_model.hpp"

namespace kamscan {
namespace {

constexpr const char* without_centre = "without centre";
constexpr const char* without_ratio = "without ratio";
constexpr const char* too_short = "too short";

Variant scan_variant(const Options& options, const ModelInfo& info) {
  // Without a rotation number, sali is the second witness of chaos.
  const int usual = info.forms.front().section.size() > 2 ? 2 : 1;
  const bool given = options.has("deviation-vectors");
  const int vectors = given ? static_cast<int>(options.integer("deviation-vectors")) : usual;
  if (options.flag("no-chaos") && given && vectors == 2) {
    throw InputError(
        "--no-chaos leaves out the vectors that --deviation-vectors 2 asks for; drop one of the two");
  }
  const Variant variant{options.flag("no-chaos") ? 0 : vectors, options.flag("frequencies")};
  if (std::none_of(info.variants.begin(), info.variants.end(),
                   [&](Variant v) { return v.key() == variant.key(); })) {
    throw InputError(fmt::format("{} has no coordinate time or azimuth; leave out --frequencies", info.name));
  }
  return variant;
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
    plan_memory(variant_, settings_, "ask for fewer --crossings or leave out --sections");
  }

  [[nodiscard]] std::vector<TableLayout> tables() const override {
    std::vector<TableLayout> layouts{
        {"orbits", TableShape::grid, chained(columns_of(columns_), starts().derived_columns())}};
    if (has_rotation_) append(layouts[0].columns, centre_columns(starts().form()));
    if (settings_.kept_rows > 0) layouts.push_back(sections_layout(starts().form(), variant_, crossings_));
    return layouts;
  }

  [[nodiscard]] Batch make_batch(Range range, const WorkerContext& worker) const override {
    Batch batch = engine().batch(variant_, settings_, range.count);
    std::vector<SectionStart> unstarted(range.count);
    engine().parallel_for(range.count, [&](std::size_t i) {
      SectionStart& start = unstarted[i] = starts().at(range.first + i);
      if (start.status != Status::running) return batch.reject(i, start.status);
      batch.place(i, {start.parameters, start.point, crossings_, centre_});
      start.status = batch.orbits[i].status;
    });
    if (has_rotation_ && !centre_) {
      const std::vector<std::optional<Point>> centres = centres_of(unstarted, variant_, runner_of(worker));
      engine().parallel_for(range.count, [&](std::size_t i) {
        if (centres[i]) batch.set_centre(i, unstarted[i].parameters, *centres[i]);
      });
    }
    return batch;
  }

  [[nodiscard]] RangeResult make_rows(Range range, const Batch& batch,
                                      const WorkerContext& worker) const override {
    std::vector<RotationNumber> rotations = rotations_of(
        batch, [&](std::size_t i) { return starts().at(range.first + i); }, runner_of(worker));
    for (std::size_t i = 0; i < range.count && centre_; ++i) {
      if (std::isnan(batch.orbits[i].rotation.centre[0])) rotations[i] = rotation_of(batch.orbits[i]);
    }
    RangeResult result;
    const std::size_t derived = starts().derived_columns().size();
    Rows& rows = result.tables.emplace_back(columns_.size() + derived, std::vector<double>(range.count));
    engine().parallel_for(range.count, [&](std::size_t i) {
      for (std::size_t k = 0; k < columns_.size(); ++k)
        rows[k][i] = columns_[k].value(batch.orbits[i], rotations[i]);
      if (derived == 0) return;
      const SectionStart start = starts().at(range.first + i);
      for (std::size_t k = 0; k < derived; ++k) rows[columns_.size() + k][i] = start.derived[k];
    });
    for (std::size_t k = 0; has_rotation_ && k < 2; ++k) {
      std::vector<double>& column = rows.emplace_back();
      for (const std::optional<Point>& centre : batch.centres)
        column.push_back(centre ? (*centre)[k] : kernel::not_measured);
    }
    if (settings_.kept_rows > 0) result.tables.push_back(section_rows(batch));

    RunTotals& totals = result.totals;
    totals.domain_error = first_domain_error(range, batch);
    for (std::size_t i = 0; i < range.count && has_rotation_; ++i) {
      const RotationNumber& rotation = rotations[i];
      if (batch.orbits[i].status != Status::ok || batch.orbits[i].crossings == 0) continue;
      if (std::isnan(rotation.number)) {
        totals.counts[without_centre] += 1;
      } else if (kernel::verdict_of(batch.orbits[i]) != kernel::Verdict::chaotic) {
        if (std::isnan(rotation.frequency_ratio)) totals.counts[without_ratio] += 1;
        if (rotation.crossings_needed > 0) totals.counts[too_short] += 1;
      }
    }
    return result;
  }

  [[nodiscard]] std::string summary(RunTotals totals, double seconds) const override {
    std::string text = ensemble_summary(totals, starts(), engine(), seconds);
    if (const double count = totals.counts[without_centre]; count > 0) {
      text += fmt::format("\n{:.0f} of the orbits have no rotation number: {}. Give a centre with --centre.",
                          count,
                          centre_ ? "the centre that was given lies outside the model's domain"
                                  : "they start outside every well, or their well has no fixed point");
    }
    if (const double count = totals.counts[too_short]; count > 0) {
      text += fmt::format(
          "\n{:.0f} of the orbits were too short for the resonance beside them, and have a large "
          "rotation_error. "
          "The column crossings_needed says how many --crossings they need.",
          count);
    }
    if (const double count = totals.counts[without_ratio]; count > 0) {
      text += fmt::format(
          "\n{:.0f} of the orbits have no frequency_ratio. It is a whole number less rotation_number, but no "
          "whole "
          "number fits their count of the minima of {}, as when the motion across the section also moves it.",
          count, starts().form().section[0].name);
    }
    return text;
  }

 private:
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
