#pragma once

#include <functional>
#include <limits>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "engine/device/device.hpp"
#include "io/job/options.hpp"
#include "kamscan/run.hpp"

namespace kamscan {

/// The options that Engine reads, for every command that integrates.
std::vector<OptionSpec> engine_options();

Limits limits_of(const Options& options);

/// The threads that OMP_NUM_THREADS and the affinity mask allow.
int default_threads();

/// --threads, or the default.
int threads_of(const Options& options);

/// One of `count` processes that have the same processors or GPUs within reach.
struct Share {
  int index = 0;
  int count = 1;
};

/// From here on, engines take only this process's share of the GPUs that a job chooses.
void share_gpus(Share share);

/// From here on, this process is one of so many under the same limit on memory.
void share_memory(int processes);
double own_memory_bytes();

/// What `--device auto` knows of a job.
struct Load {
  /// How many orbits can run side by side.
  std::size_t orbits = std::numeric_limits<std::size_t>::max();
  /// Whether they run in rounds of very different sizes, each of which goes to the device that suits it.
  bool in_rounds = false;
};

/// A model on the devices that a job's options choose, with their tolerance and limits.
class Engine {
 public:
  Engine(const Model& model, const Options& options, const Observer& observer, Load load = {});

  [[nodiscard]] const Model& model() const { return model_; }
  /// As the options give them; see limits_for.
  [[nodiscard]] const Limits& limits() const { return limits_; }
  [[nodiscard]] const Settings& settings() const { return settings_; }
  /// The settings as they would be by default at another tolerance.
  [[nodiscard]] Settings settings_at(double tolerance) const;
  /// The settings at another tolerance, with the landing tight enough for monodromy matrices.
  [[nodiscard]] Settings exact_settings(double tolerance = 1e-13) const;
  /// The fastest first.
  [[nodiscard]] const std::vector<std::unique_ptr<Device>>& devices() const { return devices_; }
  /// The same, with the streams of a GPU counted as one.
  [[nodiscard]] std::size_t physical_devices() const { return physical_devices_; }
  /// Such as "cpu (2 threads of 4 AVX2 lanes)".
  [[nodiscard]] const std::string& description() const { return description_; }
  /// A value of --device that repeats what `auto` has chosen, on any machine; empty if the job names its
  /// device.
  [[nodiscard]] const std::string& automatic_choice() const { return automatic_choice_; }
  /// Whether small batches go to the CPU, and large ones to a GPU.
  [[nodiscard]] bool mixes_devices() const { return small_batch_cpu_ != nullptr; }
  /// Where a thread that has the device `own` runs this batch.
  [[nodiscard]] Device& device_for(const Batch& batch, Device& own) const;
  [[nodiscard]] std::optional<std::size_t> forced_batch_size() const { return forced_batch_size_; }
  /// Orbits in a batch on this device: --batch-size, or else the device's choice.
  [[nodiscard]] std::size_t batch_size(const Device& device, std::size_t bytes_per_orbit) const;

  [[nodiscard]] const Kernel& kernel(Variant variant) const {
    return (cpu_kernels_ ? cpu_kernels_ : gpu_kernels_)->get(variant);
  }
  [[nodiscard]] Batch batch(Variant variant, const Settings& settings, std::size_t count) const;
  [[nodiscard]] InitialState initial_state(const SectionStart& start) const;
  /// Host work for 0 <= i < count on the job's threads. The first exception is passed on.
  void parallel_for(std::size_t count, const std::function<void(std::size_t)>& body) const;

 private:
  void open_devices(const Options& options, Load load, const Observer& observer);
  /// Opens the GPUs if they suit the job and work.
  bool try_gpus(const Options& options, Load load, const Observer& observer);
  void open_gpus(const std::string& choice, bool single, const Observer& observer);
  void add_device(std::unique_ptr<Device> device);

  const Model& model_;
  int threads_;
  std::optional<std::size_t> forced_batch_size_;
  Limits limits_;
  Settings settings_;
  std::vector<std::unique_ptr<Device>> devices_;
  std::size_t physical_devices_ = 0;
  std::string description_;
  std::string automatic_choice_;
  std::unique_ptr<Device> small_batch_cpu_;
  std::size_t fewest_on_gpu_ = 0;
  std::unique_ptr<KernelSet> cpu_kernels_;
  std::unique_ptr<KernelSet> gpu_kernels_;
};

/// One device of an engine, for one thread that runs ensembles to their end.
class BatchRunner {
 public:
  BatchRunner(const Engine& engine, Device& device, Heartbeat heartbeat)
      : engine_(engine), device_(device), heartbeat_(std::move(heartbeat)) {}
  /// On the engine's first device, for the caller's own thread: progress goes straight to the observer.
  BatchRunner(const Engine& engine, const Observer& observer, const std::string& stage);

  [[nodiscard]] const Engine& engine() const { return engine_; }
  /// Both throw Stopped if the heartbeat says so.
  void run(Batch& batch) const;
  [[nodiscard]] Batch run(Variant variant, const Settings& settings,
                          std::span<const OrbitRequest> seeds) const;

 private:
  const Engine& engine_;
  Device& device_;
  Heartbeat heartbeat_;
};

}  // namespace kamscan
