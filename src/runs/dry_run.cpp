#include "runs/dry_run.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <fstream>
#include <numbers>

#include "base/parse/durations.hpp"
#include "base/stopwatch.hpp"
#include "base/text.hpp"
#include "io/results/layout.hpp"
#include "kamscan/error.hpp"
#include "runs/checkpoint/sizes.hpp"

namespace kamscan {
namespace {

/// Times the parts of a task on one of its workers.
class Sampler {
 public:
  Sampler(const GridTask& task, Range share, const WorkerSpec& worker, const Observer& observer)
      : task_(task),
        share_(share),
        least_(worker.least),
        range_size_(std::clamp<std::size_t>(worker.most, 1, share.count)),
        observer_(observer),
        worker_{worker.device, [this](double points) {
                  reported_ = points;
                  return go_on(points > 0 ? 2 : longest_side_work);
                }} {}

  /// For one device. The memory is that of one batch.
  Forecast run() {
    Forecast result{share_.count, 0, false, {}, 0};
    std::size_t unstarted = 1;
    try {
      // The first call may compile kernels, and tells what a range costs whatever its size.
      Batch sample = task_.make_batch({place(0), 1}, worker_);
      if (sample.size() == 0) return whole_points();
      result.memory_bytes = static_cast<double>(range_size_ * sample.size() *
                                                Batch::bytes_per_orbit(sample.shape(), sample.settings));
      result.seconds = sowing_seconds();
      stopwatch_ = {};
      for (; unstarted < std::min({share_.count, range_size_, most_places}) && go_on(0.4); ++unstarted)
        add(sample, task_.make_batch({place(unstarted), 1}, worker_));
      result.seconds += flight_seconds(sample, unstarted) * static_cast<double>(share_.count);
      result.basis = "a sample of " + counted(unstarted, "start");
    } catch (const Stopped&) {
      if (observer_.should_stop()) throw;
      const double ranges = std::ceil(static_cast<double>(share_.count) / static_cast<double>(range_size_));
      result = {share_.count, stopwatch_.seconds() * ranges, true, "a first point that had not ended by then",
                result.memory_bytes};
    }
    return result;
  }

  [[nodiscard]] std::size_t range_size() const { return range_size_; }

  [[nodiscard]] std::vector<TableLayout> measured_tables() const {
    std::vector<TableLayout> tables = task_.tables();
    for (std::size_t i = 0; i < rows_.size(); ++i)
      tables[i].length = std::max<std::size_t>((rows_[i] + done_ / 2) / done_, 1);
    return tables;
  }

 private:
  static constexpr double longest_side_work = 10;
  static constexpr std::size_t most_places = 128;

  [[nodiscard]] bool go_on(double seconds) const {
    return stopwatch_.seconds() < seconds && !observer_.should_stop();
  }

  /// Steps of the golden ratio spread any number of places evenly, and fall in with no period of the grid.
  [[nodiscard]] std::size_t place(std::size_t index) const {
    if (share_.count <= most_places) return share_.first + (share_.count / 2 + index) % share_.count;
    const double fraction = std::fmod(0.5 + static_cast<double>(index) * std::numbers::phi, 1.0);
    return share_.first + static_cast<std::size_t>(fraction * static_cast<double>(share_.count));
  }

  static void add(Batch& sample, const Batch& more) {
    sample.orbits.insert(sample.orbits.end(), more.orbits.begin(), more.orbits.end());
    sample.values.insert(sample.values.end(), more.values.begin(), more.values.end());
    sample.kept.insert(sample.kept.end(), more.kept.begin(), more.kept.end());
  }

  /// Of all points, from one range in the middle.
  double sowing_seconds() {
    const std::size_t count = std::min<std::size_t>(range_size_, 1024);
    stopwatch_ = {};
    static_cast<void>(task_.make_batch({share_.first + (share_.count - count) / 2, count}, worker_));
    return stopwatch_.seconds() * static_cast<double>(share_.count) / static_cast<double>(count);
  }

  /// For each point. Copies fill the device as the job would, and what still runs goes on at the same pace.
  double flight_seconds(const Batch& sample, std::size_t points) {
    Batch batch = sample;
    std::size_t load = points;
    for (; load + points <= std::min(range_size_, 4 * least_); load += points) add(batch, sample);
    stopwatch_ = {};
    worker_.device->advance(batch, [&](const OrbitCounts& orbit_counts) {
      return go_on(orbit_counts.crossings > 0 ? 0.7 : longest_side_work);
    });
    double done = 0;
    double to_do = 0;
    for (const Orbit& orbit : batch.orbits) {
      done += static_cast<double>(orbit.crossings);
      if (orbit.status != Status::running) continue;
      const double clock = batch.settings.stop_clock == 0 ? orbit.tau : orbit.clock[1];
      const double by_time = clock > 0 ? clock / batch.settings.max_tau : 0;
      const auto made = static_cast<double>(orbit.crossings);
      to_do += std::min(static_cast<double>(orbit.wanted),
                        made > 0 && by_time > 0 ? made / by_time : kernel::infinity) -
               made;
    }
    return stopwatch_.seconds() * (1 + to_do / std::max(done, 1.0)) / static_cast<double>(load);
  }

  /// For a task whose work is all in `make_rows`.
  Forecast whole_points() {
    stopwatch_ = {};
    const std::size_t count = std::min(least_, range_size_);
    try {
      do {
        const Range range{std::min(place(done_ / count), share_.end() - count), count};
        const RangeResult result = task_.make_rows(range, {}, worker_);
        rows_.resize(result.tables.size());
        for (std::size_t i = 0; i < rows_.size(); ++i) rows_[i] += result.tables[i].front().size();
        done_ += count;
        reported_ = 0;
      } while (done_ < share_.count && go_on(1));
    } catch (const Stopped&) {
      if (observer_.should_stop() || reported_ == 0) throw;
    }
    const double points = static_cast<double>(done_) + reported_;
    return {share_.count, stopwatch_.seconds() * static_cast<double>(share_.count) / points, false,
            points < 1 ? "the beginning of one point"
                       : "a sample of " + counted(static_cast<std::size_t>(points), "point"),
            0};
  }

  const GridTask& task_;
  Range share_;
  std::size_t least_;
  std::size_t range_size_;
  const Observer& observer_;
  WorkerContext worker_;
  /// The points that are done of the range in hand.
  double reported_ = 0;
  /// The whole points that were done, and their rows in each table.
  std::size_t done_ = 0;
  std::vector<std::size_t> rows_;
  Stopwatch stopwatch_;
};

/// For each point: a number takes up to 17 digits and some signs.
double csv_bytes(const GridLayout& grid, const TableLayout& table) {
  double bytes = 0;
  if (table.shape == TableShape::series)
    bytes = static_cast<double>(fmt::formatted_size("{},{},", point_count(grid) / 2, table.length / 2));
  if (table.shape == TableShape::grid)
    bytes = static_cast<double>(19 * (grid.order.size() - grid.fixed.size()) + 5 * grid.fixed.size());
  for (const Column& column : table.columns) {
    const auto is_column = [&](const Coordinate& fixed) { return fixed.column.name == column.name; };
    const bool is_fixed = table.shape == TableShape::list && std::ranges::any_of(grid.fixed, is_column);
    bytes += is_fixed ? 5 : column.type == ColumnType::real ? 20 : 7;
  }
  return bytes * rows_per_point(table);
}

}  // namespace

// getrusage would count the memory of the process that has started this one.
double peak_memory_bytes(const std::string& process) {
  std::ifstream status("/proc/" + process + "/status");
  for (std::string word; status >> word && word != "VmHWM:";) {
  }
  double kilobytes = 0;
  status >> kilobytes;
  return 1024 * kilobytes;
}

Forecast forecast(const GridTask& task, Range share, int ranks, const Observer& observer) {
  const double program_bytes = peak_memory_bytes();
  const Hardware hardware = task.hardware();
  Sampler sampler(task, share, hardware.workers.front(), observer);
  Forecast result = sampler.run();
  result.tables = sampler.measured_tables();
  result.seconds /= static_cast<double>(std::min(hardware.devices * ranks, share.count));
  result.basis += fmt::format(" on {}{}", ranks > 1 ? fmt::format("{} ranks like this: ", ranks) : "",
                              hardware.description);
  // A batch and its rows are each held once at work, once on their way, and once as a record.
  const double rows = static_cast<double>(sampler.range_size()) * row_bytes(result.tables);
  const std::size_t batches = std::min(hardware.workers.size(), (share.count - 1) / sampler.range_size() + 1);
  result.memory_bytes =
      program_bytes + 3 * static_cast<double>(batches) * std::max(result.memory_bytes, rows);
  return result;
}

std::string forecast_text(const Forecast& forecast, const GridLayout& grid,
                          const std::optional<std::string>& csv_table, bool with_checkpoint) {
  const auto points = static_cast<double>(forecast.points);
  const std::vector<TableLayout>& tables = forecast.tables;
  constexpr double hdf5_overhead = 20e3;
  const double output = csv_table ? points * csv_bytes(grid, tables[find_table(tables, *csv_table)])
                                  : points * hdf5_bytes(tables) + hdf5_overhead;
  const auto is_unmeasured = [](const TableLayout& table) {
    return table.shape == TableShape::list && table.length == 0;
  };
  std::string text =
      fmt::format("{:8}{}\n", tables.front().name == "orbits" ? "orbits:" : "points:", forecast.points);
  text += fmt::format("memory: about {}\n", byte_text(forecast.memory_bytes));
  text +=
      fmt::format("output: about {} of {}{}", byte_text(output), csv_table ? "CSV" : "HDF5",
                  std::ranges::any_of(tables, is_unmeasured) ? ", at one row of each list for a point" : "");
  if (with_checkpoint)
    text += fmt::format(", and {} of checkpoint until the end", byte_text(points * row_bytes(tables)));
  return text + fmt::format("\ntime:   {} {}, from {}", forecast.at_least ? "over" : "about",
                            forecast.seconds < 9.5 ? fmt::format("{:.2g} s", forecast.seconds)
                                                   : duration_text(forecast.seconds),
                            forecast.basis);
}

}  // namespace kamscan
