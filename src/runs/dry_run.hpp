#pragma once

#include <optional>
#include <string>

#include "runs/scheduler/grid_task.hpp"

namespace kamscan {

struct Forecast {
  std::size_t points = 0;
  double seconds = 0;
  /// The sample did not get far enough for more than a lower bound.
  bool at_least = false;
  /// How the time was found.
  std::string basis;
  double memory_bytes = 0;
  /// The length of a list is its rows for each point of the sample, if that got so far.
  std::vector<TableLayout> tables = {};
};

/// Runs a sample from all over `share` for about a second. `ranks` such processes will do the work.
Forecast forecast(const GridTask& task, Range share, int ranks, const Observer& observer);

/// The most that a process, given by its number, has taken so far; 0 once it has ended.
double peak_memory_bytes(const std::string& process = "self");

/// The lines of a dry run. `csv_table` is the table that goes out as CSV, or none for HDF5.
std::string forecast_text(const Forecast& forecast, const GridLayout& grid,
                          const std::optional<std::string>& csv_table, bool with_checkpoint);

}  // namespace kamscan
