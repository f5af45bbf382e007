// The compiled half of compare.py. Prints JSON: for each workload the exact positions, speed against error
// for kamscan and Boost.Odeint, and both forms of the equations, for the peers that run in Python.

#include <fmt/format.h>

#include <boost/algorithm/string/replace.hpp>

#include "analysis/open_model.hpp"
#include "codegen/source.hpp"
#include "models/geodesic_equations.hpp"
#include "models/geodesic_model.hpp"
#include "peers/textbook.hpp"
#include "support/workloads.hpp"

namespace kamscan::bench {
namespace {

std::string json_list(const std::vector<std::string>& items) {
  return fmt::format("[{}]", fmt::join(items, ", "));
}

std::string curve(const Contender& contender, const std::vector<double>& exact, int repeats) {
  std::vector<std::string> points;
  for (int half_decades = 14; half_decades <= 28; ++half_decades) {
    const double tolerance = std::pow(10, -half_decades / 2.0);
    std::vector<double> positions;
    double seconds = kernel::infinity;
    for (int i = 0; i < repeats; ++i)
      seconds = std::min(seconds, cpu_seconds([&] { positions = contender(tolerance); }));
    points.push_back(fmt::format("[{}, {}]", median_error(positions, exact),
                                 compared_orbits * compared_crossings / seconds));
  }
  return json_list(points);
}

/// The equations as Python statements in c, y and out, with the constants and the starts. Clocks are left
/// out.
std::string form(Dynamics dynamics, int vectors, const std::vector<double>& parameters,
                 const std::vector<std::vector<double>>& starts) {
  dynamics.clock_rates.clear();
  const codegen::System system(dynamics, {vectors});
  Exprs rates;
  for (int copy = 0; copy <= vectors; ++copy) {
    const auto velocities = system.state.begin() + copy * system.shape.variables() + system.shape.pairs;
    const auto forces = system.rates.begin() + copy * system.shape.forces();
    rates.insert(rates.end(), velocities, velocities + system.shape.pairs);
    rates.insert(rates.end(), forces, forces + system.shape.forces());
  }
  std::string code =
      codegen::statements({{"c", system.constants}, {"y", system.state}}, codegen::into_array("out", rates));
  for (const auto& [from, to] : {std::pair("const T ", ""), {";\n", "\\n"}, {"all<T>(", "("}}) {
    boost::algorithm::replace_all(code, from, to);
  }

  std::vector<double> inputs = parameters;
  inputs.insert(inputs.end(), {Limits().inner_margin, Limits().escape_radius});
  std::vector<std::string> states;
  for (const std::vector<double>& start : starts)
    states.push_back(fmt::format("[{}]", fmt::join(start, ", ")));
  return fmt::format(R"({{"code": "{}", "constants": [{}], "starts": {}}})", code,
                     fmt::join(symbolic::Tape(system.parameters, system.constants)(inputs), ", "),
                     json_list(states));
}

std::string describe(const Workload& workload, const std::vector<double>& exact, int vectors) {
  const auto model = open_model("msm");
  // The nested form has fewer products of variables, which are what a Taylor method pays for.
  Spacetime nested = dynamic_cast<const GeodesicModel&>(*model).spacetime();
  nested.expanded.reset();
  const TextbookMsm textbook;
  const std::vector<double> parameters{Workload::a, workload.b, Workload::energy, workload.momentum};
  const std::vector<double> with_chart = workload.start(*model, 0, 1).parameters;
  std::vector<std::vector<double>> ours;
  std::vector<std::vector<double>> canonical;
  for (int orbit = 0; orbit < compared_orbits; ++orbit) {
    const Launch::State y =
        model->launch(with_chart, workload.start(*model, orbit, compared_orbits).point, {}).state;
    ours.emplace_back(y.begin(), y.begin() + 5);
    canonical.push_back({1 / y[0], 0, 0, y[3]});
  }
  return fmt::format(
      R"({{"workload": "{}", "vectors": {}, "crossings": {}, "kappa2": {}, "exact": [{}], "kamscan": {}, )"
      R"("odeint": {}, "textbook": {}, "ours": {}}})",
      workload.name, vectors, compared_crossings,
      symbolic::Tape(textbook.dynamics.parameters, Exprs{textbook.kappa2})(parameters)[0],
      fmt::join(exact, ", "), curve(kamscan_contender(workload, vectors), exact, 5),
      curve(odeint_contender(workload, vectors), exact, 1),
      form(textbook.dynamics, vectors, parameters, canonical),
      form(geodesic_dynamics(nested, {}), vectors, with_chart, ours));
}

}  // namespace
}  // namespace kamscan::bench

int main() {
  std::vector<std::string> cases;
  for (const kamscan::Workload& workload : {kamscan::narrow_workload, kamscan::bumpy_workload}) {
    const std::vector<double> exact = kamscan::bench::exact_positions(workload);
    for (const int vectors : {0, 1}) cases.push_back(kamscan::bench::describe(workload, exact, vectors));
  }
  fmt::print("{}\n", kamscan::bench::json_list(cases));
}
