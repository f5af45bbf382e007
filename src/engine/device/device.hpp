#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "engine/device/batch.hpp"

namespace kamscan {

/// Called between launches with the batch's totals. Returning false makes the device hand the batch back.
using Heartbeat = std::function<bool(const OrbitCounts&)>;

// Speeds are estimates from the hardware's specification, in crossings a second of a typical orbit. They
// decide where work goes, and are never timings, so that the same job makes the same choices again.
constexpr double cpu_lane_speed = 28'000;

/// Something that advances one batch at a time: all CPU threads together, or one stream of a GPU.
class Device {
 public:
  Device() = default;
  Device(const Device&) = delete;
  Device& operator=(const Device&) = delete;
  virtual ~Device() = default;

  /// As --device takes it, and what it is.
  [[nodiscard]] virtual std::string name() const = 0;
  [[nodiscard]] virtual std::string detail() const = 0;
  /// When it is full. The streams of a GPU each give that of the whole.
  [[nodiscard]] virtual double speed() const = 0;
  /// The fewest orbits that keep it busy.
  [[nodiscard]] virtual std::size_t least_load() const = 0;
  /// How many orbits of this size a batch should have.
  [[nodiscard]] virtual std::size_t batch_size(std::size_t bytes_per_orbit) const = 0;
  /// Measures the most double-precision operations that it can do in a second.
  virtual double peak_flops() = 0;
  /// Runs the batch until its orbits have ended, and returns true, or until the heartbeat says stop. Either
  /// way the batch can be stored or advanced again. If it throws Failure, the batch is not to be used.
  virtual bool advance(Batch& batch, const Heartbeat& heartbeat) = 0;
};

/// Throws Failure if this processor lacks instructions that the kernels use.
std::unique_ptr<Device> open_cpu(int threads);

struct CudaSupport {
  int devices = 0;
  /// Why there are none, and what to do about it.
  std::string obstacle;
  /// The versions of CUDA, as 13000 for 13.0; 0 if there is none.
  int driver = 0;
  int runtime = 0;
};
CudaSupport cuda_support();

/// What is known of a GPU without the wait for opening it.
struct GpuSpecification {
  int ordinal = 0;
  /// Unlike the ordinal, the same in every process.
  std::string uuid;
  /// When it is full, and with a single orbit.
  double speed = 0;
  double orbit_speed = 0;
  double hertz = 0;
  /// How many units for single precision it has for each that does double.
  int single_to_double = 1;
};
/// The visible GPUs that answer, with their speeds in double precision or in single.
std::vector<GpuSpecification> gpu_specifications(bool single = false);

/// One of the `streams` that share a GPU, so that one's copies and host work overlap another's launches.
/// Throws Failure if the GPU cannot run this build's kernels. `single` only decides its speed.
std::unique_ptr<Device> open_cuda(int ordinal, int streams, bool single = false);

}  // namespace kamscan
