#include <fmt/format.h>

#include <algorithm>

#include "base/text.hpp"
#include "engine/device/device.hpp"
#include "engine/device/peak_rate.hpp"
#include "kamscan/error.hpp"
#include "kernels/cpu/features.hpp"

namespace kamscan {
namespace {

void require_instructions() {
#if defined(__x86_64__)
  std::string missing;
  const bool* needed = kernel::cpu_target.needs;
#define KAMSCAN_CHECK(name, macro) missing += *needed++ && !__builtin_cpu_supports(name) ? " " name : "";
  KAMSCAN_X86_FEATURES(KAMSCAN_CHECK)
#undef KAMSCAN_CHECK
  if (!missing.empty()) {
    throw Failure(
        fmt::format("this kamscan was built for instructions that this processor lacks:{}. Build it on this "
                    "machine, or for the "
                    "oldest one that will run it, for example with -DKAMSCAN_ARCH=x86-64-v3",
                    missing));
  }
#endif
}

class CpuDevice : public Device {
 public:
  explicit CpuDevice(int threads) : threads_(threads) {}

  [[nodiscard]] std::string name() const override { return "cpu"; }
  [[nodiscard]] std::string detail() const override {
    return fmt::format("{} of {} {} lanes", counted(threads_, "thread"), kernel::cpu_target.lanes,
                       kernel::cpu_target.name);
  }

  [[nodiscard]] std::size_t least_load() const override {
    return std::size_t{4} * threads_ * kernel::cpu_target.lanes;
  }

  [[nodiscard]] std::size_t batch_size(std::size_t bytes_per_orbit) const override {
    // Lanes are kept full even if long sections take more than the usual memory for that.
    constexpr std::size_t usual_bytes = 48 << 20;
    constexpr std::size_t most_bytes = 1 << 30;
    const std::size_t lanes = std::size_t{1} * threads_ * kernel::cpu_target.lanes;
    const std::size_t wanted = std::clamp(usual_bytes / bytes_per_orbit, lanes, 256 * lanes);
    return std::clamp<std::size_t>(most_bytes / bytes_per_orbit, 1, wanted);
  }

  double peak_flops() override {
    return peak_rate(threads_ * kernel::cpu_target.lanes, [&](int rounds) {
#pragma omp parallel num_threads(threads_)
      kernel::keep_lanes_busy(0.5, rounds);
    });
  }

  bool advance(Batch& batch, const Heartbeat& heartbeat) override {
    std::vector<std::uint32_t> queue = batch.running(0, batch.size());
    for (;;) {
      const auto taken = static_cast<std::ptrdiff_t>(run_slice(batch, queue));
      // Those that have waited go first, so that all advance together and the batch has no long tail.
      std::rotate(queue.begin(), queue.begin() + taken, queue.end());
      std::erase_if(queue,
                    [&](std::uint32_t index) { return batch.orbits[index].status != Status::running; });
      batch.orbit_counts = batch.count_orbits();
      const bool go_on = heartbeat(batch.orbit_counts);
      if (queue.empty() || !go_on) return queue.empty();
    }
  }

 private:
  /// Returns how many orbits of the queue had their turn.
  std::size_t run_slice(Batch& batch, const std::vector<std::uint32_t>& queue) const {
    if (queue.empty()) return 0;
    const kernel::Work work{batch.orbits.data(),
                            batch.values.data(),
                            batch.kept.data(),
                            queue.data(),
                            static_cast<std::uint32_t>(queue.size()),
                            batch.settings};
    const auto length = std::chrono::microseconds(10'000 + 10 * std::min<std::size_t>(batch.size(), 10'000));
    kernel::Slice slice{.end = std::chrono::steady_clock::now() + length};
    const int lanes = kernel::cpu_target.lanes;
    const int threads = static_cast<int>(std::min<std::size_t>(threads_, (queue.size() + lanes - 1) / lanes));
    const kernel::CpuEntry entry = batch.kernel().cpu;
#pragma omp parallel num_threads(threads)
    {
      const Effort effort = entry(work, slice);
#pragma omp critical
      batch.effort += effort;
    }
    return std::min<std::size_t>(slice.taken, queue.size());
  }

  int threads_;
};

}  // namespace

std::unique_ptr<Device> open_cpu(int threads) {
  require_instructions();
  return std::make_unique<CpuDevice>(threads);
}

}  // namespace kamscan
