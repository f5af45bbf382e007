#include "runs/scheduler/load_balancer.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace kamscan {
namespace {

/// Devices that differ by less than this count as equal.
constexpr double clear_speed_ratio = 1.5;

bool same_range(Range a, Range b) { return a.count > 0 && a.first == b.first && a.count == b.count; }

}  // namespace

void LoadBalancer::join(const WorkerMessage& ready) {
  workers_[ready.worker] = {std::max<std::size_t>(ready.least, 1), std::max<std::size_t>(ready.most, 1),
                            ready.device, ready.speed};
  finished_points_.try_emplace(ready.device, 0);
  idle_.push_back(ready.worker);
}

Range LoadBalancer::leave(std::size_t worker) {
  const Range range = workers_[worker].range;
  workers_.erase(worker);
  std::erase(idle_, worker);
  const auto has_it = [&](const auto& other) { return same_range(other.second.range, range); };
  return std::ranges::any_of(workers_, has_it) ? Range{} : range;
}

void LoadBalancer::assign(std::size_t worker, Range range) {
  workers_.at(worker).range = range;
  std::erase(idle_, worker);
}

Range LoadBalancer::finish(std::size_t worker) {
  Worker& finished = workers_.at(worker);
  const Range range = finished.range;
  for (auto& [number, each] : workers_) {
    if (same_range(each.range, range)) each.range = {};
  }
  finished_points_[finished.device] += range.count;
  idle_.push_back(worker);
  return range;
}

std::vector<std::size_t> LoadBalancer::idle_workers() const {
  std::vector<std::size_t> idle = idle_;
  std::ranges::stable_sort(idle, std::greater{},
                           [&](std::size_t worker) { return workers_.at(worker).speed; });
  return idle;
}

bool LoadBalancer::is_needed(std::size_t worker) const { return workers_.at(worker).range.count > 0; }

bool LoadBalancer::any_is_needed() const {
  return std::ranges::any_of(workers_, [](const auto& worker) { return worker.second.range.count > 0; });
}

const LoadBalancer::Worker& LoadBalancer::fastest() const {
  return std::ranges::max_element(workers_, {}, [](const auto& worker) { return worker.second.speed; })
      ->second;
}

double LoadBalancer::share_of_speed(const Worker& worker, double slowest) const {
  if (worker.speed == 0) return 1 / static_cast<double>(devices_);
  std::map<std::size_t, double> speeds;
  for (const auto& [number, each] : workers_) speeds[each.device] = each.speed;
  const std::size_t yet_to_join = devices_ - std::min(devices_, finished_points_.size());
  double total = fastest().speed * static_cast<double>(yet_to_join);
  for (const auto& [device, speed] : speeds) total += speed >= slowest ? speed : 0;
  return worker.speed / total;
}

std::size_t LoadBalancer::range_size(std::size_t worker, std::size_t pending) const {
  const Worker& own = workers_.at(worker);
  if (devices_ == 1) return own.most;
  const double fast = fastest().speed / clear_speed_ratio;
  const double own_part = share_of_speed(own, 0) * static_cast<double>(pending);

  // A job too small to fill all devices is divided among the fast ones.
  const double small_part = std::ceil(share_of_speed(own, fast) * static_cast<double>(points_));
  const std::size_t least = std::min(own.least, static_cast<std::size_t>(small_part));
  // Towards the end the ranges shrink, so that all devices finish together (guided self-scheduling).
  const std::size_t guided = std::max(static_cast<std::size_t>(own_part / 2), least);
  const bool is_fixed = own.least == own.most;
  const std::size_t size = is_fixed ? own.most : std::min(own.most, (guided + least / 2) / least * least);
  if (own.speed >= fast) return size;

  // A slow device takes no more than it does while the others do the rest, nor than the fastest could repeat.
  const auto streams =
      std::ranges::count(workers_, own.device, [](const auto& each) { return each.second.device; });
  const std::size_t in_time = std::min(static_cast<std::size_t>(own_part) / streams, fastest().most);
  // Far fewer orbits than fill a GPU take no less time.
  const std::size_t worthwhile = is_fixed ? size : std::min(own.least / 8, own.most);
  return in_time >= worthwhile ? std::min(size, in_time) : 0;
}

bool LoadBalancer::is_clearly_faster(const Worker& worker, const Worker& other) const {
  const auto done = static_cast<double>(finished_points_.at(worker.device));
  const auto done_at_best = static_cast<double>(finished_points_.at(other.device) + other.range.count);
  return worker.speed > clear_speed_ratio * other.speed || done > clear_speed_ratio * done_at_best;
}

std::optional<Range> LoadBalancer::range_to_repeat(std::size_t worker) const {
  const Worker& own = workers_.at(worker);
  // Threads that compute by themselves are alike. And a repetition must not slow down its device's own
  // ranges.
  const auto has_own_range = [&](const auto& entry) {
    return entry.second.device == own.device && entry.second.range.count > 0;
  };
  if (own.speed == 0 || std::ranges::any_of(workers_, has_own_range)) return {};

  std::optional<Range> earliest;
  for (const auto& entry : workers_) {
    const Range range = entry.second.range;
    if (range.count == 0 || range.count > own.most || (earliest && earliest->first <= range.first)) continue;
    const auto is_no_rival = [&](const auto& other) {
      return !same_range(other.second.range, range) || is_clearly_faster(own, other.second);
    };
    if (std::ranges::all_of(workers_, is_no_rival)) earliest = range;
  }
  return earliest;
}

}  // namespace kamscan
