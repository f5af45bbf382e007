#include <cuda_runtime_api.h>
#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <optional>

#include "base/stopwatch.hpp"
#include "engine/device/cuda/pinned_copier.hpp"
#include "engine/device/device.hpp"
#include "engine/device/peak_rate.hpp"
#include "kamscan/error.hpp"
#include "kernels/cuda/peak.hpp"
#include "kernels/cuda/reductions.hpp"

namespace kamscan {
namespace {

/// Short enough for a GPU that also drives a screen, and long beside the work between launches.
constexpr double launch_seconds = 0.05;
constexpr int fewest_launch_steps = 64;

/// Hands out aligned parts of one allocation.
class Carver {
 public:
  explicit Carver(char* memory) : next_(memory) {}
  static constexpr std::size_t alignment = 256;

  template <class T>
  T* take(std::size_t count) {
    T* part = reinterpret_cast<T*>(next_);
    next_ += (count * sizeof(T) + alignment - 1) / alignment * alignment;
    return part;
  }

 private:
  char* next_;
};

class CudaDevice : public Device {
 public:
  CudaDevice(int ordinal, int streams, bool single) : ordinal_(ordinal) {
    cudaGetLastError();  // or a launch would report what went wrong with another GPU
    check(cudaSetDevice(ordinal), "selecting it");
    // By default a thread that waits for the GPU spins, on a core that the set-up of orbits needs.
    check(cudaSetDeviceFlags(cudaDeviceScheduleBlockingSync), "selecting it");
    check(cudaGetDeviceProperties(&properties_, ordinal), "reading its properties");
    for (const GpuSpecification& gpu : gpu_specifications(single))
      speed_ = gpu.ordinal == ordinal ? gpu.speed : speed_;
    // Only a launch tells whether the card and its driver take this build's code.
    check(kernel::launch_peak(1, 1, nullptr), "loading the kernels");
    check(cudaStreamSynchronize(nullptr), "loading the kernels");
    std::size_t free_bytes = 0;
    std::size_t total_bytes = 0;
    check(cudaMemGetInfo(&free_bytes, &total_bytes), "reading its free memory");
    const std::size_t share = free_bytes / 10 * 8 / streams;
    budget_ = share - std::min(share, overhead);
    check(cudaStreamCreateWithFlags(&stream_, cudaStreamNonBlocking), "creating a stream");
    copier_.emplace(stream_);
  }

  // An error here has already been reported by the call that met it first.
  ~CudaDevice() override {
    if (cudaSetDevice(ordinal_) == cudaSuccess && cudaFree(memory_) == cudaSuccess)
      cudaStreamDestroy(stream_);
  }

  [[nodiscard]] std::string name() const override { return fmt::format("cuda:{}", ordinal_); }
  [[nodiscard]] std::string detail() const override {
    return fmt::format("{}, compute capability {}.{}, {} multiprocessors, {:.1f} GB", properties_.name,
                       properties_.major, properties_.minor, properties_.multiProcessorCount,
                       static_cast<double>(properties_.totalGlobalMem) * 1e-9);
  }

  [[nodiscard]] double speed() const override { return speed_; }

  [[nodiscard]] std::size_t least_load() const override {
    return std::size_t{256} * properties_.multiProcessorCount;
  }

  [[nodiscard]] std::size_t batch_size(std::size_t bytes_per_orbit) const override {
    // The host holds each batch too, and allows more than its usual memory only to keep the GPU full.
    constexpr std::size_t usual_bytes = 80 << 20;
    constexpr std::size_t most_bytes = std::size_t{2} << 30;
    const std::size_t wanted = std::clamp(usual_bytes / bytes_per_orbit, least_load() / 2, 16 * least_load());
    return std::clamp<std::size_t>(std::min(budget_, most_bytes) / bytes_per_orbit, 1, wanted);
  }

  double peak_flops() override {
    check(cudaSetDevice(ordinal_), "selecting it");
    const int blocks = 8 * properties_.multiProcessorCount;
    return peak_rate(blocks * kernel::peak_block_size, [&](int rounds) {
      check(kernel::launch_peak(blocks, rounds, stream_), "a launch");
      check(cudaStreamSynchronize(stream_), "a kernel");
    });
  }

  bool advance(Batch& batch, const Heartbeat& heartbeat) override {
    check(cudaSetDevice(ordinal_), "selecting it");
    const std::size_t bytes_per_orbit = Batch::bytes_per_orbit(batch.shape(), batch.settings);
    const std::size_t fits = std::min(budget_ / bytes_per_orbit, batch.size());
    if (fits == 0 && batch.size() > 0) {
      throw Failure(fmt::format(
          "{} has room for {} MB a batch, but one orbit needs {} MB; keep fewer crossings, or use "
          "--device cpu",
          name(), budget_ >> 20U, (bytes_per_orbit >> 20U) + 1));
    }
    reserve(fits * bytes_per_orbit + overhead);
    batch.orbit_counts = {};
    for (std::size_t first = 0; first < batch.size(); first += fits) {
      if (!advance_part(batch, first, std::min(fits, batch.size() - first), heartbeat)) return false;
    }
    return true;
  }

 private:
  static constexpr std::size_t overhead = kernel::Workspace::scratch_bytes + 8 * Carver::alignment;

  void check(int error, const char* doing) const {
    if (error == cudaSuccess) return;
    const char* remedy = "Check it with nvidia-smi, or use --device cpu";
    if (error == cudaErrorNoKernelImageForDevice)
      remedy = "Build kamscan on this machine, with a CUDA toolkit that knows this GPU";
    if (error == cudaErrorUnsupportedPtxVersion) {
      remedy =
          "The driver is older than the toolkit: build kamscan on this machine, or add this GPU to "
          "KAMSCAN_CUDA_CARDS";
    }
    throw Failure(fmt::format("{} failed in {}: {}. {}", name(), doing,
                              cudaGetErrorString(static_cast<cudaError_t>(error)), remedy));
  }

  void reserve(std::size_t bytes) {
    if (bytes <= reserved_) return;
    check(cudaFree(std::exchange(memory_, nullptr)), "freeing memory");
    reserved_ = 0;
    check(cudaMalloc(&memory_, bytes), "allocating memory");
    reserved_ = bytes;
  }

  template <class T>
  void copy(T* to, const T* from, std::size_t count, cudaMemcpyKind kind) {
    copier_->copy(to, from, count * sizeof(T), kind);
  }

  bool advance_part(Batch& batch, std::size_t first, std::size_t count, const Heartbeat& heartbeat) {
    const std::size_t value_size = batch.shape().size();
    const std::vector<std::uint32_t> running = batch.running(first, count);
    Carver carver(static_cast<char*>(memory_));
    const kernel::Workspace workspace{stream_, carver.take<char>(kernel::Workspace::scratch_bytes)};
    auto* effort = carver.take<Effort>(1);
    auto* queue = carver.take<std::uint32_t>(count);
    auto* next_queue = carver.take<std::uint32_t>(count);
    kernel::Work work{carver.take<Orbit>(count),
                      carver.take<double>(count * value_size),
                      carver.take<double>(count * batch.kept_size()),
                      queue,
                      static_cast<std::uint32_t>(running.size()),
                      batch.settings};
    const auto transfer = [&](cudaMemcpyKind kind) {
      const auto move = [&](auto* device, auto* host, std::size_t size) {
        host += first * size;
        kind == cudaMemcpyHostToDevice ? copy(device, host, count * size, kind)
                                       : copy(host, device, count * size, kind);
      };
      move(work.orbits, batch.orbits.data(), 1);
      move(work.values, batch.values.data(), value_size);
      move(work.kept, batch.kept.data(), batch.kept_size());
      check(copier_->wait(), "a copy");
    };
    copy(queue, running.data(), running.size(), cudaMemcpyHostToDevice);
    transfer(cudaMemcpyHostToDevice);

    const OrbitCounts earlier_parts = batch.orbit_counts;
    do {
      if (work.queued > 0) {
        const auto taken = launch(batch, work, effort);
        work.queued = with_thrust([&] { return kernel::compact_queue(work, taken, next_queue, workspace); });
        std::swap(queue, next_queue);
        work.queue = queue;
      }
      batch.orbit_counts =
          earlier_parts + with_thrust([&] { return kernel::count_orbits(work.orbits, count, workspace); });
    } while (heartbeat(batch.orbit_counts) && work.queued > 0);
    transfer(cudaMemcpyDeviceToHost);
    return work.queued == 0;
  }

  /// Returns how many orbits of the queue had their turn.
  std::uint32_t launch(Batch& batch, const kernel::Work& work, Effort* device_effort) {
    const kernel::CudaEntry& entry = batch.kernel().cuda;
    int resident = 0;
    check(entry.warps_per_multiprocessor(&resident), "loading the kernel");
    const int needed = static_cast<int>((work.queued + kernel::warp_size - 1) / kernel::warp_size);
    const int blocks = std::min(needed, std::max(resident, 1) * properties_.multiProcessorCount);
    // A length that was right for another kernel, or for an emptier GPU, could be far too long.
    if (&batch.kernel() != timed_kernel_ || blocks > timed_blocks_) steps_ = fewest_launch_steps;
    timed_kernel_ = &batch.kernel();
    timed_blocks_ = blocks;

    const Stopwatch stopwatch;
    Effort effort;
    check(cudaMemsetAsync(device_effort, 0, sizeof(Effort), stream_), "a launch");
    check(entry.launch(work, blocks, steps_, device_effort, stream_), "a launch");
    copy(&effort, device_effort, 1, cudaMemcpyDeviceToHost);
    check(copier_->wait(), "a kernel");
    const double seconds = stopwatch.seconds();
    const double steps_made = static_cast<double>(effort.slots) / (blocks * kernel::warp_size);
    if (seconds > launch_seconds || 2 * steps_made >= steps_ || blocks == 1) {
      steps_ = static_cast<int>(
          std::clamp<double>(steps_ * std::min(launch_seconds / seconds, 4.0), fewest_launch_steps, 8192));
    }
    batch.effort += effort;
    return static_cast<std::uint32_t>(std::min<std::uint64_t>(effort.taken, work.queued));
  }

  template <class Call>
  std::invoke_result_t<Call> with_thrust(Call call) const {
    try {
      return call();
    } catch (const std::exception& error) {
      throw Failure(fmt::format("{} failed in a reduction: {}. Check it with nvidia-smi, or use --device cpu",
                                name(), error.what()));
    }
  }

  int ordinal_;
  cudaDeviceProp properties_{};
  cudaStream_t stream_ = nullptr;
  std::optional<PinnedCopier> copier_;
  double speed_ = 1;
  std::size_t budget_ = 0;
  void* memory_ = nullptr;
  std::size_t reserved_ = 0;
  int steps_ = fewest_launch_steps;
  const Kernel* timed_kernel_ = nullptr;
  int timed_blocks_ = 0;
};

}  // namespace

std::unique_ptr<Device> open_cuda(int ordinal, int streams, bool single) {
  return std::make_unique<CudaDevice>(ordinal, streams, single);
}

}  // namespace kamscan
