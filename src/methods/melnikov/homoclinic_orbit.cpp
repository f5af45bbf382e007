#include "methods/melnikov/homoclinic_orbit.hpp"

#include <algorithm>
#include <boost/numeric/odeint/algebra/array_algebra.hpp>
#include <boost/numeric/odeint/stepper/runge_kutta_fehlberg78.hpp>
#include <cmath>

#include "base/lists.hpp"
#include "base/numerics.hpp"
#include "equations/symbolic/derivative.hpp"

namespace kamscan::melnikov {
namespace {

std::vector<double> followed_by(Parameters parameters, const std::vector<double>& more) {
  return chained<double>({parameters.begin(), parameters.end()}, more);
}

}  // namespace

SphericalMotion::SphericalMotion(const Spacetime& spacetime, const Dynamics& dynamics) {
  const Symbols p;
  const auto with = [&](const Expr& formula, std::vector<std::pair<Expr, Expr>> values) {
    values.emplace_back(p.integrated_function, 0);
    return substitute(Exprs{formula}, values)[0];
  };
  inner_ = {dynamics.parameters, Exprs{spacetime.domain.inner_x}};
  const Metric& metric = spacetime.metric;
  const Expr turning =
      with(-2 * spacetime.for_particle(metric.alpha_w / metric.alpha + metric.plain_w), {{p.v, 0}});
  turning_ = {chained(dynamics.parameters, {p.u}), Exprs{turning, derivative(turning, p.u)}};
  const Expr force = with(dynamics.accelerations[0], {{p.v, 0}, {p.du, 0}, {p.dv, 0}});
  radial_ = {chained(dynamics.parameters, {p.c, p.u}), Exprs{force, derivative(force, p.u)}};

  // With velocities of no significance.
  const Expr c = square(p.momentum) + square(1 / p.u);
  const std::vector<std::pair<Expr, Expr>> moving{{p.c, c}, {p.du, 0.31}, {p.dv, 0.73 / p.u}};
  asymmetry_ = {chained(dynamics.parameters, {p.u, p.v}),
                Exprs{with(dynamics.first_order_rates[0], moving),
                      with(dynamics.accelerations[0] - force, moving), with(metric.cross_term, {})}};
}

bool SphericalMotion::is_spherical(Parameters parameters) const {
  const double inner = inner_(parameters)[0];
  for (const double distance : {0.71, 2.3, 13.7, 170.9}) {
    for (const double v : {0.29, -0.77}) {
      const double x = inner + distance * (inner > 0 ? inner : 1);
      for (const auto& [value, rounding] : asymmetry_.precisely(followed_by(parameters, {1 / x, v}))) {
        if (std::abs(value) > 100 * rounding) return false;
      }
    }
  }
  return true;
}

// An orbit is allowed where its squared angular momentum is below that of a turning point. That function has
// a maximum in the well, and the unstable circular orbit is the minimum inside it.
std::optional<HomoclinicOrbit> SphericalMotion::homoclinic_orbit(Parameters parameters) const {
  const double inner = inner_(parameters)[0];
  std::vector<double> places;
  for (int i = 6000; i >= -4000; --i)
    places.push_back(1 / (inner + (inner > 0 ? inner : 1) * std::pow(1.003, i)));
  const std::vector<std::vector<double>> sampled = turning_.sweep(parameters, places);
  const auto at = [&](double u) { return turning_(followed_by(parameters, {u})); };

  for (std::size_t i = 1; i < places.size(); ++i) {
    if (!(sampled[1][i - 1] < 0 && sampled[1][i] >= 0)) continue;
    HomoclinicOrbit orbit;
    orbit.circular_u = last_positive(places[i - 1], places[i], [&](double u) { return -at(u)[1]; });
    orbit.momentum2 = at(orbit.circular_u)[0];
    orbit.rate = std::sqrt(radial_(followed_by(parameters, {orbit.momentum2 / 2, orbit.circular_u}))[1]);
    if (!(orbit.momentum2 > 0 && orbit.rate > 0)) continue;
    for (std::size_t k = i - 1; k-- > 0;) {
      if (!(sampled[0][k] < orbit.momentum2)) continue;
      orbit.apoapsis_u =
          last_positive(places[k + 1], places[k], [&](double u) { return at(u)[0] - orbit.momentum2; });
      return orbit;
    }
  }
  return {};
}

// Errors die away on the way out from the circular orbit, and grow on the way back. So the first half is
// integrated, and the second is its mirror image.
std::vector<std::array<double, 2>> SphericalMotion::path(Parameters parameters, const HomoclinicOrbit& orbit,
                                                         double step) const {
  using State = std::array<double, 2>;
  constexpr std::size_t most_steps = 100'000;
  std::vector<double> inputs = followed_by(parameters, {orbit.momentum2 / 2, 0});
  boost::numeric::odeint::runge_kutta_fehlberg78<State> stepper;
  const auto after = [&](State state, double time) {
    const auto rates = [&](const State& now, State& rate, double /*time*/) {
      inputs.back() = now[0];
      rate = {now[1], radial_(inputs)[0]};
    };
    stepper.do_step(rates, state, 0.0, time);
    return state;
  };

  const double offset = 1e-13 * orbit.circular_u;
  std::vector<State> states{{orbit.circular_u - offset, -orbit.rate * offset}};
  for (State next = after(states.back(), step); next[1] < 0; next = after(next, step)) {
    if (states.size() == most_steps) return {};
    states.push_back(next);
  }
  const double wait = last_positive(0, step, [&](double time) { return -after(states.back(), time)[1]; });
  std::ranges::reverse(states);
  for (State& state : states) {
    state = after(state, wait);
    state[1] = -state[1];
  }
  return states;
}

}  // namespace kamscan::melnikov
