#pragma once

#include <map>
#include <string>
#include <vector>

#include "engine/engine.hpp"
#include "kamscan/table.hpp"

namespace kamscan {

/// Consecutive points of a grid.
struct Range {
  std::size_t first = 0;
  std::size_t count = 0;
};

/// What a closing summary is made from.
struct Findings {
  Census census;
  Effort effort;
  /// Further totals, by name.
  std::map<std::string, double> counts;
  /// Why the first invalid point is so.
  std::string objection;

  /// Adds those of later points.
  Findings& operator+=(const Findings& later);
};

/// The results of a range.
struct Harvest {
  /// In the order of Survey::tables.
  std::vector<Rows> tables;
  Findings findings;
};

/// A job over a grid that is done range by range, in any order, on any device. Both steps may run ensembles
/// of their own. They are called from several threads, and a point's rows must not depend on the range it is
/// in.
class Survey {
 public:
  Survey() = default;
  Survey(const Survey&) = delete;
  Survey& operator=(const Survey&) = delete;
  virtual ~Survey() = default;

  [[nodiscard]] virtual std::size_t size() const = 0;
  [[nodiscard]] virtual GridLayout layout() const = 0;
  [[nodiscard]] virtual std::vector<TableLayout> tables() const = 0;
  /// How many points a range should have on this device.
  [[nodiscard]] virtual std::size_t range_size(const Device& device) const = 0;
  /// The main batch of a range, which may be empty.
  [[nodiscard]] virtual Batch sow(Range range, const Integrator& integrator) const = 0;
  /// The rows of a range, from its finished batch.
  [[nodiscard]] virtual Harvest reap(Range range, const Batch& batch, const Integrator& integrator) const = 0;
};

/// Runs a survey on all devices of the engine, and streams its rows into the sink in the order of the grid.
Findings run_survey(const Survey& survey, const Engine& engine, Sink& sink, const Observer& observer);

}  // namespace kamscan
