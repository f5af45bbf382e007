#include "commands/inspiral/radiation.hpp"

#include <fmt/format.h>

#include "kamscan/error.hpp"

namespace kamscan::inspiral {
namespace {

std::string object_to_rates(double mass_ratio, double energy_flux) {
  if (mass_ratio < 0 || mass_ratio > 1) {
    return fmt::format("mass_ratio = {} is outside 0 to 1; it is the small mass over the large one",
                       mass_ratio);
  }
  if (energy_flux > 0) {
    return fmt::format(
        "Edot = {0} is a gain of energy. Edot and Ldot are dE/dt and dLz/dt, so for a loss write Edot=-{0}, "
        "and mind the sign of Ldot",
        energy_flux);
  }
  return {};
}

void refuse(Departure& departure, std::string objection) {
  if (objection.empty()) return;
  departure.start.status = Status::invalid;
  departure.objection = std::move(objection);
}

}  // namespace

std::vector<QuantitySpec> radiation_quantities() {
  return {{"mass_ratio", "1", "the small mass over the large one"},
          {"Edot", "1/M", "dE/dt for unit mass ratio", kernel::not_measured},
          {"Ldot", "1", "dLz/dt for unit mass ratio", kernel::not_measured}};
}

Radiation::Radiation(const GeodesicModel& model, const Starts& starts, const Options& options)
    : model_(model),
      starts_(starts),
      ratio_index_(starts.form().quantities.size()),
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
  if (given) return;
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

std::string Radiation::name() const {
  if (by_hand()) return "by hand";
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

Multipoles Radiation::body_of(const Start& start) const {
  const std::size_t own = model_.info().parameter_count;
  const auto read = [&](std::optional<std::size_t> place) {
    if (!place) return 0.0;
    return *place < own ? start.parameters[*place] : start.derived[*place - own];
  };
  return {read(spin_), read(quadrupole_)};
}

std::vector<Departure> Radiation::departures(Range range, bool with_elements,
                                             const Integrator& integrator) const {
  const Engine& engine = integrator.engine();
  std::vector<Departure> departures(range.count);
  std::vector<Start> starts(range.count);
  std::vector<Multipoles> bodies(range.count);
  std::vector<double> ratios(range.count);
  engine.parallel_for(range.count, [&](std::size_t i) {
    Departure& departure = departures[i];
    Start& start = departure.start = starts_.at(range.first + i);
    const std::vector<double> values = starts_.values(range.first + i);
    ratios[i] = values[ratio_index_];
    departure.fluxes = {values[ratio_index_ + 1], values[ratio_index_ + 2]};
    refuse(departure, start.status == Status::invalid ? starts_.objection(range.first + i)
                                                      : object_to_rates(ratios[i], departure.fluxes.energy));
    if (start.status == Status::running) {
      start.status = engine.launch(start).status;
      bodies[i] = body_of(start);
    }
    starts[i] = start;
  });

  const std::vector<Geodesic> geodesics = with_elements || flux_model_
                                              ? measure_elements(model_, starts, bodies, integrator)
                                              : std::vector<Geodesic>(range.count);
  for (std::size_t i = 0; i < range.count; ++i) {
    Departure& departure = departures[i];
    if (departure.start.status != Status::running) continue;
    departure.elements = geodesics[i].elements;
    if (flux_model_ && geodesics[i].fate == Status::ok) {
      std::string objection = flux_objection(*flux_model_, bodies[i], departure.elements);
      if (objection.empty()) departure.fluxes = kludge_fluxes(*flux_model_, bodies[i], departure.elements);
      if (ratios[i] > 0) refuse(departure, std::move(objection));
    } else if (flux_model_ && ratios[i] > 0) {
      departure.start.status = geodesics[i].fate;
      departure.unbound = true;
    }
    if (ratios[i] == 0) continue;
    departure.energy_rate = ratios[i] * departure.fluxes.energy;
    departure.momentum_rate = ratios[i] * departure.fluxes.momentum;
  }
  return departures;
}

}  // namespace kamscan::inspiral
