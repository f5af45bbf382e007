#include "engine/device/engine.hpp"

#include <fmt/format.h>
#include <omp.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <exception>

#include "base/machine.hpp"
#include "engine/device/device_choice.hpp"
#include "engine/kernel/toolchain.hpp"
#include "kamscan/error.hpp"
#include "physics/model/limits.hpp"

namespace kamscan {
namespace {

constexpr int streams_per_gpu = 2;

Share gpu_share;
int memory_users = 1;

/// Whether kernels can be had for a GPU: they are built in, or nvcc is there, or else they are in the cache.
bool has_gpu_kernels(const Model& model) {
  try {
    find_compiler(BackEnd::cuda);
    return true;
  } catch (const Failure&) {
    try {
      KernelSet(model, BackEnd::cuda).get({.vectors = 1});
      return true;
    } catch (const Failure&) {
      return false;
    }
  }
}

bool is_single(const Options& options) { return options.text_or_empty("arithmetic") == "single"; }

/// The work of an orbit, in the typical crossings by which speeds are given.
double orbit_length(const Options& options) {
  constexpr double long_orbit = 1e4;
  const double crossings =
      options.has("crossings") ? static_cast<double>(options.integer("crossings")) : long_orbit;
  return is_single(options) ? crossings / 2 : crossings;  // its tolerance is wider
}

std::optional<std::size_t> break_even_for(const Model& model, const Options& options, double cpu_speed) {
  // Opening a GPU takes about half a second, and nvcc takes longer over a formula file than a C++ compiler.
  const double start_seconds = model.info().built_in ? 0.5 : 10;
  const bool single = is_single(options);
  return break_even(single ? 2 * cpu_speed : cpu_speed, gpu_specifications(single), orbit_length(options),
                    start_seconds);
}

void suggest_single_precision(const Model& model, const Options& options, Load load,
                              const Observer& observer) {
  if (!options.is_default("arithmetic") || !model.info().offers({.single = true}) || !observer.note) return;
  const std::vector<GpuSpecification> gpus = gpu_specifications();
  if (gpus.empty()) return;
  const GpuSpecification best = std::ranges::max(gpus, {}, &GpuSpecification::speed);
  constexpr double long_seconds = 30;
  if (best.single_to_double < 16 ||
      static_cast<double>(load.orbits) * orbit_length(options) < long_seconds * best.speed)
    return;
  observer.note(
      fmt::format("cuda:{} has {} times as many units for single precision as for double. For a map, try "
                  "--arithmetic single.",
                  best.ordinal, best.single_to_double));
}

}  // namespace

std::vector<OptionSpec> engine_options() {
  using enum OptionType;
  return {
      {"tolerance", real, "X", "relative error of one step", 1e-11, 1e-15, 1e-3},
      {"device", text, "NAME", "auto (the quicker for the job), cpu, cuda, or some GPUs as cuda:0,1",
       std::string("auto")},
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

void share_memory(int processes) { memory_users = processes; }

double own_memory_bytes() { return usable_memory_bytes() / memory_users; }

Engine::Engine(const Model& model, const Options& options, const Observer& observer, Load load)
    : model_(model), threads_(threads_of(options)), limits_(limits_of(options)) {
  settings_ = settings_at(options.real("tolerance"));
  if (options.has("batch-size")) forced_batch_size_ = options.integer("batch-size");
  if (options.has("max-drift")) settings_.max_drift = options.real("max-drift");
  settings_.max_steps = static_cast<double>(options.integer("max-steps"));
  open_devices(options, load, observer);
}

void Engine::add_device(std::unique_ptr<Device> device) {
  description_ += fmt::format("{}{} ({})", devices_.empty() ? "" : ", ", device->name(), device->detail());
  devices_.push_back(std::move(device));
  ++physical_devices_;
}

void Engine::open_gpus(const std::string& choice, bool single, const Observer& observer) {
  std::vector<int> ordinals = chosen_gpus(choice);
  if (gpu_share.count > 1) {
    // Processes that share GPUs may number them differently.
    std::map<int, std::string> uuids;
    for (const GpuSpecification& gpu : gpu_specifications()) uuids[gpu.ordinal] = gpu.uuid;
    std::ranges::stable_sort(ordinals, {}, [&](int ordinal) { return uuids[ordinal]; });
  }
  const auto gpus = static_cast<int>(ordinals.size());
  const int users = streams_per_gpu * ((gpu_share.count + gpus - 1) / gpus);
  std::vector<std::unique_ptr<Device>> later_streams;
  std::vector<std::string> failures;
  for (int i = gpu_share.index % gpus; i < gpus; i += gpu_share.count) {
    try {
      std::vector<std::unique_ptr<Device>> streams(streams_per_gpu);
      for (auto& stream : streams) stream = open_cuda(ordinals[i], users, single);
      add_device(std::move(streams.front()));
      std::move(streams.begin() + 1, streams.end(), std::back_inserter(later_streams));
    } catch (const Failure& failure) {
      failures.emplace_back(failure.what());
    }
  }
  if (devices_.empty()) throw Failure(failures.front());
  std::move(later_streams.begin(), later_streams.end(), std::back_inserter(devices_));
  std::ranges::stable_sort(devices_, std::greater{}, &Device::speed);
  for (const std::string& failure : failures) {
    if (observer.note) observer.note(fmt::format("warning: {}. The other GPUs go on without it.", failure));
  }
}

bool Engine::try_gpus(const Options& options, Load load, const Observer& observer) {
  const auto decline = [&](const std::string& reason) {
    if (observer.note) observer.note("using the CPU: " + reason);
    return false;
  };
  std::optional<std::size_t> fewest = given_break_even(options.text("device"));
  automatic_choice_ = "cpu";
  if (const CudaSupport support = cuda_support(); support.devices == 0) return decline(support.obstacle);
  if (!fewest) fewest = break_even_for(model_, options, open_cpu(threads_)->speed());
  if (!fewest) return decline("it is quicker than the GPUs here");
  if (load.orbits < *fewest) return decline("the job is too small to gain from a GPU");
  if (!has_gpu_kernels(model_))
    return decline("compiling this model for a GPU needs nvcc, which is not on PATH");
  try {
    open_gpus("cuda", is_single(options), observer);
  } catch (const Failure& failure) {
    return decline(failure.what());
  }
  automatic_choice_ = fmt::format("auto:{}", *fewest);
  if (load.in_rounds && *fewest > 1) {
    fewest_on_gpu_ = *fewest;
    small_batch_cpu_ = open_cpu(threads_);
    description_ +=
        fmt::format(", with cpu ({}) for fewer than {} orbits", small_batch_cpu_->detail(), *fewest);
  }
  return true;
}

void Engine::open_devices(const Options& options, Load load, const Observer& observer) {
  const std::string& choice = options.text("device");
  bool on_gpus = choice != "cpu";
  if (choice == "auto" || given_break_even(choice)) {
    on_gpus = try_gpus(options, load, observer);
  } else if (on_gpus) {
    open_gpus(choice, is_single(options), observer);
  }
  if (choice != "cpu") suggest_single_precision(model_, options, load, observer);
  if (on_gpus) {
    gpu_kernels_ = std::make_unique<KernelSet>(model_, BackEnd::cuda, observer);
  } else {
    add_device(open_cpu(threads_));
  }
  if (!on_gpus || small_batch_cpu_)
    cpu_kernels_ = std::make_unique<KernelSet>(model_, BackEnd::cpu, observer);
}

Device& Engine::device_for(const Batch& batch, Device& own) const {
  return batch.size() < fewest_on_gpu_ ? *small_batch_cpu_ : own;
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
  return forced_batch_size_ ? *forced_batch_size_ : device.batch_size(bytes_per_orbit);
}

Batch Engine::batch(Variant variant, const Settings& settings, std::size_t count) const {
  KernelSet& kernels = gpu_kernels_ && count >= fewest_on_gpu_ ? *gpu_kernels_ : *cpu_kernels_;
  return {model_, kernels.get(variant), settings, limits_, count};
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
  engine_.device_for(batch, device_).advance(batch, [&](const OrbitCounts& orbit_counts) {
    return go_on = go_on && heartbeat_(orbit_counts);
  });
  if (!go_on) throw Stopped();
}

Batch BatchRunner::run(Variant variant, const Settings& settings, std::span<const OrbitRequest> seeds) const {
  Batch batch = engine_.batch(variant, settings, seeds.size());
  engine_.parallel_for(seeds.size(), [&](std::size_t i) { batch.place(i, seeds[i]); });
  run(batch);
  return batch;
}

}  // namespace kamscan
