// What radiation reaction adds to a crossing. Both kinds of orbit run in turn in each iteration, on one core,
// and `cost_ratio` is the inspiral's processor time for a crossing over the geodesic's.
#include <benchmark/benchmark.h>

#include "methods/inspiral/elements.hpp"
#include "physics/open_model.hpp"
#include "physics/radiation/quadrupole_force.hpp"
#include "support/equal_accuracy.hpp"

namespace {

using namespace kamscan;  // NOLINT(google-build-using-namespace)

void inspiral_crossing(benchmark::State& state, const char* name, const std::vector<double>& geodesic,
                       double rho, Variant law = inspiral::radiating) {
  const std::unique_ptr<Model> model = open_model(name);
  const Job job{"", name, {}, {{"device", std::string("cpu")}, {"threads", std::int64_t{1}}}};
  const Engine engine(*model, Options(job, engine_options()), {});
  const BatchRunner runner(engine, *engine.devices().front(), [](const OrbitCounts&) { return true; });
  const std::vector<double> running = law.quadrupole
                                          ? inspiral::quadrupole_parameters(geodesic, 1e-5)
                                          : inspiral::constant_flux_parameters(geodesic, -1e-10, -3e-9);

  struct Total {
    double seconds = 0;
    double crossings = 0;
  };
  const auto follow = [&](Variant variant, Parameters parameters, Total& total) {
    std::vector<OrbitRequest> seeds(32);
    for (std::size_t i = 0; i < seeds.size(); ++i)
      seeds[i] = {parameters, {rho + 0.01 * static_cast<double>(i), 0}, 1000};
    total.seconds += bench::cpu_seconds(
        [&] { total.crossings += runner.run(variant, engine.settings(), seeds).orbit_counts.crossings; });
  };
  benchmark::DoNotOptimize(&engine.kernel({}));
  benchmark::DoNotOptimize(&engine.kernel(law));
  Total free;
  Total radiating;
  for ([[maybe_unused]] auto iteration : state) {
    follow({}, geodesic, free);
    follow(law, running, radiating);
  }
  state.counters["geodesic_crossings/s"] = free.crossings / free.seconds;
  state.counters["inspiral_crossings/s"] = radiating.crossings / radiating.seconds;
  state.counters["cost_ratio"] = (free.crossings / free.seconds) / (radiating.crossings / radiating.seconds);
}

// The parameters are the model's, then E, Lz, and 0 for a start in rho.
BENCHMARK_CAPTURE(inspiral_crossing, msm_six_sevenths, "msm", {0.999, 2.1, 0.97, 3, 0}, 9)->Iterations(10);
BENCHMARK_CAPTURE(inspiral_crossing, msm_one_third, "msm", {0.999, -4e-4, 0.97, 2, 0}, 2.73)->Iterations(10);
BENCHMARK_CAPTURE(inspiral_crossing, kerr, "kerr", {0.9, 0.95, 3, 0}, 7)->Iterations(10);
BENCHMARK_CAPTURE(inspiral_crossing, msm_quadrupole, "msm", {0.999, 2.1, 0.97, 3, 0}, 9,
                  inspiral::quadrupole_variant)
    ->Iterations(10);
BENCHMARK_CAPTURE(inspiral_crossing, kerr_quadrupole, "kerr", {0.9, 0.95, 3, 0}, 7,
                  inspiral::quadrupole_variant)
    ->Iterations(10);

}  // namespace
