#include "physics/potential/effective_potential.hpp"

#include <algorithm>
#include <cmath>

#include "base/lists.hpp"
#include "equations/symbolic/derivative.hpp"
#include "physics/model/limits.hpp"
#include "physics/spacetime/geodesic_equations.hpp"

namespace kamscan::potential {
namespace {

enum PlaceOutput { place_x, place_clear, place_escape };

/// ee, el, ll and rest of a function that is quadratic in E and Lz.
Exprs coefficients_of(const Expr& function) {
  const Symbols p;
  const Expr by_energy = derivative(function, p.energy);
  const Expr by_momentum = derivative(function, p.momentum);
  return substitute(Exprs{derivative(by_energy, p.energy) / 2, derivative(by_energy, p.momentum) / 2,
                          derivative(by_momentum, p.momentum) / 2, function},
                    {{p.energy, 0}, {p.momentum, 0}});
}

}  // namespace

double Equator::least_energy(double momentum) const {
  const double half_slope = radial.el * momentum;
  const double constant = radial(0, momentum);
  const double root = std::copysign(std::sqrt(half_slope * half_slope - radial.ee * constant), alpha * g);
  return root * half_slope > 0 ? -constant / (root + half_slope) : (root - half_slope) / radial.ee;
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
  meridian_ = {chained(inputs, {p.energy, p.momentum, position, p.v}),
               substitute(Exprs{-parts[0] / (parts[1] * parts[2])}, {{p.u, u}})};

  const Expr unit = 1;
  Exprs outputs = coefficients_of(parts[0]);
  for (const Expr& variable : {p.u, p.v}) {
    Exprs slopes(outputs.begin(), outputs.begin() + 4);
    for (int order = 1; order <= 2; ++order) {
      slopes = symbolic::directional_derivative(slopes, {&variable, 1}, {&unit, 1});
      outputs = chained(outputs, slopes);
    }
  }
  const Exprs place{1 / p.u, spacetime.domain.singular_margin, geodesics.dynamics({}).escape_margin};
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
  const std::vector<double> escape = formulas.chart_.sweep(inputs_, positions)[place_escape];
  positions.resize(std::count_if(escape.begin(), escape.end(), [](double margin) { return margin > 0; }));
  line_ = at(positions);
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
    const auto quadratic = [&] { return Quadratic{next(), next(), next(), next()}; };
    places.push_back({positions[i], quadratic(), quadratic(), quadratic(), quadratic(), quadratic(), next(),
                      next(), next()});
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
