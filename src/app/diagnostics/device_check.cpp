#include "app/diagnostics/device_check.hpp"

#include <algorithm>
#include <cmath>

#include "base/text.hpp"
#include "kamscan/run.hpp"
#include "methods/section/single_precision.hpp"
#include "physics/open_model.hpp"

namespace kamscan {
namespace {

constexpr const char* henon_heiles = R"(kind = "hamiltonian"
coordinates = ["x", "y"]
momenta = ["px", "py"]
hamiltonian = "(px^2 + py^2 + x^2 + y^2) / 2 + x^2*y - y^3/3"
[section]
variable = "x"
level = 0
direction = "up"
)";

Job example_scan(const std::string& model, const std::string& example, const std::string& device) {
  Job job{"scan",
          model,
          {},
          {{"device", device}, {"crossings", std::int64_t{10}}, {"tolerance", 1e-13}, {"sections", true}}};
  for (const std::string& word : words_of(example)) {
    const std::string name = word.substr(0, word.find('='));
    job.quantities.push_back({name, Values::parse(word.substr(name.size() + 1), name)});
  }
  return job;
}

/// When the job is run once more with this option.
double difference_with(Job job, const std::string& option, const OptionValue& value) {
  const Result found = run(job);
  job.options[option] = value;
  const Result expected = run(job);
  double worst = 0;
  for (std::size_t table = 0; table < expected.tables.size(); ++table) {
    for (std::size_t column = 0; column < expected.tables[table].rows.size(); ++column) {
      // A deviation vector is measured a little off the section, at a distance that rounding decides.
      const std::string& name = expected.tables[table].layout.columns[column].name;
      const double leeway = name == "log_growth" || name == "fli" || name == "megno" ? 1e4 : 1;
      const std::vector<double>& ours = expected.tables[table].rows[column];
      const std::vector<double>& theirs = found.tables[table].rows[column];
      for (std::size_t row = 0; row < ours.size(); ++row) {
        if (std::isnan(ours[row]) != std::isnan(theirs[row])) return kernel::infinity;
        worst = kernel::larger(std::abs(ours[row] - theirs[row]) / (1 + std::abs(ours[row])) / leeway, worst);
      }
    }
  }
  return worst;
}

Batch kerr_orbits(const Model& kerr, const Engine& engine, Variant variant, const Settings& settings) {
  std::vector<SectionStart> starts;
  for (const double radius : {6, 7, 8, 9})
    starts.push_back(kerr.interpret(1, std::array{0.9, 0.95, 3.0, radius, 0.0}));
  std::vector<OrbitRequest> requests;
  requests.reserve(starts.size());
  for (const SectionStart& start : starts) requests.push_back({start.parameters, start.point, 10});
  return BatchRunner(engine, *engine.devices().front(), [](const OrbitCounts& /*counts*/) { return true; })
      .run(variant, settings, requests);
}

}  // namespace

double difference_from_cpu(const ModelInfo& model, const std::string& device) {
  return difference_with(example_scan(model.name, model.example, device), "device", std::string("cpu"));
}

double formula_difference_from_cpu(const std::string& device) {
  Job job = example_scan("henon-heiles.toml", "E=0.08 y=-0.1:0.2:4", device);
  job.formula = henon_heiles;
  job.options["centre"] = std::string("0.25");
  return difference_with(job, "device", std::string("cpu"));
}

double difference_between_streams(const ModelInfo& model, const std::string& device) {
  return difference_with(example_scan(model.name, model.example, device), "batch-size", std::int64_t{1});
}

double single_difference_from_cpu(const std::string& device) {
  const std::unique_ptr<Model> kerr = open_model("kerr");
  const auto engine_on = [&](const std::string& name) {
    return Engine(*kerr, Options(Job{"", "", {}, {{"device", name}}}, engine_options()), {});
  };
  const Engine cpu = engine_on("cpu");
  const Engine other = engine_on(device);
  const Batch expected = kerr_orbits(*kerr, cpu, {.vectors = 1}, cpu.settings());
  const Batch found =
      kerr_orbits(*kerr, other, {.vectors = 1, .single = true},
                  single_precision::settings_at(single_precision::usual_tolerance, other.settings()));
  double worst = 0;
  for (std::size_t i = 0; i < expected.size(); ++i) {
    const Orbit& ours = expected.orbits[i];
    const Orbit& theirs = found.orbits[i];
    const double difference =
        std::abs(theirs.point[0] / ours.point[0] - 1) + std::abs(theirs.tau / ours.tau - 1);
    if (theirs.status != Status::ok || std::isnan(difference)) return kernel::infinity;
    worst = std::max(worst, difference);
  }
  return worst;
}

}  // namespace kamscan
