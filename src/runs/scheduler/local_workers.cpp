#include "runs/scheduler/local_workers.hpp"

#include <algorithm>
#include <utility>

#include "kamscan/error.hpp"

namespace kamscan {

LocalWorkers::LocalWorkers(const GridTask& task)
    : task_(task), hardware_(task.hardware()), states_(hardware_.workers.size()) {
  // Posted from here, so that every GPU gets a first range before any gets a second.
  for (std::size_t worker = 0; worker < states_.size(); ++worker) {
    const WorkerSpec& spec = hardware_.workers[worker];
    const auto first_stream = std::ranges::find_if(hardware_.workers, [&](const WorkerSpec& other) {
      return spec.device == nullptr ? &other == &spec : other.device->name() == spec.device->name();
    });
    reports_.push_back({WorkerMessage::Kind::ready, worker, spec.least, spec.most,
                        static_cast<std::size_t>(first_stream - hardware_.workers.begin()),
                        spec.device != nullptr ? spec.device->speed() : 0});
  }
  try {
    for (std::size_t worker = 0; worker < states_.size(); ++worker)
      threads_.emplace_back([this, worker] { work(worker); });
  } catch (...) {
    dismiss();
    throw;
  }
}

LocalWorkers::~LocalWorkers() { dismiss(); }

void LocalWorkers::dismiss() {
  const std::scoped_lock lock(mutex_);
  dismissed_ = true;
  for (WorkerState& state : states_) state.leave = true;
  assigned_.notify_all();
}

bool LocalWorkers::present() const {
  const std::scoped_lock lock(mutex_);
  return gone_ < states_.size();
}

bool LocalWorkers::waiting() const {
  const std::scoped_lock lock(mutex_);
  return std::ranges::any_of(states_, &WorkerState::waiting);
}

WorkDone LocalWorkers::work_done() const {
  const std::scoped_lock lock(mutex_);
  WorkDone total{0, crossings_};
  for (const WorkerState& state : states_) total.points += state.points;
  return total;
}

std::optional<WorkerMessage> LocalWorkers::wait(std::chrono::microseconds longest) {
  std::unique_lock lock(mutex_);
  if (longest.count() > 0) reported_.wait_for(lock, longest, [&] { return !reports_.empty(); });
  if (reports_.empty()) return {};
  WorkerMessage report = std::move(reports_.front());
  reports_.pop_front();
  const bool left = report.kind == WorkerMessage::Kind::left;
  if (left || report.kind == WorkerMessage::Kind::finished) states_[report.worker].points = 0;
  gone_ += left ? 1 : 0;
  return report;
}

void LocalWorkers::assign(std::size_t worker, Assignment assignment) {
  const std::scoped_lock lock(mutex_);
  WorkerState& state = states_.at(worker);
  state.points =
      assignment.snapshot ? assignment.snapshot->progress * static_cast<double>(assignment.range.count) : 0;
  state.assignment = std::move(assignment);
  state.waiting = state.save = false;
  assigned_.notify_all();
}

void LocalWorkers::save() {
  const std::scoped_lock lock(mutex_);
  for (WorkerState& state : states_) state.save = true;
}

void LocalWorkers::halt() {
  const std::scoped_lock lock(mutex_);
  for (WorkerState& state : states_) state.leave = true;
  assigned_.notify_all();
}

void LocalWorkers::post(WorkerMessage report) {
  const std::scoped_lock lock(mutex_);
  reports_.push_back(std::move(report));
  reported_.notify_one();
}

bool LocalWorkers::must_leave(std::size_t worker) const {
  const std::scoped_lock lock(mutex_);
  return states_[worker].leave;
}

void LocalWorkers::post_snapshot(std::size_t worker, Range range, const Batch& batch) {
  if (const std::scoped_lock lock(mutex_); dismissed_ || batch.size() == 0) return;
  post({.kind = WorkerMessage::Kind::saved, .worker = worker, .snapshot = take_snapshot(range, batch)});
}

void LocalWorkers::advance(std::size_t worker, Range range, Batch& batch) {
  WorkerState& state = states_[worker];
  double counted = batch.orbit_counts.crossings;
  const Heartbeat heartbeat = [&](const OrbitCounts& orbit_counts) {
    const std::scoped_lock lock(mutex_);
    const double share = orbit_counts.progress / static_cast<double>(batch.size());
    state.points = std::max(state.points, share * static_cast<double>(range.count));
    if (orbit_counts.crossings > counted)
      crossings_ += orbit_counts.crossings - std::exchange(counted, orbit_counts.crossings);
    return !state.leave && !std::exchange(state.save, false);
  };
  while (!hardware_.workers[worker].device->advance(batch, heartbeat)) {
    post_snapshot(worker, range, batch);
    if (must_leave(worker)) throw Stopped("halted");
  }
}

RangeResult LocalWorkers::carry_out(std::size_t worker, Assignment assignment) {
  const auto report = [&](double points) {
    const std::scoped_lock lock(mutex_);
    states_[worker].points = std::max(states_[worker].points, points);
    return !states_[worker].leave;
  };
  const WorkerContext context{hardware_.workers[worker].device, report};
  Batch batch = task_.make_batch(assignment.range, context);
  if (assignment.snapshot && !restore_snapshot(*assignment.snapshot, batch)) {
    post({.kind = WorkerMessage::Kind::note,
          .text = "warning: orbits that another kernel had in mid-flight begin again from their starts"});
    const std::scoped_lock lock(mutex_);
    states_[worker].points = 0;
  }
  assignment.snapshot.reset();
  if (batch.size() > 0) advance(worker, assignment.range, batch);
  try {
    task_.correct_statuses(assignment.range, batch);
    RangeResult result = task_.make_rows(assignment.range, batch, context);
    if (result.totals.orbit_counts.orbits() == 0) result.totals.orbit_counts = batch.orbit_counts;
    result.totals.effort += batch.effort;
    result.totals.devices = {hardware_.description};
    return result;
  } catch (const std::runtime_error&) {
    post_snapshot(worker, assignment.range, batch);  // the finished batch is on the host, and sound
    throw;
  }
}

std::optional<Assignment> LocalWorkers::next_assignment(std::size_t worker) {
  WorkerState& state = states_[worker];
  std::unique_lock lock(mutex_);
  state.waiting = !state.assignment;
  assigned_.wait(lock, [&] { return state.assignment || state.leave; });
  state.waiting = false;
  return state.leave ? std::nullopt : std::exchange(state.assignment, {});
}

void LocalWorkers::work(std::size_t worker) {
  WorkerMessage last_message{.kind = WorkerMessage::Kind::left, .worker = worker};
  try {
    while (std::optional<Assignment> assignment = next_assignment(worker)) {
      post({.kind = WorkerMessage::Kind::finished,
            .worker = worker,
            .result = carry_out(worker, std::move(*assignment))});
    }
  } catch (const Stopped&) {
    if (!must_leave(worker)) last_message.fatal = std::current_exception();
  } catch (const Failure& failure) {
    const std::scoped_lock lock(mutex_);
    if (!states_[worker].leave) last_message.text = failure.what();
    const Device* device = hardware_.workers[worker].device;
    // With no device to blame, any other worker would fail too.
    if (device == nullptr) last_message.fatal = std::current_exception();
    for (std::size_t other = 0; other < states_.size() && device != nullptr; ++other)
      states_[other].leave |= hardware_.workers[other].device->name() == device->name();
    assigned_.notify_all();
  } catch (const std::exception& error) {
    last_message.text = error.what();
    last_message.fatal = std::current_exception();
  }
  post(std::move(last_message));
}

}  // namespace kamscan
