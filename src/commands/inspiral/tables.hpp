#pragma once

#include <span>
#include <vector>

#include "commands/common/fields.hpp"
#include "commands/common/starts.hpp"
#include "kamscan/table.hpp"
#include "methods/inspiral/passage.hpp"

namespace kamscan::inspiral {

/// All that is known of one finished inspiral.
struct Record {
  const InspiralStart& initial;
  const Track& track;
  const Orbit& orbit;
  RotationNumber rotation;
  Passage passage;

  /// Up to the last crossing, if it has not left.
  [[nodiscard]] double residence_time() const;
};

using RecordColumn = Field<Record>;

/// The table `orbits`: that of a scan, then the inspiral's own columns.
std::vector<RecordColumn> record_columns(const Starts& starts, std::size_t energy_index, bool with_passage,
                                         bool with_force);

TableLayout curve_layout(std::size_t points);
/// The rotation curves: up to `points` frozen geodesics of so many crossings, evenly spread along each track.
Rows curve_rows(std::span<const Track> tracks, std::int64_t points, std::int64_t crossings,
                std::size_t energy_index, const BatchRunner& runner);

TableLayout elements_layout(std::size_t points);
/// p, e and iota of frozen geodesics that are spread likewise.
Rows elements_rows(std::span<const Track> tracks, std::int64_t points, const GeodesicModel& model,
                   const BatchRunner& runner);

}  // namespace kamscan::inspiral
