#pragma once

#include <array>
#include <cstddef>
#include <string>
#include <vector>

#include "job/quantity_spec.hpp"
#include "kamscan/averaging.hpp"
#include "kamscan/table.hpp"

namespace kamscan {

/// One point of the grid of `average`, and what became of it.
struct AveragedOrbit {
  /// In the order of `average_quantities`.
  std::vector<double> inputs;
  averaging::Inspiral inspiral;
  /// With --compare.
  averaging::Inspiral reference;
};

/// eps, T, the actions, the angles, the parameters.
std::vector<QuantitySpec> average_quantities(const averaging::System& system);
averaging::Start average_start(const averaging::System& system, const std::vector<double>& inputs);

/// The tables of `average`, and its closing summary.
class AverageTables {
 public:
  /// Throws InputError if a name in the file is also that of a column.
  AverageTables(const averaging::System& system, const averaging::Settings& settings, bool compare);

  [[nodiscard]] const std::vector<TableLayout>& layouts() const { return layouts_; }
  /// Takes the orbits in the order of the grid.
  void write(const std::vector<AveragedOrbit>& orbits, Sink& sink);
  [[nodiscard]] std::string summary(double seconds) const;

 private:
  [[nodiscard]] std::vector<double> orbit_row(const AveragedOrbit& orbit) const;
  void add_window_rows(const AveragedOrbit& orbit, Rows& rows) const;
  void add_sample_rows(const AveragedOrbit& orbit, Rows& rows) const;
  void tally(const AveragedOrbit& orbit);

  bool has_windows_;
  bool compare_;
  std::size_t samples_;
  std::vector<TableLayout> layouts_;

  std::size_t orbits_ = 0;
  std::array<std::size_t, 6> statuses_{};
  std::array<std::size_t, 4> outcomes_{};
  std::size_t strained_ = 0;
  std::size_t compared_ = 0;
  double worst_error_ = 0;
  double worst_error_eps_ = 0;
  std::string first_overlap_;
};

}  // namespace kamscan
