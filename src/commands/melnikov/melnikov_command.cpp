#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/lists.hpp"
#include "base/parse/suggest.hpp"
#include "base/rounding.hpp"
#include "base/text.hpp"
#include "commands/common/command.hpp"
#include "commands/common/fields.hpp"
#include "commands/common/host_task.hpp"
#include "engine/device/engine.hpp"
#include "io/job/grid.hpp"
#include "kamscan/error.hpp"
#include "methods/melnikov/melnikov_function.hpp"
#include "physics/geodesic/geodesic_model.hpp"
#include "physics/open_model.hpp"
#include "physics/spacetime/geodesic_equations.hpp"

namespace kamscan::melnikov {
namespace {

enum class MelnikovStatus : std::uint8_t {
  ok,
  vanishes,
  no_homoclinic,
  forbidden,
  not_spherical,
  singular,
  invalid
};

const GeodesicModel& geodesics_of(const Model& model) {
  if (const auto* geodesics = dynamic_cast<const GeodesicModel*>(&model)) return *geodesics;
  throw InputError(fmt::format(
      "melnikov perturbs the geodesics of a spherical metric, and {} is something else; `kamscan periodic "
      "--manifolds` shows whether its manifolds cross",
      model.info().name));
}

std::size_t perturbation_of(const Options& options, const Spacetime& spacetime) {
  std::vector<std::string> names;
  for (const QuantitySpec& parameter : spacetime.parameters) names.push_back(parameter.name);
  if (names.empty())
    throw InputError(spacetime.name + " has no parameter to perturb it with; add one under [parameters]");
  if (!options.has("parameter")) {
    if (names.size() == 1) return 0;
    throw InputError(fmt::format("name the perturbation with --parameter; {} has {}", spacetime.name,
                                 fmt::join(names, ", ")));
  }
  const std::string& given = options.text("parameter");
  if (const std::optional<std::string> name = match_name(given, names))
    return std::ranges::find(names, *name) - names.begin();
  throw InputError(fmt::format("{} has no parameter {}. {}", spacetime.name, in_quotes(given),
                               did_you_mean(given, names)));
}

/// The model's parameters, of which the perturbation is 0 unless it is given, then E and Lz.
std::vector<QuantitySpec> melnikov_quantities(const GeodesicModel& model, std::size_t perturbation) {
  std::vector<QuantitySpec> specs = model.info().forms[0].quantities;
  specs.resize(model.energy_index() + 2);
  specs[perturbation].fallback = 0;
  return specs;
}

/// Hints::expanded has no part in the derivative by a parameter, and only costs time.
Dynamics plain_dynamics(Spacetime spacetime) {
  spacetime.hints.expanded.reset();
  return geodesic_dynamics(spacetime);
}

class MelnikovSweep final : public HostTask {
 public:
  explicit MelnikovSweep(const CommandInput& input)
      : HostTask(input.options),
        owned_model_(open_model(input.job)),
        model_(geodesics_of(*owned_model_)),
        perturbation_(perturbation_of(input.options, model_.spacetime())),
        grid_(input.job, {melnikov_quantities(model_, perturbation_)}),
        samples_(static_cast<std::size_t>(input.options.integer("samples"))),
        dynamics_(plain_dynamics(model_.spacetime())),
        motion_(model_.spacetime(), dynamics_),
        integral_(model_.spacetime(), dynamics_, perturbation_) {
    for (const std::string& note : grid_.notes()) input.observer.note(note);
    attributes["parameter"] = perturbation();
    const Section& section = model_.spacetime().section;
    const Expr x = 1 / Symbols().u;
    position_ = {
        chained(dynamics_.parameters, {Symbols().u}),
        Exprs{section.r_shift ? x + *section.r_shift : sqrt(square(x) - section.kappa2.value_or(0))}};
    position_name_ = !section.r_shift ? "rho" : section.named_x_y ? "x" : "r";
    if (size() > 1) return;
    if (const Outcome only = prepare(0); only.status != MelnikovStatus::ok) throw InputError(only.text);
  }

  [[nodiscard]] std::size_t size() const override { return grid_.size(); }
  [[nodiscard]] GridLayout layout() const override { return grid_.layout(); }
  [[nodiscard]] Progress progress(double fraction, double /*crossings*/) const override {
    return {"parameter sets", fraction};
  }

  [[nodiscard]] std::vector<TableLayout> tables() const override {
    using enum ColumnType;
    const Column phase{"phase", "rad", "polar phase at the apoapsis; 0 on the equator, going up"};
    const Column status{
        "status",
        "",
        "ok, or why the function has no zeros to show",
        label,
        {"ok", "vanishes", "no_homoclinic", "forbidden", "not_spherical", "singular", "invalid"}};
    std::vector<TableLayout> layouts{
        {"function",
         TableShape::series,
         {phase,
          {"melnikov", "",
           "gap in the squared angular momentum between the manifolds, per unit " + perturbation()}},
         samples_},
        {"zeros",
         TableShape::list,
         {{"set", "1", "the point of the grid, counted from 0", integer},
          phase,
          {"slope", "", "of the function there"}}},
        {"orbits",
         TableShape::grid,
         {status,
          {"amplitude", "", "largest absolute value of the function"},
          {"error", "", "estimate of the error of each value"},
          {"zeros", "1", "changes of sign in one turn of the phase", integer},
          {"L_total", "M", "whole angular momentum of the homoclinic orbit"},
          {position_name_ + "_circular", "M", "the unstable circular orbit"},
          {position_name_ + "_apoapsis", "M", "the apoapsis of the homoclinic orbit"}}}};
    for (TableLayout& table : layouts) {
      for (Column& column : table.columns) {
        while (std::ranges::count(grid_.specs(), column.name, &QuantitySpec::name) > 0) column.name += '_';
      }
    }
    return layouts;
  }

  [[nodiscard]] std::string summary(RunTotals totals, double /*seconds*/) const override {
    if (size() <= most_reported) return joined(totals.remarks, "\n");
    std::string text = fmt::format("{} parameter sets of {}, {:.0f} of them with simple zeros", size(),
                                   model_.info().name, totals.counts["with zeros"]);
    return totals.domain_error.empty() ? text
                                       : text + "\nThe first without a function: " + totals.domain_error;
  }

 private:
  static constexpr std::size_t most_reported = 4;

  struct Outcome {
    MelnikovStatus status;
    /// Why it is not ok.
    std::string text = {};
    std::optional<HomoclinicOrbit> orbit = {};
  };

  [[nodiscard]] std::size_t range_size() const override { return 4; }
  [[nodiscard]] const std::string& perturbation() const { return grid_.specs()[perturbation_].name; }

  /// Those of the dynamics. Neither the chart nor what follows it enters the equations of motion.
  [[nodiscard]] std::vector<double> parameters_at(std::size_t point) const {
    std::vector<double> values = grid_.values(point);
    values.resize(dynamics_.parameters.size());
    return values;
  }

  [[nodiscard]] std::string describe(std::size_t point) const {
    std::string text = model_.info().name;
    for (std::size_t i = 0; i < grid_.specs().size(); ++i)
      text += fmt::format(" {}={}", grid_.specs()[i].name, grid_.values(point)[i]);
    return text;
  }

  [[nodiscard]] Outcome prepare(std::size_t point) const {
    using enum MelnikovStatus;
    if (const auto found = model_.domain_error(
            0, chained(grid_.values(point), {kernel::not_measured, kernel::not_measured})))
      return {invalid, grid_.with_comma_hint(found->message, found->quantity)};
    const std::vector<double> parameters = parameters_at(point);
    if (!motion_.is_spherical(parameters)) {
      return {not_spherical,
              fmt::format(
                  "{} is not spherical in its coordinates. Give each parameter its value in Schwarzschild; "
                  "the function is per unit {}, so the perturbation needs no size",
                  describe(point), perturbation())};
    }
    const std::optional<HomoclinicOrbit> orbit = motion_.homoclinic_orbit(parameters);
    if (!orbit) {
      return {no_homoclinic,
              fmt::format("no unstable circular orbit with a bound homoclinic orbit has E = {}; "
                          "Schwarzschild has them for 0.94281 < E < 1",
                          parameters[model_.energy_index()])};
    }
    if (const double momentum = parameters[model_.energy_index() + 1];
        momentum * momentum > orbit->momentum2) {
      return {forbidden,
              fmt::format(
                  "|Lz| = {} exceeds {:.9g}, the whole angular momentum of the homoclinic orbit; lower it",
                  std::abs(momentum), std::sqrt(orbit->momentum2)),
              orbit};
    }
    return {ok, {}, orbit};
  }

  void judge(const MelnikovFunction& function, const std::vector<double>& zeros, Outcome& outcome) const {
    if (!std::isfinite(function.error)) {
      outcome.status = MelnikovStatus::singular;
      outcome.text = fmt::format("the derivative of the metric by {} has no finite value along the orbit",
                                 perturbation());
    } else if (function.amplitude() <= 3 * function.error) {
      outcome.status = MelnikovStatus::vanishes;
      outcome.text = fmt::format(
          "M vanishes within its error of {:.1e}, so the manifolds are not seen to split at first order in "
          "{}",
          function.error, perturbation());
    } else {
      outcome.text =
          fmt::format("M reaches {:.6g} per unit {}, with an error of {:.1e}\n  ",
                      rounded_to(function.amplitude(), function.error), perturbation(), function.error);
      outcome.text +=
          zeros.empty()
              ? "it has no zero"
              : fmt::format("it changes sign at the phases {:.6g}, so the manifolds cross and there is chaos",
                            fmt::join(zeros, ", "));
    }
  }

  void compute(std::size_t point, const Monitor& /*monitor*/, RangeResult& result) const override {
    constexpr double none = kernel::not_measured;
    const std::vector<double> parameters = parameters_at(point);
    Outcome outcome = prepare(point);
    MelnikovFunction function;
    std::vector<double> zeros;
    if (outcome.status == MelnikovStatus::ok && outcome.orbit) {
      function = integral_(parameters, motion_, *outcome.orbit);
      zeros = function.zeros();
      judge(function, zeros, outcome);
    }
    const bool measured = std::isfinite(function.error);
    for (std::size_t i = 0; i < samples_; ++i) {
      const double phase = kernel::two_pi * static_cast<double>(i) / static_cast<double>(samples_ - 1);
      append_row(result.tables[0], {measured ? phase : none, measured ? function(phase) : none});
    }
    for (const double zero : zeros)
      append_row(result.tables[1], {static_cast<double>(point), zero, function.slope(zero)});

    std::vector<double> row{static_cast<double>(outcome.status), none, none, none};
    if (measured) row = {row[0], function.amplitude(), function.error, static_cast<double>(zeros.size())};
    std::string text = describe(point) + "\n  ";
    if (outcome.orbit) {
      const auto position = [&](double u) { return position_(chained(parameters, {u}))[0]; };
      append(row, {std::sqrt(outcome.orbit->momentum2), position(outcome.orbit->circular_u),
                   position(outcome.orbit->apoapsis_u)});
      text += fmt::format("the homoclinic orbit has L = {:.6g}, and goes from {} = {:.6g} out to {:.6g}\n  ",
                          row[4], position_name_, row[5], row[6]);
    }
    row.resize(result.tables[2].size(), none);
    append_row(result.tables[2], row);

    RunTotals& totals = result.totals;
    totals.counts["with zeros"] += zeros.empty() ? 0 : 1;
    if (size() <= most_reported) totals.remarks.push_back(text + outcome.text);
    if (!measured && totals.domain_error.empty()) totals.domain_error = outcome.text;
  }

  std::unique_ptr<Model> owned_model_;
  const GeodesicModel& model_;
  std::size_t perturbation_;
  Grid grid_;
  std::size_t samples_;
  Dynamics dynamics_;
  SphericalMotion motion_;
  MelnikovIntegral integral_;
  /// From the parameters and u: the radial coordinate in which the orbit is described.
  symbolic::Tape position_;
  std::string position_name_;
};

}  // namespace
}  // namespace kamscan::melnikov

namespace kamscan {

Command melnikov_command() {
  using enum OptionType;
  return {
      "melnikov",
      "Melnikov's function of a perturbation of Schwarzschild, whose simple zeros mean chaos",
      {"kamscan melnikov tidal E=0.96 Lz=3 -o melnikov.h5",
       "kamscan melnikov ring ring_radius=50 E=0.95:0.97:5 Lz=3 --parameter ring_mass --table orbits"},
      chained<OptionSpec>({{"parameter", text, "NAME",
                            "the perturbation, which is 0 unless it is given (default: the only parameter)"},
                           {"samples", integer, "N", "phases in the table `function`, from 0 to 2 pi",
                            std::int64_t{181}, 2, 1e6}},
                          only_options(engine_options(), {"threads"})),
      make_task<melnikov::MelnikovSweep>};
}

}  // namespace kamscan
