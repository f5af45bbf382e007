#include "engine/device/engine.hpp"

#include <fmt/format.h>
#include <omp.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <exception>
#include <numeric>

#include "base/parse/number.hpp"
#include "base/text.hpp"
#include "kamscan/error.hpp"
#include "physics/model/limits.hpp"

namespace kamscan {
namespace {

constexpr int streams_per_gpu = 2;

Share gpu_share;

/// The GPUs that "cuda" or "cuda:0,1" names.
std::vector<int> chosen_gpus(const std::string& choice) {
  const auto refuse = [&] {
    return InputError(
        fmt::format("--device {} is not a device; write auto, cpu, cuda, or cuda:0,1 for some GPUs", choice));
  };
  if (choice != "cuda" && !choice.starts_with("cuda:")) throw refuse();
  std::vector<int> ordinals;
  const auto listed =
      choice == "cuda" ? std::vector<std::string_view>() : split(std::string_view(choice).substr(5), ',');
  for (const std::string_view word : listed) {
    const auto ordinal = read_integer(word);
    if (!ordinal || *ordinal < 0 || *ordinal > 1023 ||
        std::count(ordinals.begin(), ordinals.end(), *ordinal) > 0) {
      throw refuse();
    }
    ordinals.push_back(static_cast<int>(*ordinal));
  }
  const CudaSupport support = cuda_support();
  if (support.devices == 0)
    throw Failure(fmt::format("--device {}: {}. Or use --device cpu", choice, support.obstacle));
  for (const int ordinal : ordinals) {
    if (ordinal < support.devices) continue;
    throw InputError(fmt::format("there is no cuda:{}; `kamscan devices` lists the {} that are visible",
                                 ordinal, support.devices));
  }
  if (ordinals.empty()) {
    ordinals.resize(support.devices);
    std::iota(ordinals.begin(), ordinals.end(), 0);
  }
  return ordinals;
}

}  // namespace

std::vector<OptionSpec> engine_options() {
  using enum OptionType;
  return {
      {"tolerance", real, "X", "relative error of one step", 1e-11, 1e-15, 1e-3},
      {"device", text, "NAME", "auto, cpu, cuda, or some GPUs as cuda:0,1", std::string("auto")},
      {"threads", integer, "N", "CPU threads (default: all that this process may use)", {}, 1, 4096},
      {"batch-size", integer, "N", "orbits in a batch (default: what suits the device)", {}, 1, 1e8},
      {"escape-radius", real, "X",
       "an orbit has escaped at this radius; the default grows to hold bound orbits", Limits().escape_radius,
       1e-30, 1e30},
      {"inner-margin", real, "X",
       "an orbit is lost this near a horizon or singularity; the default shrinks with a small mass",
       Limits().inner_margin, 1e-30, 1e3},
      {"max-steps", integer, "N", "most steps between two crossings", std::int64_t{100'000}, 1, 1e15},
      {"max-drift",
       real,
       "X",
       "an orbit is inaccurate beyond this drift (default: the square root of the tolerance)",
       {},
       1e-16},
  };
}

Limits limits_of(const Options& options) {
  return {options.real("inner-margin"), options.real("escape-radius"), options.is_default("inner-margin"),
          options.is_default("escape-radius")};
}

// OpenMP's own default is from the start of the process, and a rank narrows its mask after that.
int default_threads() {
  return std::getenv("OMP_NUM_THREADS") != nullptr ? omp_get_max_threads()
                                                   : std::min(omp_get_max_threads(), omp_get_num_procs());
}

int threads_of(const Options& options) {
  return options.has("threads") ? static_cast<int>(options.integer("threads")) : default_threads();
}

void share_gpus(Share share) { gpu_share = share; }

Engine::Engine(const Model& model, const Options& options, const Observer& observer)
    : model_(model),
      threads_(threads_of(options)),
      forced_batch_size_(options.has("batch-size") ? options.integer("batch-size") : 0),
      limits_(limits_of(options)) {
  settings_ = settings_at(options.real("tolerance"));
  if (options.has("max-drift")) settings_.max_drift = options.real("max-drift");
  settings_.max_steps = static_cast<double>(options.integer("max-steps"));
  open_devices(options.text("device"), observer);
}

void Engine::add_device(std::unique_ptr<Device> device) {
  description_ += fmt::format("{}{} ({})", devices_.empty() ? "" : ", ", device->name(), device->detail());
  devices_.push_back(std::move(device));
  ++physical_devices_;
}

void Engine::open_gpus(const std::string& choice, const Observer& observer) {
  const std::vector<int> ordinals = chosen_gpus(choice);
  const auto gpus = static_cast<int>(ordinals.size());
  const int users = streams_per_gpu * ((gpu_share.count + gpus - 1) / gpus);
  std::vector<std::unique_ptr<Device>> later_streams;
  std::vector<std::string> failures;
  for (int i = gpu_share.index % gpus; i < gpus; i += gpu_share.count) {
    try {
      std::vector<std::unique_ptr<Device>> streams(streams_per_gpu);
      for (auto& stream : streams) stream = open_cuda(ordinals[i], users);
      add_device(std::move(streams.front()));
      std::move(streams.begin() + 1, streams.end(), std::back_inserter(later_streams));
    } catch (const Failure& failure) {
      failures.emplace_back(failure.what());
    }
  }
  if (devices_.empty()) throw Failure(failures.front());
  std::move(later_streams.begin(), later_streams.end(), std::back_inserter(devices_));
  for (const std::string& failure : failures) {
    if (observer.note) observer.note(fmt::format("warning: {}. The other GPUs go on without it.", failure));
  }
}

void Engine::open_devices(const std::string& choice, const Observer& observer) {
  bool on_cpu = choice == "cpu";
  if (choice == "auto") {
    const CudaSupport support = cuda_support();
    on_cpu = support.devices == 0;
    if (on_cpu && observer.note) observer.note("using the CPU: " + support.obstacle);
  }
  if (on_cpu) {
    add_device(open_cpu(threads_));
  } else {
    open_gpus(choice == "auto" ? "cuda" : choice, observer);
  }
  kernels_ = std::make_unique<KernelSet>(model_, on_cpu ? BackEnd::cpu : BackEnd::cuda, observer);
}

Settings Engine::settings_at(double tolerance) const {
  Settings settings = settings_;
  settings.tolerance = tolerance;
  settings.landing = std::min(std::sqrt(tolerance), 1e-4);
  settings.max_drift = std::sqrt(tolerance);
  return settings;
}

Settings Engine::exact_settings(double tolerance) const {
  Settings exact = settings_;
  exact.tolerance = std::min(tolerance, settings_.tolerance);
  exact.landing = 1e-13;
  return exact;
}

std::size_t Engine::batch_size(const Device& device, std::size_t bytes_per_orbit) const {
  return forced_batch_size_ > 0 ? forced_batch_size_ : device.batch_size(bytes_per_orbit);
}

Batch Engine::batch(Variant variant, const Settings& settings, std::size_t count) const {
  return {model_, kernel(variant), settings, limits_, count};
}

InitialState Engine::initial_state(const SectionStart& start) const {
  return model_.initial_state(start.parameters, start.point,
                              limits_for(model_, start.parameters, start.point, limits_));
}

void Engine::parallel_for(std::size_t count, const std::function<void(std::size_t)>& body) const {
  std::exception_ptr first_error;
#pragma omp parallel for schedule(guided) num_threads(threads_) if (count > 16)
  for (std::size_t i = 0; i < count; ++i) {
    try {
      body(i);
    } catch (...) {
#pragma omp critical
      first_error = first_error ? first_error : std::current_exception();
    }
  }
  if (first_error) std::rethrow_exception(first_error);
}

BatchRunner::BatchRunner(const Engine& engine, const Observer& observer, const std::string& stage)
    : BatchRunner(engine, *engine.devices().front(), [&observer, stage](const OrbitCounts& orbit_counts) {
        observer.progress(
            {stage, orbit_counts.progress / std::max(orbit_counts.orbits(), 1.0), orbit_counts.crossings});
        return !observer.should_stop();
      }) {}

void BatchRunner::run(Batch& batch) const {
  bool go_on = true;
  device_.advance(batch,
                  [&](const OrbitCounts& orbit_counts) { return go_on = go_on && heartbeat_(orbit_counts); });
  if (!go_on) throw Stopped();
}

Batch BatchRunner::run(Variant variant, const Settings& settings, std::span<const OrbitRequest> seeds) const {
  Batch batch = engine_.batch(variant, settings, seeds.size());
  engine_.parallel_for(seeds.size(), [&](std::size_t i) { batch.place(i, seeds[i]); });
  run(batch);
  return batch;
}

}  // namespace kamscan
