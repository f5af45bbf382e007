#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>

#include "analysis/centres.hpp"
#include "analysis/open_model.hpp"
#include "analysis/orbit_tables.hpp"
#include "analysis/summary.hpp"
#include "kamscan/error.hpp"

namespace kamscan {
namespace {

constexpr const char* without_centre = "without centre";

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

class Scan : public Survey {
 public:
  Scan(const Options& options, const Engine& engine, const Starts& starts)
      : engine_(engine),
        starts_(starts),
        variant_(scan_variant(options, engine.model().info())),
        settings_(engine.settings()),
        crossings_(options.integer("crossings")),
        has_rotation_(starts.form().section.size() == 2),
        columns_(scan_columns(variant_, has_rotation_)) {
    if (options.has("max-tau")) settings_.max_tau = options.real("max-tau");
    if (options.flag("sections") || (options.has("table") && options.text("table") == "sections")) {
      settings_.kept_rows = crossings_;
    }
    if (options.has("centre")) read_centre(options.text("centre"));
    bytes_per_orbit_ = Batch::bytes_per_orbit(engine.kernel(variant_).system.shape, settings_);
    const double memory =
        static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
    if (const auto bytes = static_cast<double>(bytes_per_orbit_); 3 * bytes > memory) {
      throw InputError(
          fmt::format("the section of one orbit would take {:.3g} GB, more than a third of this machine's "
                      "memory; ask for fewer --crossings or leave out --sections",
                      bytes * 1e-9));
    }
  }

  [[nodiscard]] std::size_t size() const override { return starts_.size(); }
  [[nodiscard]] GridLayout layout() const override { return starts_.grid().layout(); }
  [[nodiscard]] std::size_t range_size(const Device& device) const override {
    return engine_.batch_size(device, bytes_per_orbit_);
  }

  [[nodiscard]] std::vector<TableLayout> tables() const override {
    std::vector<TableLayout> layouts{{"orbits", TableShape::grid, {}}};
    for (const OrbitColumn& column : columns_) layouts[0].columns.push_back(column.column);
    for (const Column& column : starts_.derived_columns()) layouts[0].columns.push_back(column);
    if (settings_.kept_rows > 0) layouts.push_back(sections_layout(starts_.form(), variant_, crossings_));
    return layouts;
  }

  [[nodiscard]] Batch sow(Range range, const Integrator& integrator) const override {
    Batch batch = engine_.batch(variant_, settings_, range.count);
    std::vector<Start> starts(range.count);
    engine_.parallel_for(range.count, [&](std::size_t i) {
      Start& start = starts[i] = starts_.at(range.first + i);
      if (start.status != Status::running) return batch.reject(i, start.status);
      batch.place(i, {start.parameters, start.point, crossings_, centre_});
      start.status = batch.orbits[i].status;
    });
    if (has_rotation_ && !centre_) {
      const std::vector<std::optional<Point>> centres = centres_of(starts, variant_, integrator);
      engine_.parallel_for(range.count, [&](std::size_t i) {
        if (centres[i]) batch.set_centre(i, starts[i].parameters, *centres[i]);
      });
    }
    return batch;
  }

  [[nodiscard]] Harvest reap(Range range, const Batch& batch, const Integrator& integrator) const override {
    const std::vector<RotationNumber> rotations = rotation_numbers(range, batch, integrator);
    Harvest harvest;
    const std::size_t derived = starts_.derived_columns().size();
    Rows& rows = harvest.tables.emplace_back(columns_.size() + derived, std::vector<double>(range.count));
    engine_.parallel_for(range.count, [&](std::size_t i) {
      for (std::size_t k = 0; k < columns_.size(); ++k)
        rows[k][i] = columns_[k].value(batch.orbits[i], rotations[i]);
      if (derived == 0) return;
      const Start start = starts_.at(range.first + i);
      for (std::size_t k = 0; k < derived; ++k) rows[columns_.size() + k][i] = start.derived[k];
    });
    if (settings_.kept_rows > 0) harvest.tables.push_back(section_rows(batch));

    Findings& findings = harvest.findings;
    double centreless = 0;
    for (std::size_t i = 0; i < range.count; ++i) {
      const Orbit& orbit = batch.orbits[i];
      if (orbit.status == Status::invalid && findings.objection.empty()) {
        findings.objection = starts_.objection(range.first + i);
      }
      const bool measured = orbit.status == Status::ok && orbit.crossings > 0;
      centreless += has_rotation_ && measured && std::isnan(rotations[i].number) ? 1 : 0;
    }
    findings.counts[without_centre] = centreless;
    return harvest;
  }

 private:
  void read_centre(const std::string& text) {
    if (!has_rotation_)
      throw InputError("a four-dimensional section has no rotation number; leave out --centre");
    const Values given = Values::parse(text, "--centre");
    if (given.size() > 2 || text.find(':') != std::string::npos) {
      throw InputError(fmt::format("--centre takes {0} or {0},{1}", starts_.form().section[0].name,
                                   starts_.form().section[1].name));
    }
    centre_ = Point{given[0], given.size() == 2 ? given[1] : 0};
  }

  [[nodiscard]] std::vector<RotationNumber> rotation_numbers(Range range, const Batch& batch,
                                                             const Integrator& integrator) const {
    std::vector<RotationNumber> rotations(range.count);
    std::vector<std::size_t> fixed;
    std::vector<Start> fixed_starts;
    for (std::size_t i = 0; i < range.count && has_rotation_; ++i) {
      rotations[i] = rotation_of(batch.orbits[i]);
      if (!is_fixed_point(batch.orbits[i])) continue;
      fixed.push_back(i);
      fixed_starts.push_back(starts_.at(range.first + i));
    }
    std::vector<Seed> seeds;
    seeds.reserve(fixed_starts.size());
    for (const Start& start : fixed_starts) seeds.push_back({start.parameters, start.point});
    const std::vector<RotationNumber> limits = linearised_rotation(seeds, integrator);
    for (std::size_t k = 0; k < fixed.size(); ++k) rotations[fixed[k]] = limits[k];
    return rotations;
  }

  const Engine& engine_;
  const Starts& starts_;
  Variant variant_;
  Settings settings_;
  std::int64_t crossings_;
  bool has_rotation_;
  std::vector<OrbitColumn> columns_;
  std::optional<Point> centre_;
  std::size_t bytes_per_orbit_ = 0;
};

std::string run_scan(const Task& task) {
  const Stopwatch stopwatch;
  const std::unique_ptr<Model> model = open_model(task.job);
  const Starts starts(task, *model, limits_of(task.options));
  const Engine engine(*model, task.options, task.observer);
  task.sink.annotate("section", section_names(starts.form()));
  Findings findings = run_survey(Scan(task.options, engine, starts), engine, task.sink, task.observer);

  std::string summary = ensemble_summary(findings, starts, engine, stopwatch.seconds());
  if (const double count = findings.counts[without_centre]; count > 0) {
    summary +=
        fmt::format("\n{:.0f} of the orbits have no rotation number: {}. Give a centre with --centre.", count,
                    task.options.has("centre")
                        ? "the centre that was given lies outside the model's domain"
                        : "they start outside every well, or their well has no fixed point on the line " +
                              starts.form().section[1].name + " = 0");
  }
  return summary;
}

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
  for (OptionSpec& option : engine_options()) options.push_back(std::move(option));
  return {"scan",
          "Sections, rotation numbers and chaos indicators over a grid of starts",
          {"kamscan scan msm a=0.999 b=2.1 E=0.97 Lz=3 rho=6.5:15:400",
           "kamscan scan msm a=0.999 b=2.1 E=0.97 Lz=2.5 rho=auto:256 rhodot=auto:256 -o map.h5",
           "kamscan scan kerr a=0.9 p=10 e=0.5 x=0.1:0.9:9 --frequencies"},
          options,
          run_scan};
}

}  // namespace kamscan
