#include "runs/scheduler/crew.hpp"

#include <algorithm>
#include <utility>

#include "kamscan/error.hpp"

namespace kamscan {

Crew::Crew(const Survey& survey)
    : survey_(survey), hardware_(survey.hardware()), desks_(hardware_.workers.size()) {
  // Posted from here, so that every GPU gets a first range before any gets a second.
  for (std::size_t worker = 0; worker < desks_.size(); ++worker) {
    const WorkerSpec& spec = hardware_.workers[worker];
    reports_.push_back({Report::Kind::ready, worker, spec.least, spec.most});
  }
  try {
    for (std::size_t worker = 0; worker < desks_.size(); ++worker)
      threads_.emplace_back([this, worker] { work(worker); });
  } catch (...) {
    dismiss();
    throw;
  }
}

Crew::~Crew() { dismiss(); }

void Crew::dismiss() {
  const std::scoped_lock lock(mutex_);
  dismissed_ = true;
  for (Desk& desk : desks_) desk.leave = true;
  ordered_.notify_all();
}

bool Crew::present() const {
  const std::scoped_lock lock(mutex_);
  return gone_ < desks_.size();
}

bool Crew::waiting() const {
  const std::scoped_lock lock(mutex_);
  return std::ranges::any_of(desks_, &Desk::waiting);
}

Tally Crew::tally() const {
  const std::scoped_lock lock(mutex_);
  Tally total{0, crossings_};
  for (const Desk& desk : desks_) total.points += desk.points;
  return total;
}

std::optional<Report> Crew::wait(std::chrono::microseconds longest) {
  std::unique_lock lock(mutex_);
  if (longest.count() > 0) reported_.wait_for(lock, longest, [&] { return !reports_.empty(); });
  if (reports_.empty()) return {};
  Report report = std::move(reports_.front());
  reports_.pop_front();
  const bool left = report.kind == Report::Kind::left;
  if (left || report.kind == Report::Kind::finished) desks_[report.worker].points = 0;
  gone_ += left ? 1 : 0;
  return report;
}

void Crew::assign(std::size_t worker, Order order) {
  const std::scoped_lock lock(mutex_);
  Desk& desk = desks_.at(worker);
  desk.points = order.snapshot ? order.snapshot->progress * static_cast<double>(order.range.count) : 0;
  desk.order = std::move(order);
  desk.waiting = desk.save = false;
  ordered_.notify_all();
}

void Crew::save() {
  const std::scoped_lock lock(mutex_);
  for (Desk& desk : desks_) desk.save = true;
}

void Crew::halt() {
  const std::scoped_lock lock(mutex_);
  for (Desk& desk : desks_) desk.leave = true;
  ordered_.notify_all();
}

void Crew::post(Report report) {
  const std::scoped_lock lock(mutex_);
  reports_.push_back(std::move(report));
  reported_.notify_one();
}

bool Crew::must_leave(std::size_t worker) const {
  const std::scoped_lock lock(mutex_);
  return desks_[worker].leave;
}

void Crew::post_snapshot(std::size_t worker, Range range, const Batch& batch, Snapshots& snapshots) {
  if (const std::scoped_lock lock(mutex_); dismissed_ || batch.size() == 0) return;
  post({.kind = Report::Kind::saved, .worker = worker, .snapshot = snapshots.take(range, batch)});
}

void Crew::advance(std::size_t worker, Range range, Batch& batch, Snapshots& snapshots) {
  Desk& desk = desks_[worker];
  double counted = batch.census.crossings;
  const Heartbeat heartbeat = [&](const Census& census) {
    const std::scoped_lock lock(mutex_);
    const double share = census.progress / static_cast<double>(batch.size());
    desk.points = std::max(desk.points, share * static_cast<double>(range.count));
    if (census.crossings > counted) crossings_ += census.crossings - std::exchange(counted, census.crossings);
    return !desk.leave && !std::exchange(desk.save, false);
  };
  while (!hardware_.workers[worker].device->advance(batch, heartbeat)) {
    post_snapshot(worker, range, batch, snapshots);
    if (must_leave(worker)) throw Stopped("halted");
  }
}

Harvest Crew::carry_out(std::size_t worker, Order order, Snapshots& snapshots) {
  const auto report = [&](double points) {
    const std::scoped_lock lock(mutex_);
    desks_[worker].points = std::max(desks_[worker].points, points);
    return !desks_[worker].leave;
  };
  const WorkerContext context{hardware_.workers[worker].device, report};
  Batch batch = survey_.sow(order.range, context);
  if (order.snapshot && !snapshots.restore(*order.snapshot, batch)) {
    post({.kind = Report::Kind::note,
          .text = "warning: orbits that another kernel had in mid-flight begin again from their starts"});
    const std::scoped_lock lock(mutex_);
    desks_[worker].points = 0;
  }
  order.snapshot.reset();
  if (batch.size() > 0) advance(worker, order.range, batch, snapshots);
  try {
    survey_.correct_statuses(order.range, batch);
    Harvest harvest = survey_.reap(order.range, batch, context);
    harvest.findings.census = batch.census;
    harvest.findings.effort = batch.effort;
    harvest.findings.devices = {hardware_.description};
    return harvest;
  } catch (const std::runtime_error&) {
    post_snapshot(worker, order.range, batch, snapshots);  // the finished batch is on the host, and sound
    throw;
  }
}

std::optional<Order> Crew::next_order(std::size_t worker) {
  Desk& desk = desks_[worker];
  std::unique_lock lock(mutex_);
  desk.waiting = !desk.order;
  ordered_.wait(lock, [&] { return desk.order || desk.leave; });
  desk.waiting = false;
  return desk.leave ? std::nullopt : std::exchange(desk.order, {});
}

void Crew::work(std::size_t worker) {
  Report farewell{.kind = Report::Kind::left, .worker = worker};
  try {
    Snapshots snapshots;
    while (std::optional<Order> order = next_order(worker)) {
      post({.kind = Report::Kind::finished,
            .worker = worker,
            .harvest = carry_out(worker, std::move(*order), snapshots)});
    }
  } catch (const Stopped&) {
    if (!must_leave(worker)) farewell.fatal = std::current_exception();
  } catch (const Failure& failure) {
    const std::scoped_lock lock(mutex_);
    if (!desks_[worker].leave) farewell.text = failure.what();
    const Device* device = hardware_.workers[worker].device;
    // With no device to blame, any other worker would fail too.
    if (device == nullptr) farewell.fatal = std::current_exception();
    for (std::size_t other = 0; other < desks_.size() && device != nullptr; ++other)
      desks_[other].leave |= hardware_.workers[other].device->name() == device->name();
    ordered_.notify_all();
  } catch (const std::exception& error) {
    farewell.text = error.what();
    farewell.fatal = std::current_exception();
  }
  post(std::move(farewell));
}

}  // namespace kamscan
