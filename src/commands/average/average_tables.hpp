#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "base/quantity_spec.hpp"
#include "kamscan/averaging.hpp"
#include "kamscan/table.hpp"
#include "runs/scheduler/grid_task.hpp"

namespace kamscan {

/// One point of the grid of `average`, and what became of it.
struct AveragedOrbit {
  std::size_t point = 0;
  /// In the order of `average_quantities`.
  std::vector<double> inputs;
  averaging::Inspiral inspiral;
  /// With --compare.
  averaging::Inspiral reference;
};

/// eps, T, the actions, the angles, the parameters.
std::vector<QuantitySpec> average_quantities(const averaging::System& system);
averaging::Start average_start(const averaging::System& system, const std::vector<double>& inputs);

struct PhaseError {
  double error = 0;
  double eps = 0;
};

/// The tables of `average`, and its closing summary.
class AverageTables {
 public:
  /// Throws InputError if a name in the file is also that of a column.
  AverageTables(const averaging::System& system, const averaging::Settings& settings, bool compare);

  [[nodiscard]] const std::vector<TableLayout>& layouts() const { return layouts_; }
  /// Adds the next orbit of a range.
  void add(const AveragedOrbit& orbit, RangeResult& result) const;
  [[nodiscard]] std::string summary(RunTotals totals, PhaseError largest, double seconds) const;

 private:
  [[nodiscard]] std::vector<double> orbit_row(const AveragedOrbit& orbit) const;
  void add_window_rows(const AveragedOrbit& orbit, Rows& rows) const;
  void add_sample_rows(const AveragedOrbit& orbit, Rows& rows) const;
  void tally(const AveragedOrbit& orbit, RunTotals& totals) const;

  bool has_windows_;
  bool compare_;
  std::size_t samples_;
  std::vector<TableLayout> layouts_;
};

}  // namespace kamscan
