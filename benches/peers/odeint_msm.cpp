#include "support/odeint_section.hpp"
#include "support/workloads.hpp"
#include "textbook_msm.hpp"

namespace kamscan::bench {
namespace {

template <class Real, int Vectors>
std::vector<double> odeint_positions(const Workload& workload, Real tolerance) {
  using Equations = Textbook<Vectors>;
  using State = std::array<Real, 4 + 4 * Vectors>;
  const std::array<Real, 4> parameters{Workload::a, workload.b, Workload::energy, workload.momentum};
  std::array<Real, Equations::constant_count> constants{};
  Equations::constants(parameters.data(), parameters.data(), constants.data());
  const auto rates = [&](const State& y, State& out) {
    Equations::rates(constants.data(), y.data(), out.data());
  };

  std::vector<double> positions;
  for (int orbit = 0; orbit < compared_orbits; ++orbit) {
    const Real rho = workload.rho(orbit, compared_orbits);
    // The vector is so short that it has no say in the steps, as in kamscan.
    State state{};
    state.fill(1e-20);
    std::array<Real, 2> start{};
    Equations::start(parameters.data(), state.data(), start.data());
    const Real kappa2 = start[0];
    state[0] = std::sqrt(rho * rho + kappa2);
    Equations::start(parameters.data(), state.data(), start.data());
    state[1] = state[2] = 0;
    state[3] = std::sqrt(start[1]);
    const Real x = odeint_section(rates, state, 1, compared_crossings, tolerance)[0];
    positions.push_back(static_cast<double>(std::sqrt(x * x - kappa2)));
  }
  return positions;
}

}  // namespace

Contender odeint_contender(const Workload& workload, int vectors) {
  return [=](double tolerance) {
    return vectors == 0 ? odeint_positions<double, 0>(workload, tolerance)
                        : odeint_positions<double, 1>(workload, tolerance);
  };
}

std::vector<double> exact_positions(const Workload& workload) {
  return odeint_positions<long double, 0>(workload, 1e-18L);
}

}  // namespace kamscan::bench
