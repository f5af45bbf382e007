#include "physics/potential/effective_potential.hpp"

#include <algorithm>
#include <cmath>

#include "base/lists.hpp"
#include "equations/symbolic/derivative.hpp"
#include "equations/symbolic/surfaces.hpp"
#include "physics/model/limits.hpp"
#include "physics/spacetime/geodesic_equations.hpp"

namespace kamscan::potential {
namespace {

enum PlaceOutput { place_x, place_clear, place_inside };

/// The members of Quadratic, for a function that is quadratic in E and Lz.
Exprs coefficients_of(const Expr& function) {
  const Symbols p;
  const Expr by_energy = derivative(function, p.energy);
  const Expr by_momentum = derivative(function, p.momentum);
  return substitute(Exprs{derivative(by_energy, p.energy) / 2, derivative(by_energy, p.momentum) / 2,
                          derivative(by_momentum, p.momentum) / 2, function, by_energy, by_momentum},
                    {{p.energy, 0}, {p.momentum, 0}});
}

/// The derivative by u or v at fixed E and Lz, of a function in which their symbols stand for e and l.
Expr slope_at_fixed_integrals(const Expr& function, const Expr& variable, const Exprs& from_field) {
  const Symbols p;
  return directional_derivative(
      Exprs{function}, Exprs{variable, p.energy, p.momentum},
      Exprs{1, derivative(from_field[0], variable), derivative(from_field[1], variable)})[0];
}

/// The six Quadratics of Equator, from R without the field.
Exprs radial_potential_and_slopes(const Expr& radial, const Exprs& from_field) {
  const Symbols p;
  const Expr by_u = slope_at_fixed_integrals(radial, p.u, from_field);
  const Expr by_v = slope_at_fixed_integrals(radial, p.v, from_field);
  Expr above = by_v;
  Expr below = by_v;
  if (!kinks_of({by_v}, {p.u, p.v}, {p.u, p.s}).empty()) {
    above = substitute(Exprs{by_v}, {{p.v, 1e-30}})[0];
    below = substitute(Exprs{by_v}, {{p.v, -1e-30}})[0];
  }
  Exprs outputs;
  for (const Expr& function :
       {radial, by_u, slope_at_fixed_integrals(by_u, p.u, from_field), (above + below) / 2,
        slope_at_fixed_integrals(by_v, p.v, from_field), (above - below) / 2})
    append(outputs, coefficients_of(function));
  return outputs;
}

}  // namespace

double Equator::potential(double energy, double momentum) const {
  const Kinetic particle = kinetic(energy, momentum);
  const double value = -radial(particle) / (alpha * g);
  return is_charged && radial.by_energy(particle) * alpha * g < 0 ? std::abs(value) : value;
}

Kinetic Equator::at_rest(double momentum) const {
  const double l = momentum + from_field.l;
  const double half_slope = radial.el * l;
  const double constant = radial({0, l});
  const double root = std::copysign(std::sqrt(half_slope * half_slope - radial.ee * constant), alpha * g);
  return {root * half_slope > 0 ? -constant / (root + half_slope) : (root - half_slope) / radial.ee, l};
}

Formulas::Formulas(const GeodesicModel& geodesics) : model_(geodesics) {
  const Spacetime& spacetime = geodesics.spacetime();
  const Symbols p;
  const Chart chart(spacetime.section);
  Exprs inputs = geodesic_parameters(spacetime);
  inputs.resize(geodesics.energy_index());
  inputs.insert(inputs.end(), {chart.is_r, Limits::inner_margin_symbol(), Limits::escape_radius_symbol()});
  const Expr position = Expr::variable("@position");
  const Expr u = 1 / sqrt(square(position - chart.shift) + chart.kappa2);
  const auto on_equator = [&](const Exprs& formulas) { return substitute(formulas, {{p.u, u}, {p.v, 0}}); };

  std::vector<std::pair<Expr, Expr>> simpler{{p.mass2, spacetime.particle.mass2}};
  if (!spacetime.metric.conformal_factor.is_number())
    simpler.emplace_back(spacetime.metric.conformal_factor, 1);
  const Exprs parts =
      substitute(Exprs{-2 * spacetime.metric.alpha_w -
                           spacetime.metric.alpha * (2 * spacetime.metric.plain_w + square(p.momentum) / p.s),
                       spacetime.metric.alpha, spacetime.metric.g},
                 simpler);
  Expr potential = -parts[0] / (parts[1] * parts[2]);
  if (spacetime.particle.is_charged()) {
    const Expr forwards = unit_step(-derivative(potential, p.energy));
    potential = forwards * potential + (1 - forwards) * abs(potential);
  }
  meridian_ = {chained(inputs, {p.energy, p.momentum, position, p.v}),
               substitute(Exprs{potential}, {{p.u, u}})};

  // Far out, the terms of a magnetic field in R would cancel to the last digit. So they are kept apart.
  const FourPotential field = spacetime.field.value_or(FourPotential{});
  const Exprs from_field{spacetime.particle.charge * field.t, -spacetime.particle.charge * field.phi};
  Exprs outputs =
      chained(radial_potential_and_slopes(spacetime.without_charge(parts[0]), from_field), from_field);
  const Dynamics motion = geodesics.dynamics({});
  const Exprs margins =
      substitute(Exprs{motion.plunge_margin, motion.escape_margin}, {{p.du, 0}, {p.dv, 0}, {p.c, 0}});
  const Expr is_inside = (1 - unit_step(-margins[0])) * (1 - unit_step(-margins[1]));
  const Exprs place{1 / p.u,
                    spacetime.domain.singular_margin * (spacetime.domain.exits.empty() ? 1 : is_inside),
                    is_inside};
  outputs.insert(outputs.end(), {parts[1], parts[2], 1 / derivative(u, position), place[place_clear]});
  equator_ = {chained(inputs, {position}), on_equator(outputs)};
  chart_ = {chained(inputs, {position}), on_equator(place)};
  conformal_factor_ = {chained(inputs, {position, p.integrated_function}),
                       on_equator({spacetime.metric.conformal_factor})};
}

EffectivePotential::EffectivePotential(const Formulas& formulas, Parameters own, bool in_r,
                                       const Limits& limits)
    : formulas_(formulas), inputs_(own.begin(), own.end()) {
  const double chart = in_r ? 1 : 0;
  const Limits scaled = limits_for(formulas.model_, with({1, 0, chart}), limits);
  std::vector<double> positions = formulas.model_.sample_positions(with({1, 0, chart}), scaled);
  inputs_.insert(inputs_.end(), {chart, scaled.inner_margin, scaled.escape_radius});
  const std::vector<double> inside = formulas.chart_.sweep(inputs_, positions)[place_inside];
  const auto first = std::find(inside.begin(), inside.end(), 1);
  const auto last = std::find(inside.rbegin(), inside.rend(), 1).base();
  if (first < last) line_ = at(std::span(positions).subspan(first - inside.begin(), last - first));
  // Where a file's metric fades away far out, as that of a tidal field does, rounding is all that is left of
  // R.
  while (!line_.empty() && std::abs(line_.back().g) < 1e-10 * std::pow(x(line_.back().position), 2))
    line_.pop_back();
}

std::vector<double> EffectivePotential::with(std::initializer_list<double> more) const {
  std::vector<double> all = inputs_;
  all.insert(all.end(), more);
  return all;
}

std::vector<Equator> EffectivePotential::at(std::span<const double> positions) const {
  const std::vector<std::vector<double>> out = formulas_.equator_.sweep(inputs_, positions);
  std::vector<Equator> places;
  for (std::size_t i = 0; i < positions.size(); ++i) {
    std::size_t k = 0;
    const auto next = [&] { return out.back()[i] > 0 ? out[k++][i] : kernel::not_measured; };
    const auto quadratic = [&] { return Quadratic{next(), next(), next(), next(), next(), next()}; };
    places.push_back({positions[i], quadratic(), quadratic(), quadratic(), quadratic(), quadratic(),
                      quadratic(), Kinetic{next(), next()}, next(), next(), next(), particle().is_charged()});
  }
  return places;
}

std::vector<double> EffectivePotential::meridian(double energy, double momentum, double position,
                                                 std::span<const double> cosines) const {
  return std::move(formulas_.meridian_.sweep(with({energy, momentum, position}), cosines)[0]);
}

double EffectivePotential::conformal_factor(double position) const {
  const auto& integrated_function = formulas_.model_.spacetime().metric.integrated_function;
  return formulas_.conformal_factor_(with(
      {position, integrated_function ? integrated_function->on_equator(inputs_, 1 / x(position)) : 0}))[0];
}

bool EffectivePotential::pushes_off_equator() const {
  if (formulas_.model_.spacetime().has_mirror_symmetry) return false;
  return std::ranges::any_of(line_, [](const Equator& place) {
    const Kinetic fast{1, 0.3 * place.position};
    return std::abs(place.by_v(fast)) > 1e-8 * (std::abs(place.by_vv(fast)) + std::abs(place.kink(fast)));
  });
}

double EffectivePotential::x(double position) const { return formulas_.chart_(with({position}))[place_x]; }

bool EffectivePotential::is_clear(double position) const {
  return !line_.empty() && position >= line_.front().position &&
         formulas_.chart_(with({position}))[place_clear] > 0;
}

std::vector<Span> spans_where(const EffectivePotential& effective, const std::vector<Equator>& line,
                              const std::function<bool(const Equator&)>& holds) {
  std::vector<double> positions(line.size());
  std::ranges::transform(line, positions.begin(), &Equator::position);
  return kamscan::spans_where(
      positions, [&](std::size_t i) { return holds(line[i]); },
      [&](double position) { return holds(effective.at(position)); });
}

std::vector<Equator> line_through(const EffectivePotential& effective, std::span<const double> positions) {
  std::vector<Equator> line = effective.at(positions);
  line.insert(line.end(), effective.line().begin(), effective.line().end());
  std::sort(line.begin(), line.end(),
            [](const Equator& a, const Equator& b) { return a.position < b.position; });
  return line;
}

}  // namespace kamscan::potential
