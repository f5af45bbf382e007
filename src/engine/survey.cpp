#include "engine/survey.hpp"

#include <atomic>
#include <condition_variable>
#include <exception>
#include <mutex>
#include <thread>

#include "kamscan/error.hpp"

namespace kamscan {
namespace {

/// One thread for each device takes ranges as it comes free. The caller's thread writes and reports.
class SurveyRun {
 public:
  SurveyRun(const Survey& survey, const Engine& engine)
      : survey_(survey), engine_(engine), in_flight_(engine.devices().size()) {}

  Findings run(Sink& sink, const Observer& observer) {
    const std::vector<TableLayout> tables = survey_.tables();
    std::vector<std::jthread> workers;
    try {
      for (std::size_t i = 0; i < in_flight_.size(); ++i) workers.emplace_back([this, i] { work(i); });
      Findings findings;
      for (std::size_t written = 0; written < survey_.size();) {
        if (auto ready = wait_for(written)) {
          auto& [count, harvest] = ready.mapped();
          for (std::size_t i = 0; i < tables.size(); ++i) sink.write(tables[i].name, harvest.tables[i]);
          findings += harvest.findings;
          written += count;
        }
        observer.progress(progress());
        if (observer.should_stop()) throw Stopped("stopped before the end");
      }
      return findings;
    } catch (...) {
      halt(std::current_exception());
      throw;
    }
  }

 private:
  using Finished = std::map<std::size_t, std::pair<std::size_t, Harvest>>;

  void halt(const std::exception_ptr& error) {
    const std::scoped_lock lock(mutex_);
    if (!error_) error_ = error;
    halted_ = true;
    changed_.notify_all();
  }

  Finished::node_type wait_for(std::size_t first) {
    std::unique_lock lock(mutex_);
    changed_.wait_for(lock, std::chrono::milliseconds(100),
                      [&] { return halted_ || finished_.contains(first); });
    if (error_) std::rethrow_exception(error_);
    changed_.notify_all();
    return finished_.extract(first);
  }

  Progress progress() {
    const std::scoped_lock lock(mutex_);
    Progress total{"orbits", done_points_, done_crossings_};
    for (const Census& census : in_flight_) {
      total.fraction += census.progress;
      total.crossings += census.crossings;
    }
    total.fraction /= static_cast<double>(survey_.size());
    return total;
  }

  /// Waits while too many results are waiting to be written, which bounds the memory.
  Range next_range(const Device& device) {
    std::unique_lock lock(mutex_);
    changed_.wait(lock, [&] { return halted_ || finished_.size() <= in_flight_.size(); });
    const Range range{next_, halted_ ? 0 : std::min(survey_.range_size(device), survey_.size() - next_)};
    next_ += range.count;
    return range;
  }

  void work(std::size_t worker) {
    Device& device = *engine_.devices()[worker];
    const Integrator side_work(engine_, device, [this](const Census& /*census*/) { return !halted_; });
    const Integrator main_work(engine_, device, [this, worker](const Census& census) {
      const std::scoped_lock lock(mutex_);
      in_flight_[worker] = census;
      return !halted_;
    });
    try {
      for (Range range = next_range(device); range.count > 0; range = next_range(device)) {
        Batch batch = survey_.sow(range, side_work);
        if (batch.size() > 0) main_work.run(batch);
        Harvest harvest = survey_.reap(range, batch, side_work);
        harvest.findings.census = batch.census;
        harvest.findings.effort = batch.effort;
        const std::scoped_lock lock(mutex_);
        in_flight_[worker] = {};
        done_points_ += static_cast<double>(range.count);
        done_crossings_ += batch.census.crossings;
        finished_[range.first] = {range.count, std::move(harvest)};
        changed_.notify_all();
      }
    } catch (...) {
      halt(std::current_exception());
    }
  }

  const Survey& survey_;
  const Engine& engine_;
  std::mutex mutex_;
  std::condition_variable changed_;
  std::atomic<bool> halted_ = false;
  std::exception_ptr error_;
  std::size_t next_ = 0;
  Finished finished_;
  std::vector<Census> in_flight_;
  double done_points_ = 0;
  double done_crossings_ = 0;
};

}  // namespace

Findings& Findings::operator+=(const Findings& later) {
  census = census + later.census;
  effort += later.effort;
  for (const auto& [name, count] : later.counts) counts[name] += count;
  if (objection.empty()) objection = later.objection;
  return *this;
}

Findings run_survey(const Survey& survey, const Engine& engine, Sink& sink, const Observer& observer) {
  sink.begin(survey.layout(), survey.tables());
  sink.annotate("device", engine.description());
  return SurveyRun(survey, engine).run(sink, observer);
}

}  // namespace kamscan
