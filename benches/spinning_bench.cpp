// The spinning particle beside Boost.Odeint's RKF78 on one core, at a median relative error of 1e-9 in r
// after 100 crossings.
#include "engine/device/engine.hpp"
#include "physics/open_model.hpp"
#include "support/race.hpp"
#include "support/spinning_workloads.hpp"

namespace kamscan::bench {
namespace {

/// `quantities` are those of the model's starts, without r and P_r.
void spinning_against_odeint(benchmark::State& state, const char* name,
                             const std::vector<Quantity>& quantities, double lowest_r, double highest_r) {
  Job job{"orbit",
          name,
          quantities,
          {{"device", "cpu"}, {"threads", std::int64_t{1}}, {"max-tau", 1.0}, {"samples", std::int64_t{2}}}};
  job.quantities.push_back({"r", Values::range(lowest_r, highest_r, compared_orbits)});
  const Result launched = run(job);
  const std::unique_ptr<Model> model = open_model(name);

  SpinningStarts peer_starts{
      quantities[0].name == "a" ? quantities[0].values[0] : 0, launched.column("Jz", "orbits")[0], {}};
  std::vector<SectionStart> starts;
  for (std::size_t orbit = 0; orbit < compared_orbits; ++orbit) {
    const auto first = [&](const char* column) { return launched.column(column)[2 * orbit]; };
    peer_starts.states.push_back(
        {first("r"), 0, first("p1"), first("p2"), first("p3"), first("b1"), first("b2"), first("b3")});
    std::vector<double> values;
    for (const QuantitySpec& quantity : model->info().forms[0].quantities)
      values.push_back(launched.column(quantity.name, "orbits")[orbit]);
    starts.push_back(model->interpret(0, values));
  }

  std::erase_if(job.options,
                [](const auto& option) { return option.first != "device" && option.first != "threads"; });
  const Engine engine(*model, Options(job, engine_options()), {});
  const BatchRunner runner(engine, *engine.devices().front(), [](const OrbitCounts&) { return true; });
  std::vector<OrbitRequest> seeds;
  for (const SectionStart& start : starts)
    seeds.push_back({start.parameters, start.point, compared_crossings});
  const Contender ours = [&](double tolerance) {
    const Batch batch = runner.run({}, engine.settings_at(tolerance), seeds);
    std::vector<double> positions;
    for (const Orbit& orbit : batch.orbits) positions.push_back(orbit.point[0]);
    return positions;
  };
  race(state, ours, odeint_contender(peer_starts), exact_positions(peer_starts));
}

BENCHMARK_CAPTURE(spinning_against_odeint, schwarzschild, "spinning-schwarzschild",
                  {{"E", 0.976037}, {"Jz", 3.8}, {"S", 1.4}, {"P_r", 0.0}}, 7, 18)
    ->Iterations(5);
BENCHMARK_CAPTURE(spinning_against_odeint, kerr, "spinning-kerr",
                  {{"a", 0.9},
                   {"E", 0.95},
                   {"Jz", 2.6},
                   {"S", 0.1},
                   {"P_r", 0.0},
                   {"alpha_deg", 60.0},
                   {"beta_deg", 120.0}},
                  5, 12)
    ->Iterations(5);

}  // namespace
}  // namespace kamscan::bench
