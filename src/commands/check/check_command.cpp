#include <fmt/core.h>

#include "base/lists.hpp"
#include "base/text.hpp"
#include "commands/check/check_report.hpp"
#include "commands/common/command.hpp"
#include "commands/common/host_task.hpp"
#include "commands/common/orbit_tables.hpp"
#include "engine/device/engine.hpp"
#include "io/job/grid.hpp"
#include "io/job/model_options.hpp"
#include "kamscan/error.hpp"

namespace kamscan::check {
namespace {

class CheckSweep final : public HostTask {
 public:
  explicit CheckSweep(const CommandInput& input)
      : HostTask(input.options),
        element_(line_element_of(input.job)),
        grid_(input.job, {element_.parameters}),
        fields_(check_fields(element_)),
        checker_(element_) {
    for (const std::string& note : grid_.notes()) input.observer.note(note);
    if (size() == 1 && !domain_error(0).empty()) throw InputError(domain_error(0));
  }

  [[nodiscard]] std::size_t size() const override { return grid_.size(); }
  [[nodiscard]] GridLayout layout() const override { return grid_.layout(); }
  [[nodiscard]] std::vector<TableLayout> tables() const override {
    Column status = status_column();
    status.description = "ok, invalid for parameters that the model refuses, or singular without any value";
    return {{"check", TableShape::grid, chained({status}, columns_of(fields_))}};
  }
  [[nodiscard]] Progress progress(double fraction, double /*crossings*/) const override {
    return {"parameter sets", fraction};
  }

  [[nodiscard]] std::string summary(RunTotals totals, double /*seconds*/) const override {
    if (size() <= most_reported) return joined(totals.remarks, "\n");
    return fmt::format(
        "{} parameter sets of {}: {:.0f} with the signature (-+++), {:.0f} vacua, {:.0f} without results",
        size(), element_.name, totals.counts["lorentzian"], totals.counts["vacua"], totals.counts["failed"]);
  }

 private:
  static constexpr std::size_t most_reported = 4;

  [[nodiscard]] std::size_t range_size() const override { return 16; }

  [[nodiscard]] std::string domain_error(std::size_t point) const {
    const auto found = element_.domain_error ? element_.domain_error(grid_.values(point)) : std::nullopt;
    return found ? grid_.with_comma_hint(found->message, found->quantity) : "";
  }

  void compute(std::size_t point, const Monitor& /*monitor*/, RangeResult& result) const override {
    const std::vector<double> values = grid_.values(point);
    std::string text = element_.name;
    for (std::size_t i = 0; i < values.size(); ++i)
      text += fmt::format(" {}={}", element_.parameters[i].name, values[i]);

    const std::string refusal = domain_error(point);
    const Findings found = refusal.empty() ? checker_(values) : Findings{};
    const Status status = found.places > 0  ? Status::ok
                          : refusal.empty() ? Status::singular
                                            : Status::invalid;
    std::vector<double> row{static_cast<double>(status)};
    for (const Field<Findings>& field : fields_)
      row.push_back(status == Status::ok ? field.value(found) : kernel::not_measured);
    append_row(result.tables[0], row);

    std::map<std::string, double>& counts = result.totals.counts;
    if (status == Status::ok) {
      text += check_report(element_, found);
      counts["lorentzian"] += found.signature == lorentzian ? 1 : 0;
      counts["vacua"] += found.source == Source::vacuum ? 1 : 0;
    } else {
      text += "\n  " + (refusal.empty() ? "the metric has no finite value outside inner_radius, or that is "
                                          "negative or has none; look for a root "
                                          "or a logarithm of a negative number"
                                        : refusal);
      counts["failed"] += 1;
    }
    if (size() <= most_reported) result.totals.remarks.push_back(text);
  }

  LineElement element_;
  Grid grid_;
  std::vector<Field<Findings>> fields_;
  Checker checker_;
};

}  // namespace
}  // namespace kamscan::check

namespace kamscan {

Command check_command() {
  return {"check",
          "A metric's signature, symmetry, horizon, mass and spin, and whether it solves the field equations",
          {"kamscan check examples/johannsen-psaltis.toml eps=0,0.5", "kamscan check msm a=0.999 b=2.1"},
          only_options(chained(ModelOptions::specs(), engine_options()), {"naked", "threads"}),
          make_task<check::CheckSweep>};
}

}  // namespace kamscan
