#include <fmt/format.h>

#include <algorithm>

#include "base/lists.hpp"
#include "commands/common/orbit_tables.hpp"
#include "commands/common/starts_task.hpp"
#include "commands/common/summary.hpp"
#include "commands/inspiral/radiation.hpp"
#include "commands/waveform/units.hpp"
#include "kamscan/error.hpp"
#include "physics/radiation/quadrupole_force.hpp"

namespace kamscan {
namespace waveform {
namespace {

/// A longer waveform is written in pieces.
constexpr std::size_t most_samples_held = 250'000;

std::vector<QuantitySpec> source_quantities() {
  return {inspiral::radiation_quantities().front(),
          {"theta_view", "rad", "the observer's angle from the axis", 1.0},
          {"phi_view", "rad", "the observer's azimuth, counted from the start", 0.0}};
}

/// All that is known of one finished waveform.
struct Finished : Emission {
  /// E and Lz at the start.
  double energy = kernel::not_measured;
  double momentum = kernel::not_measured;
};

std::vector<Field<Finished>> emission_columns(const Units& units) {
  std::vector<Field<Finished>> columns;
  for (const OrbitColumn& fate : fate_columns()) {
    if (fate.column.name == "tau") continue;
    columns.push_back({fate.column, [value = fate.value](const Finished& e) { return value(e.orbit, {}); }});
  }
  return chained(columns,
                 {{{"t", units.time_units(), "time of the last sample"},
                   [units](const Finished& e) {
                     return e.samples > 0 ? static_cast<double>(e.samples - 1) * units.spacing()
                                          : kernel::not_measured;
                   }},
                  {{"E_end", "1", "energy at the last sample"},
                   [](const Finished& e) { return e.energy + e.energy_change; }},
                  {{"Lz_end", "M", "angular momentum at the last sample"},
                   [](const Finished& e) { return e.momentum + e.momentum_change; }},
                  {{"dt_needed", units.time_units(), "the largest spacing of samples that resolves the wave"},
                   [units](const Finished& e) { return e.spacing_needed * units.of_mass(); }}});
}

class Waveforms final : public StartsTask {
 public:
  explicit Waveforms(const CommandInput& input)
      : StartsTask(input, inspiral::open_radiating_model(input.job), source_quantities()),
        observer_(input.observer),
        units_(input.options),
        length_(units_.sampling().count),
        columns_(emission_columns(units_)),
        waves_(checked_engine(), geodesics(), input.options.text("multipoles") == "octupole",
               units_.sampling()) {
    attributes["multipoles"] = input.options.text("multipoles");
    has_long_series = length_ > most_samples_held;
    const bool is_held =
        !has_long_series || input.options.has("max-time") || input.options.has("checkpoint-interval");
    plan_memory(inspiral::quadrupole_variant, waves_.settings(),
                "leave out --max-time and --checkpoint-interval, and it is written in pieces",
                is_held ? strain_bytes() : 0);
  }

  [[nodiscard]] std::vector<TableLayout> tables() const override {
    return {{"strain", TableShape::series, units_.columns(), length_},
            {"orbits", TableShape::grid, chained(columns_of(columns_), starts().derived_columns())}};
  }

  [[nodiscard]] RangeResult make_rows(Range range, const Batch& /*batch*/,
                                      const WorkerContext& worker) const override {
    RangeResult result;
    RunTotals& totals = result.totals;
    std::vector<Source> sources;
    for (std::size_t point = range.first; point < range.end(); ++point) {
      sources.push_back(source_at(point));
      if (totals.domain_error.empty()) totals.domain_error = domain_error_at(point);
    }
    Rows strain = unmeasured(worker.write_piece ? 0 : range.count * length_);
    const auto receive = [&](std::size_t i, std::size_t first, Rows piece) {
      piece = as_rows(std::move(piece), first, sources[i].mass_ratio);
      if (worker.write_piece) return worker.write_piece(piece);
      for (std::size_t k = 0; k < piece.size(); ++k)
        std::ranges::copy(piece[k], &strain[k][i * length_ + first]);
    };
    const std::vector<Emission> emissions =
        waves_.emit(sources, runner_of(worker), receive, worker.report, totals.effort);
    for (std::size_t row = emissions[0].samples; worker.write_piece && row < length_;
         row += most_samples_held)
      worker.write_piece(unmeasured(std::min(most_samples_held, length_ - row)));

    Rows orbits(columns_.size() + starts().derived_columns().size());
    for (std::size_t i = 0; i < range.count; ++i) {
      Finished finished{emissions[i]};
      if (finished.samples > 0) {
        finished.energy = sources[i].start.parameters[geodesics().energy_index()];
        finished.momentum = sources[i].start.parameters[geodesics().energy_index() + 1];
      }
      std::vector<double> row;
      row.reserve(orbits.size());
      for (const Field<Finished>& column : columns_) row.push_back(column.value(finished));
      append_row(orbits, chained(row, sources[i].start.derived));
      totals.orbit_counts = totals.orbit_counts + kernel::counts_of(emissions[i].orbit);
    }
    result.tables.push_back(std::move(strain));
    result.tables.push_back(std::move(orbits));
    return result;
  }

  void review(Range /*range*/, const std::vector<Rows>& tables) override {
    for (const double needed : tables[1][columns_.size() - 1]) {
      if (needed < spacing_needed_) spacing_needed_ = needed;
    }
  }

  [[nodiscard]] std::string summary(RunTotals totals, double seconds) const override {
    if (units_.spacing() > spacing_needed_) {
      observer_.note(
          fmt::format("warning: samples {0:.3g} {1} apart are too coarse for this wave, whose high "
                      "frequencies will pass for low "
                      "ones. Space them by at most {2:.2g} {1}, with more --samples or a smaller --dt",
                      units_.spacing(), units_.time_units(), 0.95 * spacing_needed_));
    }
    return ensemble_summary(totals, starts(), engine(), seconds) +
           fmt::format("\nstrain: {} samples, {:.6g} {} apart", length_, units_.spacing(),
                       units_.time_units());
  }

 protected:
  [[nodiscard]] std::size_t range_size(const Device& device) const override {
    return std::min(StartsTask::range_size(device), engine().batch_size(device, strain_bytes()));
  }

 private:
  [[nodiscard]] const GeodesicModel& geodesics() const {
    return dynamic_cast<const GeodesicModel&>(engine().model());
  }
  [[nodiscard]] std::size_t strain_bytes() const { return 3 * sizeof(double) * length_; }

  [[nodiscard]] static Rows unmeasured(std::size_t count) {
    Rows rows(3);
    for (std::vector<double>& column : rows) column.assign(count, kernel::not_measured);
    return rows;
  }

  /// Throws, before a kernel is compiled, if every point of a small grid is invalid.
  [[nodiscard]] const Engine& checked_engine() const {
    constexpr std::size_t most_searched = 4096;
    for (std::size_t point = 0; point < size(); ++point) {
      if (point == most_searched || domain_error_at(point).empty()) return engine();
    }
    throw InputError(domain_error_at(0));
  }

  [[nodiscard]] std::string domain_error_at(std::size_t point) const {
    const double mass_ratio = starts().values(point)[starts().form().quantities.size()];
    if (mass_ratio == 0 && units_.has_distance()) {
      return "at mass_ratio = 0 no wave reaches a detector. Leave out --distance, to get the strain of the "
             "geodesic in units of qM/D";
    }
    const std::string of_start = starts().domain_error(point);
    return of_start.empty() ? inspiral::mass_ratio_error(mass_ratio) : of_start;
  }

  [[nodiscard]] Source source_at(std::size_t point) const {
    const std::vector<double> values = starts().values(point);
    const auto own = std::span(values).last(3);
    Source source{starts().at(point), own[0], own[1], own[2]};
    if (!domain_error_at(point).empty()) source.start.status = Status::invalid;
    return source;
  }

  /// With the times before them, and in the units of the table.
  [[nodiscard]] Rows as_rows(Rows strain, std::size_t first, double mass_ratio) const {
    for (std::vector<double>& column : strain) {
      for (double& value : column) value *= units_.strain_factor(mass_ratio);
    }
    std::vector<double> times(strain.front().size());
    for (std::size_t row = 0; row < times.size(); ++row)
      times[row] = static_cast<double>(first + row) * units_.spacing();
    strain.insert(strain.begin(), std::move(times));
    return strain;
  }

  const Observer& observer_;
  Units units_;
  std::size_t length_;
  std::vector<Field<Finished>> columns_;
  Waves waves_;
  double spacing_needed_ = kernel::infinity;
};

}  // namespace
}  // namespace waveform

Command waveform_command() {
  std::vector<OptionSpec> options = waveform::Units::options();
  options.push_back({.name = "multipoles",
                     .type = OptionType::text,
                     .placeholder = "NAME",
                     .help = "the highest multipole in the strain",
                     .fallback = std::string("quadrupole"),
                     .choices = {"quadrupole", "octupole"}});
  return {"waveform",
          "The gravitational wave of an inspiral",
          {"kamscan waveform kerr a=0.9 p=8 e=0.4 x=0.7 mass_ratio=1e-3 --max-t 2e4 -o wave.h5",
           "kamscan waveform kerr a=0.9 p=10 e=0.4 x=0.7 mass_ratio=1e-5 --mass 1e6 --distance 1 --years 1 "
           "--dt 10 -o year.h5"},
          chained(std::move(options), engine_options()),
          make_task<waveform::Waveforms>};
}

}  // namespace kamscan
