#include "commands/common/host_task.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/stopwatch.hpp"
#include "base/text.hpp"
#include "engine/device/engine.hpp"

namespace kamscan {

HostTask::HostTask(const Options& options) : threads_(threads_of(options)) {}

Hardware HostTask::hardware() const {
  const std::size_t workers = std::min(threads_, size());
  return {std::vector<WorkerSpec>(workers, {.most = range_size()}), workers,
          fmt::format("cpu ({})", counted(workers, "thread"))};
}

RangeResult HostTask::make_rows(Range range, const Batch& /*batch*/, const WorkerContext& worker) const {
  // Only finished ranges reach the checkpoint, so one that turns out to be slow ends early.
  constexpr double enough_seconds = 0.25;
  const Stopwatch stopwatch;
  RangeResult result;
  for (const TableLayout& table : tables()) result.tables.emplace_back(table.columns.size());
  std::size_t done = 0;
  const Monitor monitor = [&](double share) { return worker.report(static_cast<double>(done) + share); };
  do {
    compute(range.first + done, monitor, result);
    ++done;
  } while (done < range.count && stopwatch.seconds() < enough_seconds && monitor(0));
  result.left_over = range.count - done;
  return result;
}

}  // namespace kamscan
