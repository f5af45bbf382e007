#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "base/lists.hpp"
#include "commands/common/exit_column.hpp"
#include "commands/common/orbit_tables.hpp"
#include "commands/common/starts_task.hpp"
#include "commands/common/summary.hpp"
#include "equations/symbolic/tape.hpp"
#include "kamscan/error.hpp"
#include "physics/open_model.hpp"

namespace kamscan {
namespace {

Variant trajectory_variant(const ModelInfo& info) {
  return {.frequencies = info.offers({.frequencies = true})};
}

Settings sampling_settings(const Options& options, const Engine& engine, Variant variant) {
  if (options.has("max-t") && options.has("max-tau"))
    throw InputError("samples are evenly spaced in tau or in t; give only one of --max-tau and --max-t");
  if (options.has("max-t") && !variant.frequencies) {
    throw InputError(fmt::format("{} has no coordinate time besides tau; give --max-tau in place of --max-t",
                                 engine.model().info().name));
  }
  double duration = variant.frequencies ? 2000 : 50;
  for (const char* name : {"max-tau", "max-t"}) duration = options.has(name) ? options.real(name) : duration;

  Settings settings = engine.settings();
  settings.kept_rows = options.integer("samples");
  settings.stop_clock = options.has("max-t") ? 1 : 0;
  settings.sample_spacing = duration / static_cast<double>(settings.kept_rows - 1);
  return settings;
}

class Trajectories final : public StartsTask {
 public:
  explicit Trajectories(const CommandInput& input)
      : StartsTask(input, open_model(input.job)),
        variant_(trajectory_variant(engine().model().info())),
        settings_(sampling_settings(input.options, engine(), variant_)) {
    // The inputs are the parameters, then a kept sample.
    const Dynamics dynamics = engine().model().dynamics(variant_);
    Exprs inputs = dynamics.parameters;
    for (const Expr& variable : dynamics.variables()) inputs.push_back(variable);
    inputs.push_back(Expr::variable("@sample_tau"));
    Exprs outputs{inputs.back()};
    columns_ = {{"tau", variant_.frequencies ? "M" : "1", variant_.frequencies ? "proper time" : "time"}};
    if (variant_.frequencies) {
      inputs.insert(inputs.end(), {TrajectoryColumn::t(), TrajectoryColumn::phi_clock()});
      outputs.push_back(TrajectoryColumn::t());
      columns_.push_back({"t", "M", "coordinate time"});
    }
    inputs.insert(inputs.end(), {TrajectoryColumn::crossings(), TrajectoryColumn::has_dipped()});
    for (const auto& [column, value] : engine().model().trajectory(starts().grid().form(), variant_)) {
      columns_.push_back(column);
      outputs.push_back(value);
    }
    convert_ = {inputs, outputs};
    attributes["clock"] = input.options.has("max-t") ? "t" : "tau";
    plan_memory(variant_, settings_, "ask for fewer --samples");
  }

  [[nodiscard]] std::vector<TableLayout> tables() const override {
    TableLayout orbits{"orbits", TableShape::grid,
                       chained(columns_of(fate_columns()), starts().derived_columns())};
    add_exit_column(orbits.columns, engine().model().info());
    return {{"trajectory", TableShape::series, columns_, samples()}, orbits};
  }

  [[nodiscard]] Batch make_batch(Range range, const WorkerContext& /*worker*/) const override {
    Batch batch = engine().batch(variant_, settings_, range.count);
    engine().parallel_for(range.count, [&](std::size_t i) {
      const SectionStart start = starts().at(range.first + i);
      batch.place(i, {start.parameters, start.point, settings_.kept_rows}, initial_state_of(start));
    });
    return batch;
  }

  [[nodiscard]] RangeResult make_rows(Range range, const Batch& batch,
                                      const WorkerContext& /*worker*/) const override {
    const std::vector<OrbitColumn> fates = fate_columns();
    Rows trajectory(columns_.size(), std::vector<double>(range.count * samples(), kernel::not_measured));
    Rows orbits(fates.size() + starts().derived_columns().size(), std::vector<double>(range.count));
    engine().parallel_for(range.count, [&](std::size_t i) {
      const SectionStart start = starts().at(range.first + i);
      convert(batch, i, start.parameters, trajectory);
      Orbit orbit = batch.orbits[i];
      if (initial_state_of(start).in_plane) orbit.crossings = 0;
      for (std::size_t k = 0; k < orbits.size(); ++k)
        orbits[k][i] = k < fates.size() ? fates[k].value(orbit, {}) : start.derived[k - fates.size()];
    });
    add_exit_rows(
        orbits, batch, [&](std::size_t i) { return starts().at(range.first + i); }, engine());

    RangeResult result;
    result.tables.push_back(std::move(trajectory));
    result.tables.push_back(std::move(orbits));
    result.totals.domain_error = first_domain_error(range, batch);
    return result;
  }

  [[nodiscard]] std::string summary(RunTotals totals, double seconds) const override {
    return ensemble_summary(totals, starts(), engine(), seconds);
  }

 private:
  [[nodiscard]] std::size_t samples() const { return static_cast<std::size_t>(settings_.kept_rows); }

  [[nodiscard]] InitialState initial_state_of(const SectionStart& start) const {
    if (start.status != Status::running) return {start.status};
    return engine().initial_state(start);
  }

  void convert(const Batch& batch, std::size_t orbit, Parameters parameters, Rows& rows) const {
    std::vector<double> inputs;
    std::vector<double> outputs(columns_.size());
    for (std::size_t row = 0; std::cmp_less(row, batch.orbits[orbit].samples); ++row) {
      const std::span<const double> sample = batch.kept_row(orbit, row);
      inputs.assign(parameters.begin(), parameters.end());
      inputs.insert(inputs.end(), sample.begin(), sample.end());
      convert_.evaluate(inputs, outputs);
      // The kernel stops within rounding of this time.
      outputs[settings_.stop_clock] = static_cast<double>(row) * settings_.sample_spacing;
      // Adding 0 turns -0 into 0.
      for (std::size_t k = 0; k < outputs.size(); ++k) rows[k][orbit * samples() + row] = outputs[k] + 0.0;
    }
  }

  Variant variant_;
  Settings settings_;
  std::vector<Column> columns_;
  symbolic::Tape convert_;
};

}  // namespace

Command orbit_command() {
  using enum OptionType;
  std::vector<OptionSpec> options{
      {"max-tau", real, "X", "sample evenly in proper time up to X (2000; 50 for a Hamiltonian)", {}, 1e-100},
      {"max-t", real, "X", "sample evenly in coordinate time up to X", {}, 1e-100},
      {"samples", integer, "N", "samples of each orbit, with both ends", std::int64_t{2001}, 2, 1e7}};
  return {"orbit",
          "Trajectories, sampled evenly in proper or coordinate time",
          {"kamscan orbit kerr a=0.9 p=6 e=0.5 x=0.5 -o orbit.h5",
           "kamscan orbit msm a=0.999 b=2.1 E=0.97 Lz=3 rho=9 --max-t 1e4 --samples 10001"},
          chained(std::move(options), engine_options()),
          make_task<Trajectories>};
}

}  // namespace kamscan
