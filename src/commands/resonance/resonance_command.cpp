#include <fmt/format.h>

#include <algorithm>

#include "base/lists.hpp"
#include "base/text.hpp"
#include "commands/resonance/resonance_columns.hpp"
#include "commands/resonance/width_fit.hpp"
#include "kamscan/error.hpp"

namespace kamscan::resonance {
namespace {

constexpr int usual_max_period = 8;

Request request_of(const Options& options) {
  Request request{fraction_of(options), usual_max_period, options.text("method") == "plateau",
                  options.real("precision"), options.integer("max-crossings")};
  if (options.has("max-period")) {
    if (request.fraction)
      throw InputError("--max-period bounds the catalogue of all resonances; drop it, or the fraction");
    request.max_period = static_cast<int>(options.integer("max-period"));
  }
  if (options.has("fit") && !request.fraction) {
    throw InputError(
        "--fit follows one resonance; name it with --rotation-number P/Q or --frequency-ratio P/Q");
  }
  return request;
}

/// Orbits in and beside the islands, long enough to close their curves.
void add_island_orbits(std::vector<BackdropStart>& orbits, const Resonance& resonance) {
  if (!resonance.cut || resonance.chain.is_torus()) return;
  const IslandCut& cut = *resonance.cut;
  const double half = resonance.pendulum_width() / 2;
  const Plateau edges = resonance.plateau.value_or(Plateau{-half, half});
  if (std::isnan(edges.low)) return;
  const double crossings =
      std::clamp(1.5 * cut.libration_period(), 300.0 * cut.period, 400.0 * cut.period + 5000);
  for (const double offset : {0.25 * edges.high, 0.5 * edges.high, 0.75 * edges.high, 0.95 * edges.high,
                              1.1 * edges.high, 1.5 * edges.high, 1.1 * edges.low, 1.5 * edges.low}) {
    orbits.push_back({cut.at(offset), static_cast<std::int64_t>(crossings)});
  }
}

class ResonanceSweep final : public Sweep {
 public:
  explicit ResonanceSweep(const CommandInput& input)
      : Sweep(input),
        request_(request_of(input.options)),
        fields_(resonance_fields(position(), velocity(), request_.fraction)) {
    if (input.options.has("fit"))
      fit_.emplace(starts(), tables().front(), derived_columns(), input.options.text("fit"));
    if (fit_) attributes["fit"] = fit_->name();
  }

  [[nodiscard]] std::vector<TableLayout> tables() const override {
    TableLayout main{"resonances", TableShape::grid, {}};
    if (!request_.fraction) main = {main.name, TableShape::list, input_columns()};
    append(main.columns, chained(columns_of(fields_), derived_columns()));
    std::vector<TableLayout> layouts{main, points_layout()};
    if (has_backdrop()) layouts.push_back(backdrop_layout());
    return layouts;
  }

  void review(Range /*range*/, const std::vector<Rows>& tables) override {
    if (fit_) fit_->add(tables.front());
  }

  [[nodiscard]] std::vector<Table> closing_tables() const override {
    return fit_ ? std::vector{fit_->table()} : std::vector<Table>();
  }

  [[nodiscard]] std::string summary(RunTotals totals, double seconds) const override {
    return opening(totals, size(), seconds) + verdicts(totals) + (fit_ ? "\n" + fit_->text() : "");
  }

 private:
  [[nodiscard]] std::string verdicts(RunTotals totals) const {
    std::map<std::string, double>& counts = totals.counts;
    const std::vector<std::string>& labels = outcome_words();
    const std::string statuses = counted_labels(labels, [&](std::size_t i) { return counts[labels[i]]; });
    const std::string subject = request_.fraction
                                    ? request_.fraction->text()
                                    : fmt::format("resonances up to period {}", request_.max_period);
    std::string text = fmt::format("\n{}: {}", subject, statuses.empty() ? "none" : statuses);
    const auto remark = [&](const char* key, const std::string& sentence) {
      if (counts[key] > 0) text += fmt::format("\n{:.0f} {}", counts[key], sentence);
    };
    const std::string& x = position().name;
    const std::string& y = velocity().name;
    remark(
        "level",
        fmt::format("with no island on {1} = 0: the width is taken along the line of fixed {1} through the "
                    "island at the columns {0}, {1}.",
                    x, y));
    remark("upright",
           fmt::format("with no island on {1} = 0: the width is one in {1}, along the line of fixed {0} "
                       "through the island at the columns {0}, {1}.",
                       x, y));
    remark("slow", "with a libration too slow to follow: raise --max-crossings to the column crossings.");
    remark("twins",
           fmt::format("with the same fraction at another place too: choose one with {}=, or leave out the "
                       "fraction to list all.",
                       x));
    remark("zero_width", "of zero width: no chain was seen, and width_error bounds any that rounding hides.");
    remark("chaotic", "dissolved in chaos: periodic orbits are left, but no island that can be measured.");
    remark("unresolved", request_.with_plateau
                             ? "unresolved: periodic orbits were found, but neither width."
                             : "unresolved: no tori flank the chain; try --method plateau.");
    remark("absent",
           "absent: no periodic orbit turns so. Without a fraction, this command lists those that do.");
    remark("centreless", "with no well that has a centre. " + starts().allowed_starts());
    return text;
  }

  void gather(Range range, ReturnMap& return_map, RangeResult& result) const override {
    std::vector<SectionStart> sets;
    for (std::size_t i = 0; i < range.count; ++i) sets.push_back(starts().at(range.first + i));
    std::vector<Inventory> inventories = find_resonances(sets, request_, return_map);
    for (std::size_t i = 0; i < range.count; ++i) {
      const std::size_t set = range.first + i;
      auto& [frames, resonances] = inventories[i];
      std::ranges::stable_sort(resonances, {},
                               [](const Resonance& each) { return place_of(each).value_or(Vec{}).x; });
      std::size_t orbits = 0;
      for (const Resonance& resonance : resonances) {
        std::vector<double> row = request_.fraction ? std::vector<double>() : inputs(set);
        for (const Field<Resonance>& field : fields_) row.push_back(field.value(resonance));
        for (const double value : derived(set, place_of(resonance))) row.push_back(value);
        append_row(result.tables[0], row);
        for (const PeriodicOrbit& orbit : resonance.chain.orbits)
          add_points(result.tables[1], set, orbits++, orbit);
        count(resonance, result.totals.counts);
      }
      const bool centreless =
          sets[i].status != Status::invalid && !std::ranges::any_of(frames, &WellFrame::has_centre);
      result.totals.counts["centreless"] += centreless ? 1 : 0;
      if (has_backdrop())
        add_backdrop(result.tables[2], set, sets[i].parameters, backdrop(inventories[i]), return_map);
    }
  }

  static std::vector<BackdropStart> backdrop(const Inventory& inventory) {
    std::vector<BackdropStart> orbits;
    for (const WellFrame& frame : inventory.frames)
      std::ranges::copy(backdrop_of(frame), std::back_inserter(orbits));
    for (const Resonance& resonance : inventory.resonances) add_island_orbits(orbits, resonance);
    return orbits;
  }

  void count(const Resonance& resonance, std::map<std::string, double>& counts) const {
    ++counts[outcome_words()[static_cast<std::size_t>(resonance.outcome)]];
    if (request_.fraction && resonance.twins > 0) ++counts["twins"];
    if (!resonance.cut || resonance.chain.is_torus()) return;
    if (resonance.cut->line == Line::fixed_velocity) ++counts["level"];
    if (resonance.cut->line == Line::fixed_position) ++counts["upright"];
    const bool slow = plateau_crossings(*resonance.cut) > static_cast<double>(request_.most_crossings);
    if (slow && (request_.with_plateau || resonance.outcome == Outcome::unresolved)) ++counts["slow"];
  }

  Request request_;
  std::vector<Field<Resonance>> fields_;
  std::optional<WidthFit> fit_;
};

}  // namespace
}  // namespace kamscan::resonance

namespace kamscan {

Command resonance_command() {
  using enum OptionType;
  OptionSpec method{"method", text, "NAME", "plateau, or pendulum for the quick estimate alone",
                    std::string("plateau")};
  method.choices = {"plateau", "pendulum"};
  return {"resonance",
          "The place, chain and width of a resonance, or a catalogue of all",
          {"kamscan resonance msm a=0.999 b=2.1 E=0.97 Lz=3 --rotation-number 6/7",
           "kamscan resonance msm a=0.999 b=-4e-4:0:5 E=0.97 Lz=2 --frequency-ratio 2/3 --fit delta_Q -o "
           "widths.h5",
           "kamscan resonance msm a=0.999 b=2.1 E=0.97 Lz=3 --max-period 8 --method pendulum"},
          resonance::with_sweep_options(
              {{"rotation-number", text, "P/Q", "the resonance, by its anticlockwise turns at a crossing"},
               {"frequency-ratio", text, "P/Q", "the resonance, by Omega_r/Omega_theta"},
               {"max-period",
                integer,
                "N",
                "without a fraction, list all resonances up to this period (default: 8)",
                {},
                1,
                100},
               method,
               {"fit", text, "NAME", "fit a power law of the width against this input or derived quantity"},
               {"precision", real, "X",
                "narrow the plateau's edges until the error is this share of the width", 1e-4, 1e-7, 0.1},
               {"max-crossings", integer, "N", "only estimate a plateau whose orbits would need more",
                std::int64_t{100'000}, 8000, 1e12}}),
          make_task<resonance::ResonanceSweep>};
}

}  // namespace kamscan
