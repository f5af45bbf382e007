#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

#include "engine/engine.hpp"
#include "kamscan/table.hpp"

namespace kamscan {

/// Consecutive points of a grid.
struct Range {
  std::size_t first = 0;
  std::size_t count = 0;

  [[nodiscard]] std::size_t end() const { return first + count; }
};

/// What a closing summary is made from.
struct Findings {
  Census census;
  Effort effort;
  /// Further totals, by name.
  std::map<std::string, double> counts;
  /// Why the first invalid point is so.
  std::string objection;
  /// Descriptions of the engines that took part.
  std::set<std::string> devices;
  /// The time spent before this process: up to a checkpoint, or on shards.
  double earlier_seconds = 0;

  /// Adds those of later points.
  Findings& operator+=(const Findings& later);
};

std::string devices_text(const Findings& findings);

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

/// Runs a survey in place of `run_survey`, where the observer has one.
class SurveyDriver {
 public:
  SurveyDriver() = default;
  SurveyDriver(const SurveyDriver&) = delete;
  SurveyDriver& operator=(const SurveyDriver&) = delete;
  virtual ~SurveyDriver() = default;

  virtual Findings drive(const Survey& survey, const Engine& engine, Sink& sink,
                         const Observer& observer) = 0;
};

/// Runs a survey on all devices of the engine, and streams its rows into the sink in the order of the grid.
/// Rows and findings from a checkpoint or from shards take the same way. Annotations that are made before
/// this call show in a partial run too. A dry run, a shard and a helping rank leave by an exception, which
/// the command must let pass.
Findings run_survey(const Survey& survey, const Engine& engine, Sink& sink, const Observer& observer);

}  // namespace kamscan
