#include <fmt/format.h>

#include <algorithm>

#include "base/text.hpp"
#include "engine/device/device.hpp"
#include "engine/device/peak_rate.hpp"
#include "engine/kernel/cpu_target.hpp"

namespace kamscan {
namespace {

class CpuDevice : public Device {
 public:
  explicit CpuDevice(int threads) : threads_(threads) {}

  [[nodiscard]] std::string name() const override { return "cpu"; }
  [[nodiscard]] std::string detail() const override {
    return fmt::format("{} of {} {} lanes", counted(threads_, "thread"), target_.lanes, target_.name);
  }

  [[nodiscard]] double speed() const override { return cpu_lane_speed * threads_ * target_.lanes; }
  [[nodiscard]] std::size_t least_load() const override { return std::size_t{4} * threads_ * target_.lanes; }

  [[nodiscard]] std::size_t batch_size(std::size_t bytes_per_orbit) const override {
    // Lanes are kept full even if long sections take more than the usual memory for that.
    constexpr std::size_t usual_bytes = 48 << 20;
    constexpr std::size_t most_bytes = 1 << 30;
    const std::size_t lanes = std::size_t{1} * threads_ * target_.lanes;
    const std::size_t wanted = std::clamp(usual_bytes / bytes_per_orbit, lanes, 256 * lanes);
    return std::clamp<std::size_t>(most_bytes / bytes_per_orbit, 1, wanted);
  }

  double peak_flops() override {
    return peak_rate(threads_ * target_.lanes, [&](int rounds) {
#pragma omp parallel num_threads(threads_)
      target_.keep_lanes_busy(0.5, rounds);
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
    const int lanes = target_.lanes * (batch.kernel().system.variant.single ? 2 : 1);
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
  const kernel::CpuTarget& target_ = cpu_target();
};

}  // namespace

std::unique_ptr<Device> open_cpu(int threads) { return std::make_unique<CpuDevice>(threads); }

}  // namespace kamscan
