#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/parse/suggest.hpp"
#include "base/text.hpp"
#include "commands/common/command.hpp"
#include "commands/common/host_task.hpp"
#include "commands/common/orbit_tables.hpp"
#include "commands/potential/potential_tables.hpp"
#include "engine/device/engine.hpp"
#include "io/job/form_choice.hpp"
#include "io/job/grid.hpp"
#include "kamscan/error.hpp"
#include "physics/open_model.hpp"

namespace kamscan {
namespace {

constexpr std::size_t most_positions = 1'000'000;
constexpr std::size_t most_described = 4;

const GeodesicModel& as_spacetime(const Model& model) {
  const auto* geodesics = dynamic_cast<const GeodesicModel*>(&model);
  if (geodesics == nullptr) {
    throw InputError(
        fmt::format("potential is for the geodesics of a metric, and {} is something else; "
                    "`kamscan orbit` draws its trajectories",
                    model.info().name));
  }
  return *geodesics;
}

/// The model's parameters with E and Lz as options, then its forms without a section point.
std::vector<std::vector<QuantitySpec>> potential_forms(const GeodesicModel& model) {
  std::vector<std::vector<QuantitySpec>> forms{model.info().forms[0].quantities};
  forms[0].resize(model.energy_index() + 2);
  forms[0].back().fallback = kernel::not_measured;
  if (!model.spacetime().particle.is_light()) forms[0][model.energy_index()].fallback = kernel::not_measured;
  if (!model.info().forms.back().point_index) forms.push_back(model.info().forms.back().quantities);
  return forms;
}

/// Takes rho or r out of the job: they are not an axis of the grid, but where each curve is sampled.
PotentialRequest take_positions(Job& job, const GeodesicModel& model) {
  std::vector<std::string> names = quantity_names(potential_forms(model));
  std::map<std::string, Column> charts;
  for (const StartForm& form : model.info().forms) charts.emplace(form.section[0].name, form.section[0]);
  for (const auto& [name, column] : charts) names.push_back(name);

  PotentialRequest request{model.info().forms.back().section[0]};
  const auto taken = std::erase_if(job.quantities, [&](const Quantity& quantity) {
    const auto chart = charts.find(match_name(quantity.name, names).value_or(""));
    if (chart != charts.end()) request = {chart->second, quantity.values};
    return chart != charts.end();
  });
  if (taken > 1) throw InputError("the positions are given twice; keep one list, in rho or in r");
  if (request.positions.size() > most_positions) {
    throw InputError(fmt::format("{} has {} values; a potential takes at most {}", request.position.name,
                                 request.positions.size(), most_positions));
  }
  return request;
}

class PotentialSweep final : public HostTask {
 public:
  explicit PotentialSweep(const CommandInput& input) : PotentialSweep(input, input.job) {}
  /// `job` is a copy of the task's, to take the positions out of.
  PotentialSweep(const CommandInput& input, Job job)
      : HostTask(input.options),
        owned_model_(open_model(job)),
        model_(as_spacetime(*owned_model_)),
        limits_(limits_of(input.options)),
        request_(take_positions(job, model_)),
        grid_(job, potential_forms(model_)),
        formulas_(model_) {
    for (const std::string& note : grid_.notes()) input.observer.note(note);
    const bool is_light = model_.spacetime().particle.is_light();
    request_.has_energy = is_light || grid_.form() > 0 || grid_.given(model_.energy_index());
    request_.has_momentum = grid_.form() > 0 || grid_.given(model_.energy_index() + 1);
    if (is_light && !request_.has_momentum) {
      throw InputError(
          "missing Lz: light has no ISCO. Give Lz=1 for the light rings that go with phi, or Lz=-1 for the "
          "others");
    }
    if (!request_.has_momentum &&
        (request_.has_energy || job.quantities.size() < input.job.quantities.size()))
      throw InputError(
          "missing Lz: a potential is for one angular momentum. The ISCO needs only the model's parameters");

    std::size_t valid = 0;
    while (valid < std::min<std::size_t>(grid_.size(), 1'000'000) && !domain_error(valid).empty()) ++valid;
    if (valid == grid_.size()) throw InputError(domain_error(0));
    for (const std::string& name : grid_.layout().order) {
      const auto is_named = [&](const QuantitySpec& spec) { return spec.name == name; };
      inputs_.push_back(std::find_if(grid_.specs().begin(), grid_.specs().end(), is_named) -
                        grid_.specs().begin());
    }
    tables_ = layouts();
    attributes["position"] = request_.position.name;
  }

  [[nodiscard]] std::size_t size() const override { return grid_.size(); }
  [[nodiscard]] GridLayout layout() const override { return grid_.layout(); }
  [[nodiscard]] std::vector<TableLayout> tables() const override { return tables_; }
  [[nodiscard]] std::vector<Quantity> other_inputs() const override {
    return {{request_.position.name, request_.positions}};
  }
  [[nodiscard]] Progress progress(double fraction, double /*crossings*/) const override {
    return {"potentials", fraction};
  }

  [[nodiscard]] std::string summary(RunTotals totals, double /*seconds*/) const override {
    std::vector<std::string> lines = totals.remarks;
    if (!totals.domain_error.empty()) lines.push_back(totals.domain_error);
    if (size() > 1) {
      lines.push_back(
          fmt::format("{} parameter sets, {:.0f} of them without results", size(), totals.counts["failed"]));
    }
    return joined(lines, "\n");
  }

 private:
  /// The curves of one point can have thousands of rows.
  [[nodiscard]] std::size_t range_size() const override { return 4; }

  void compute(std::size_t point, const Monitor& /*monitor*/, RangeResult& result) const override {
    const PotentialReport found = report(point);
    for (std::size_t i = 0; i < tables_.size(); ++i) add_rows(tables_[i], point, found, result.tables[i]);

    RunTotals& totals = result.totals;
    const bool failed = found.description.empty();
    totals.counts["failed"] += failed ? 1 : 0;
    const std::string text = describe(point) + (failed ? "\n" + failure(point, found) : found.description);
    if (size() <= most_described) {
      totals.remarks.push_back(text);
    } else if (failed && totals.domain_error.empty()) {
      totals.domain_error = text;
    }
  }

  [[nodiscard]] std::string domain_error(std::size_t point) const {
    std::vector<double> given = grid_.values(point);
    if (grid_.form() == 0) {
      if (!request_.has_energy) given[model_.energy_index()] = 1;
      given.resize(given.size() + 2, kernel::not_measured);
    }
    const auto found = model_.domain_error(grid_.form() == 0 ? 0 : model_.info().forms.size() - 1, given);
    return found ? grid_.with_comma_hint(found->message, found->quantity) : "";
  }

  [[nodiscard]] PotentialReport report(std::size_t point) const {
    if (!domain_error(point).empty()) return failed_potential_report(Status::invalid);
    std::vector<double> given = grid_.values(point);
    if (grid_.form() > 0) {
      const SectionStart start = model_.interpret(model_.info().forms.size() - 1, given);
      if (start.status == Status::plunged) return failed_potential_report(start.status);
      given = start.parameters;
    }
    const std::size_t own = model_.energy_index();
    const potential::EffectivePotential effective(formulas_, std::span(given).first(own), request_.in_r(),
                                                  limits_);
    return potential_report(request_, effective, given[own], given[own + 1]);
  }

  [[nodiscard]] std::string failure(std::size_t point, const PotentialReport& report) const {
    const auto status = static_cast<Status>(report.rows.at("isco")[0][0]);
    if (status == Status::invalid) return domain_error(point);
    return status == Status::plunged ? "this orbit is inside the separatrix"
                                     : "nothing lies between --inner-margin and --escape-radius";
  }

  [[nodiscard]] std::string describe(std::size_t point) const {
    std::string text = model_.info().name;
    for (const std::size_t input : inputs_)
      text += fmt::format(" {}={}", grid_.specs()[input].name, grid_.values(point)[input]);
    return text;
  }

  /// A list carries its inputs as its first columns.
  [[nodiscard]] std::vector<TableLayout> layouts() const {
    std::vector<Column> leading;
    for (const std::size_t input : inputs_) {
      const QuantitySpec& spec = grid_.specs()[input];
      leading.push_back(spec.column());
    }
    std::vector<TableLayout> tables = potential_layouts(request_);
    for (TableLayout& table : tables) {
      if (table.shape == TableShape::list)
        table.columns.insert(table.columns.begin(), leading.begin(), leading.end());
    }
    return tables;
  }

  void add_rows(const TableLayout& table, std::size_t point, const PotentialReport& report,
                Rows& columns) const {
    const auto found = report.rows.find(table.name);
    if (found == report.rows.end()) return;
    const std::size_t leading = table.shape == TableShape::list ? inputs_.size() : 0;
    for (std::size_t k = 0; k < leading; ++k)
      columns[k].insert(columns[k].end(), found->second.size(), grid_.values(point)[inputs_[k]]);
    for (const std::vector<double>& row : found->second) {
      for (std::size_t k = 0; k < row.size(); ++k) columns[leading + k].push_back(row[k]);
    }
  }

  std::unique_ptr<Model> owned_model_;
  const GeodesicModel& model_;
  Limits limits_;
  PotentialRequest request_;
  Grid grid_;
  potential::Formulas formulas_;
  /// The quantities that lead a row.
  std::vector<std::size_t> inputs_;
  std::vector<TableLayout> tables_;
};

}  // namespace

Command potential_command() {
  return {"potential",
          "Effective potentials, allowed regions, circular orbits, the ISCO and the radial phase portrait",
          {"kamscan potential kerr a=0 Lz=3.7 -o schwarzschild.h5",
           "kamscan potential msm a=0.999 b=0,2.1 E=0.97 Lz=3 rho=0.5:30:600 -o overlay.h5",
           "kamscan potential manko-novikov a=0.9 q=0.95 E=0.95 Lz=3 --table intervals",
           "kamscan potential kerr a=0:0.99:100"},
          only_options(engine_options(), {"threads", "escape-radius", "inner-margin"}),
          make_task<PotentialSweep>};
}

}  // namespace kamscan
