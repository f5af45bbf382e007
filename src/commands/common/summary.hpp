#pragma once

#include <string>

#include "commands/common/starts.hpp"
#include "engine/device/engine.hpp"
#include "runs/scheduler/grid_task.hpp"

namespace kamscan {

/// The lines with which the summary of an ensemble begins: its size and speed, statuses, verdicts and drift,
/// and what to do about starts that failed.
std::string ensemble_summary(const RunTotals& totals, const Starts& starts, const Engine& engine,
                             double seconds);

}  // namespace kamscan
