#include "commands/inspiral/radiation.hpp"

#include <fmt/format.h>

#include "kamscan/error.hpp"
#include "physics/open_model.hpp"
#include "physics/radiation/quadrupole_force.hpp"

namespace kamscan::inspiral {
namespace {

std::string check_rates(double mass_ratio, double energy_flux) {
  if (energy_flux > 0) {
    return fmt::format(
        "Edot = {0} is a gain of energy. Edot and Ldot are dE/dt and dLz/dt, so for a loss write Edot=-{0}, "
        "and mind the sign of Ldot",
        energy_flux);
  }
  return mass_ratio_error(mass_ratio);
}

void refuse(InspiralStart& initial, std::string domain_error) {
  if (domain_error.empty()) return;
  initial.start.status = Status::invalid;
  initial.domain_error = std::move(domain_error);
}

}  // namespace

std::unique_ptr<Model> open_radiating_model(const Job& job) {
  std::unique_ptr<Model> model = open_model(job);
  const auto* geodesics = dynamic_cast<const GeodesicModel*>(model.get());
  if (geodesics == nullptr) {
    throw InputError(
        fmt::format("{} lets E and Lz of a geodesic run with time, and {} does not describe geodesics of "
                    "a metric. Use a spacetime such as kerr or msm, or a formula file of the kind metric",
                    job.command, model->info().name));
  }
  if (const std::string obstacle = obstacle_to_inspiral(geodesics->spacetime()); !obstacle.empty())
    throw InputError(fmt::format("{} cannot use {}: {}", job.command, model->info().name, obstacle));
  return model;
}

std::string mass_ratio_error(double mass_ratio) {
  if (mass_ratio >= 0 && mass_ratio <= 1) return {};
  return fmt::format("mass_ratio = {} is outside 0 to 1; it is the small mass over the large one",
                     mass_ratio);
}

std::vector<QuantitySpec> radiation_quantities() {
  return {{"mass_ratio", "1", "the small mass over the large one"},
          {"Edot", "1/M", "dE/dt for unit mass ratio", kernel::not_measured},
          {"Ldot", "1", "dLz/dt for unit mass ratio", kernel::not_measured}};
}

Radiation::Radiation(const GeodesicModel& model, const Starts& starts, const Options& options)
    : model_(model),
      starts_(starts),
      ratio_index_(starts.form().quantities.size()),
      has_force_(options.text_or_empty("flux") == "quadrupole"),
      needs_plunge_(options.flag("to-plunge") && options.is_default("crossings") && !options.has("max-t") &&
                    !options.has("max-tau")),
      spin_(place_of("a")),
      quadrupole_(place_of("delta_Q")) {
  const bool given = starts.grid().given(ratio_index_ + 1);
  if (given != starts.grid().given(ratio_index_ + 2)) {
    throw InputError(
        "give both Edot and Ldot (0 keeps a quantity fixed), or neither, to have them computed on each "
        "geodesic");
  }
  if (given && options.has("flux"))
    throw InputError("--flux computes the fluxes that Edot= and Ldot= give by hand; drop one or the other");
  if (given || has_force_) return;
  if (starts.form().section[0].name == "x") {
    throw InputError(
        "the fluxes need the radius in units of the mass, which x is not. Write the metric in r or rho, or "
        "give Edot= and Ldot= by hand");
  }
  if (!model.info().built_in && !spin_ && !quadrupole_) {
    throw InputError(fmt::format(
        "{} defines neither a nor delta_Q, from which the fluxes are computed. Define them (0 for "
        "Schwarzschild's), or give Edot= and Ldot= by hand",
        model.info().name));
  }
  flux_model_ = options.has("flux") && options.text("flux") == "fit" ? FluxModel::fit : FluxModel::pn2;
}

Variant Radiation::variant() const { return has_force_ ? quadrupole_variant : radiating; }

std::vector<double> Radiation::parameters(const InspiralStart& initial) const {
  if (has_force_) return quadrupole_parameters(initial.start.parameters, initial.mass_ratio);
  return constant_flux_parameters(initial.start.parameters, initial.energy_rate, initial.momentum_rate);
}

std::string Radiation::name() const {
  if (!flux_model_) return has_force_ ? "quadrupole" : "by hand";
  return flux_model_ == FluxModel::fit ? "fit" : "pn2";
}

std::optional<std::size_t> Radiation::place_of(const std::string& quantity) const {
  const std::size_t own = model_.info().parameter_count;
  for (std::size_t i = 0; i < own; ++i) {
    if (starts_.form().quantities[i].name == quantity) return i;
  }
  const std::vector<Column> derived = starts_.derived_columns();
  for (std::size_t i = 0; i < derived.size(); ++i) {
    if (derived[i].name == quantity) return own + i;
  }
  return {};
}

Multipoles Radiation::body_of(const SectionStart& start) const {
  const std::size_t own = model_.info().parameter_count;
  const auto read = [&](std::optional<std::size_t> place) {
    if (!place) return 0.0;
    return *place < own ? start.parameters[*place] : start.derived[*place - own];
  };
  return {read(spin_), read(quadrupole_)};
}

std::vector<InspiralStart> Radiation::inspiral_starts(Range range, bool with_elements,
                                                      const BatchRunner& runner) const {
  const Engine& engine = runner.engine();
  std::vector<InspiralStart> inspiral_starts(range.count);
  std::vector<SectionStart> starts(range.count);
  std::vector<Multipoles> bodies(range.count);
  engine.parallel_for(range.count, [&](std::size_t i) {
    InspiralStart& initial = inspiral_starts[i];
    SectionStart& start = initial.start = starts_.at(range.first + i);
    const std::vector<double> values = starts_.values(range.first + i);
    initial.mass_ratio = values[ratio_index_];
    initial.fluxes = {values[ratio_index_ + 1], values[ratio_index_ + 2]};
    refuse(initial, start.status == Status::invalid ? starts_.domain_error(range.first + i)
                                                    : check_rates(initial.mass_ratio, initial.fluxes.energy));
    if (needs_plunge_ && initial.mass_ratio == 0 && start.status == Status::running)
      refuse(
          initial,
          "at mass_ratio = 0 nothing is radiated, so --to-plunge would not end; add --max-t or --crossings");
    if (start.status == Status::running) {
      start.status = engine.initial_state(start).status;
      bodies[i] = initial.body = body_of(start);
    }
    starts[i] = start;
  });

  const std::vector<Geodesic> geodesics = with_elements || flux_model_
                                              ? measure_elements(model_, starts, bodies, runner)
                                              : std::vector<Geodesic>(range.count);
  for (std::size_t i = 0; i < range.count; ++i) {
    InspiralStart& initial = inspiral_starts[i];
    if (initial.start.status != Status::running) continue;
    initial.elements = geodesics[i].elements;
    if (flux_model_ && geodesics[i].fate == Status::ok) {
      std::string domain_error = flux_domain_error(*flux_model_, bodies[i], initial.elements);
      if (domain_error.empty()) initial.fluxes = kludge_fluxes(*flux_model_, bodies[i], initial.elements);
      if (initial.mass_ratio > 0) refuse(initial, std::move(domain_error));
    } else if (flux_model_ && initial.mass_ratio > 0) {
      initial.start.status = geodesics[i].fate;
      initial.unbound = true;
    }
    if (initial.mass_ratio == 0) continue;
    initial.energy_rate = initial.mass_ratio * initial.fluxes.energy;
    initial.momentum_rate = initial.mass_ratio * initial.fluxes.momentum;
  }
  return inspiral_starts;
}

}  // namespace kamscan::inspiral
