#include <cmath>

#include "equations/symbolic/derivative.hpp"
#include "equations/symbolic/tape.hpp"
#include "physics/open_model.hpp"
#include "physics/spinning/spinning.hpp"
#include "physics/spinning/spinning_equations.hpp"

namespace kamscan::testing {
namespace {

/// The trajectory's columns at the start of a row, and their rates in proper time as "dNAME".
std::map<std::string, double> state_at_start(const ReferenceRow& row) {
  const std::unique_ptr<Model> model = open_model(is_kerr(row) ? "spinning-kerr" : "spinning-schwarzschild");
  std::vector<double> values;
  for (const QuantitySpec& quantity : model->info().forms[0].quantities) values.push_back(row[quantity.name]);
  const SectionStart start = model->interpret(0, values);
  const InitialState initial_state = model->initial_state(start.parameters, start.point, {});
  EXPECT_EQ(initial_state.status, Status::running);

  const Dynamics dynamics = model->dynamics({});
  Exprs inputs = dynamics.parameters;
  inputs.insert(inputs.end(), dynamics.first_order.begin(), dynamics.first_order.end());
  values = start.parameters;
  values.insert(values.end(), initial_state.state.begin(),
                initial_state.state.begin() + std::ssize(dynamics.first_order));
  std::map<std::string, double> state;
  for (const auto& [column, value] : model->trajectory(0, {})) {
    if (column.name == "phi") continue;
    const Expr rate =
        symbolic::directional_derivative(Exprs{value}, dynamics.first_order, dynamics.first_order_rates)[0];
    const std::vector<double> both =
        symbolic::Tape(inputs, Exprs{value, rate / dynamics.clock_rates[0]})(values);
    state[column.name] = both[0];
    state["d" + column.name] = both[1];
  }
  state["dz"] /= state["r"];  // the table's z is cos(theta)
  return state;
}

TEST(SpinEquations, StartsAndRatesMatchTheReference) {
  const std::vector<ReferenceRow> rows = reference("spin_initial_states.csv");
  ASSERT_EQ(rows.size(), 7U);
  for (const ReferenceRow& row : rows) {
    const std::map<std::string, double> state = state_at_start(row);
    for (const char* name : {"P_r", "p1", "p2", "p3", "b1", "b2", "b3", "dr", "dz", "dp1", "dp2", "dp3",
                             "db1", "db2", "db3", "C_Y", "K_R", "P_theta", "P_phi"}) {
      EXPECT_NEAR(state.at(name), row[name], 1e-11) << row.text("id") << ' ' << name;
    }
  }
}

struct CircularOrbit {
  double energy;
  double momentum;
  double frequency;
};

/// Prograde and equatorial. The spin is along the axis, or against it if negative.
CircularOrbit circular_orbit(double a, double spin, double r) {
  const Expr p3 = Expr::variable("p3");
  const spinning::Body body{a, spin, 1 / r, 0, 1, {0, 0, p3}, {0, -sqrt(1 + square(p3)), 0}};
  const spinning::Motion motion(body);
  const symbolic::Tape tape(Exprs{p3}, Exprs{motion.p[0] / derivative(motion.p[0], p3), body.energy(),
                                             body.angular_momentum(), motion.phi / motion.t});
  std::vector<double> at{0.5};
  for (int round = 0; round < 20; ++round) at[0] -= tape(at)[0];
  const std::vector<double> out = tape(at);
  return {out[1], out[2], out[3]};
}

constexpr double small_spin = 1e-4;

TEST(SpinEquations, TheFrequencyOfACircularOrbit) {
  for (const double a : {0.0, 0.9}) {
    const double r = 7;
    const double kepler = 1 / (std::pow(r, 1.5) + a);
    const double ahead = circular_orbit(a, small_spin, r).frequency;
    const double behind = circular_orbit(a, -small_spin, r).frequency;
    EXPECT_NEAR((ahead + behind) / 2, kepler, 1e-10);
    EXPECT_NEAR((ahead - behind) / (2 * small_spin), -1.5 * kepler * kepler * (1 - a / std::sqrt(r)), 1e-10);
  }
}

TEST(SpinEquations, TheInnermostStableCircularOrbit) {
  const auto radius = [](double spin) {
    constexpr double step = 1e-3;
    double r = 6;
    for (int round = 0; round < 5; ++round) {
      const auto energy = [&](double offset) { return circular_orbit(0, spin, r + offset).energy; };
      r -= step / 2 * (energy(step) - energy(-step)) / (energy(step) + energy(-step) - 2 * energy(0));
    }
    return r;
  };
  const double outer = radius(-small_spin);
  const double inner = radius(small_spin);
  const CircularOrbit against = circular_orbit(0, -small_spin, outer);
  const CircularOrbit along = circular_orbit(0, small_spin, inner);
  EXPECT_NEAR((inner - outer) / (2 * small_spin), -2 * std::sqrt(2. / 3), 1e-5);
  EXPECT_NEAR((along.energy - against.energy) / (2 * small_spin), -1 / (36 * std::sqrt(3.)), 1e-8);
  EXPECT_NEAR((along.momentum - against.momentum) / (2 * small_spin), std::sqrt(2.) / 3, 1e-7);
  EXPECT_NEAR((along.frequency - against.frequency) / (2 * small_spin), 1. / 48, 1e-6);
  EXPECT_NEAR((along.energy + against.energy) / 2, std::sqrt(8. / 9), 1e-9);
}

}  // namespace
}  // namespace kamscan::testing
