// What it costs to set up an orbit that has its own E and Lz: its start, its well, and the search for its
// centre. `host_us` is the part that stays on the host beside a GPU, and `in_crossings` is the whole, in
// crossings of such an orbit on one core.
#include <benchmark/benchmark.h>

#include <ctime>

#include "methods/section/centres.hpp"
#include "physics/open_model.hpp"

namespace {

using namespace kamscan;  // NOLINT(google-build-using-namespace)

double processor_seconds() { return static_cast<double>(std::clock()) / CLOCKS_PER_SEC; }

/// Another device, and the time that it has taken.
class TimedDevice final : public Device {
 public:
  explicit TimedDevice(Device& device) : device_(device) {}
  [[nodiscard]] std::string name() const override { return device_.name(); }
  [[nodiscard]] std::string detail() const override { return device_.detail(); }
  [[nodiscard]] double speed() const override { return device_.speed(); }
  [[nodiscard]] std::size_t least_load() const override { return device_.least_load(); }
  [[nodiscard]] std::size_t batch_size(std::size_t bytes) const override { return device_.batch_size(bytes); }
  double peak_flops() override { return device_.peak_flops(); }
  bool advance(Batch& batch, const Heartbeat& heartbeat) override {
    seconds -= processor_seconds();
    const bool ended = device_.advance(batch, heartbeat);
    seconds += processor_seconds();
    return ended;
  }

  double seconds = 0;

 private:
  Device& device_;
};

/// The values of a start at a place in the unit square.
using Square = std::vector<double> (*)(double, double);

void orbit_setup(benchmark::State& state, const char* name, std::size_t form, Square values_at) {
  const std::unique_ptr<Model> model = open_model(name);
  const Job job{"", name, {}, {{"device", std::string("cpu")}, {"threads", std::int64_t{1}}}};
  const Engine engine(*model, Options(job, engine_options()), {});
  TimedDevice device(*engine.devices().front());
  const BatchRunner runner(engine, device, [](const OrbitCounts&) { return true; });
  constexpr Variant variant{.vectors = 1};
  constexpr std::size_t side = 48;

  Batch batch = engine.batch(variant, engine.settings(), side * side);
  double seconds = -processor_seconds();
  for ([[maybe_unused]] auto iteration : state) {
    std::vector<SectionStart> starts;
    for (std::size_t i = 0; i < batch.size(); ++i) {
      const std::size_t row = i / side;
      SectionStart& start = starts.emplace_back(model->interpret(
          form, values_at(static_cast<double>(row) / side, static_cast<double>(i % side) / side)));
      batch.place(i, {start.parameters, start.point, 20});
      start.status = batch.orbits[i].status;
    }
    const std::vector<std::optional<Point>> centres = centres_of(starts, variant, runner);
    for (std::size_t i = 0; i < batch.size(); ++i) {
      if (centres[i]) batch.set_centre(i, starts[i].parameters, *centres[i]);
    }
  }
  seconds += processor_seconds();
  const auto orbits = static_cast<double>(state.iterations()) * side * side;
  state.counters["host_us"] = 1e6 * (seconds - device.seconds) / orbits;
  state.counters["whole_us"] = 1e6 * seconds / orbits;
  state.counters["with_centre"] =
      static_cast<double>(std::ranges::count_if(batch.centres, &std::optional<Point>::has_value)) / side /
      side;
  device.seconds = 0;
  runner.run(batch);
  state.counters["in_crossings"] = seconds / orbits * batch.orbit_counts.crossings / device.seconds;
}

std::vector<double> kerr_by_p_and_e(double p, double e) { return {0.9, 7 + 5 * p, 0.1 + 0.5 * e, 0.7}; }
std::vector<double> msm_by_constants(double energy, double momentum) {
  return {0.999, 2.1, 0.96 + 0.015 * energy, 2.7 + 0.4 * momentum, 11, 0};
}
std::vector<double> msm_by_metric(double b, double momentum) {
  return {0.999, 1.9 + 0.2 * b, 0.97, 2.7 + 0.4 * momentum, 11, 0};
}

BENCHMARK_CAPTURE(orbit_setup, kerr_p_e, "kerr", 2, kerr_by_p_and_e)->Iterations(2);
BENCHMARK_CAPTURE(orbit_setup, msm_E_Lz, "msm", 0, msm_by_constants)->Iterations(2);
BENCHMARK_CAPTURE(orbit_setup, msm_b_Lz, "msm", 0, msm_by_metric)->Iterations(2);

}  // namespace
