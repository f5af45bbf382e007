// The compiled half of compare.py, which prints JSON. Without arguments: for each workload the exact
// positions, and both forms of the equations for the peers that run in Python.
// With `kamscan|odeint WORKLOAD VECTORS TOLERANCE`: that integrator's positions and speed.

#include <fmt/format.h>

#include <boost/algorithm/string/replace.hpp>

#include "equations/codegen/source.hpp"
#include "peers/textbook.hpp"
#include "physics/geodesic/geodesic_model.hpp"
#include "physics/open_model.hpp"
#include "physics/spacetime/geodesic_equations.hpp"
#include "support/workloads.hpp"

namespace kamscan::bench {
namespace {

std::string json_list(const std::vector<std::string>& items) {
  return fmt::format("[{}]", fmt::join(items, ", "));
}

std::string timed_run(const Contender& contender, double tolerance) {
  std::vector<double> positions;
  const double seconds = mean_cpu_seconds([&] { positions = contender(tolerance); });
  return fmt::format(R"({{"speed": {}, "positions": [{}]}})", compared_orbits * compared_crossings / seconds,
                     fmt::join(positions, ", "));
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
  nested.hints.expanded.reset();
  const TextbookMsm textbook;
  const std::vector<double> parameters{Workload::a, workload.b, Workload::energy, workload.momentum};
  const std::vector<double> with_chart = workload.start(*model, 0, 1).parameters;
  std::vector<std::vector<double>> ours;
  std::vector<std::vector<double>> canonical;
  for (int orbit = 0; orbit < compared_orbits; ++orbit) {
    const InitialState::State y =
        model->initial_state(with_chart, workload.start(*model, orbit, compared_orbits).point, {}).state;
    ours.emplace_back(y.begin(), y.begin() + 5);
    canonical.push_back({1 / y[0], 0, 0, y[3]});
  }
  return fmt::format(R"({{"workload": "{}", "vectors": {}, "crossings": {}, "kappa2": {}, "exact": [{}], )"
                     R"( "textbook": {}, "ours": {}}})",
                     workload.name, vectors, compared_crossings,
                     symbolic::Tape(textbook.dynamics.parameters, Exprs{textbook.kappa2})(parameters)[0],
                     fmt::join(exact, ", "), form(textbook.dynamics, vectors, parameters, canonical),
                     form(geodesic_dynamics(nested, {}), vectors, with_chart, ours));
}

}  // namespace
}  // namespace kamscan::bench

int main(int argc, char** argv) {
  using namespace kamscan;  // NOLINT(google-build-using-namespace)
  const std::vector<std::string> words(argv + 1, argv + argc);
  if (words.size() == 4) {
    const auto contender = words[0] == "kamscan" ? bench::kamscan_contender : bench::odeint_contender;
    const Workload& workload = words[1] == narrow_workload.name ? narrow_workload : bumpy_workload;
    fmt::print("{}\n", bench::timed_run(contender(workload, std::stoi(words[2])), std::stod(words[3])));
    return 0;
  }
  std::vector<std::string> cases;
  for (const Workload& workload : {narrow_workload, bumpy_workload}) {
    const std::vector<double> exact = bench::exact_positions(workload);
    for (const int vectors : {0, 1}) cases.push_back(bench::describe(workload, exact, vectors));
  }
  fmt::print("{}\n", bench::json_list(cases));
}
