#pragma once

#include <optional>
#include <string>
#include <vector>

#include "commands/common/starts.hpp"
#include "engine/device/engine.hpp"
#include "methods/inspiral/inspiral_start.hpp"
#include "runs/scheduler/grid_task.hpp"

namespace kamscan::inspiral {

/// mass_ratio, Edot and Ldot.
std::vector<QuantitySpec> radiation_quantities();

/// Gives each start of a grid its fluxes, by hand or from its geodesic.
class Radiation {
 public:
  /// Throws InputError if the job's fluxes are ambiguous, or cannot be computed for this model.
  Radiation(const GeodesicModel& model, const Starts& starts, const Options& options);

  [[nodiscard]] bool by_hand() const { return !flux_model_; }
  /// "pn2", "fit" or "by hand".
  [[nodiscard]] std::string name() const;
  /// Fluxes by hand need no elements, which are then measured only `with_elements`.
  [[nodiscard]] std::vector<InspiralStart> inspiral_starts(Range range, bool with_elements,
                                                           const BatchRunner& runner) const;

 private:
  /// Where a parameter or derived quantity is, among the model's parameters followed by the derived ones.
  [[nodiscard]] std::optional<std::size_t> place_of(const std::string& quantity) const;
  [[nodiscard]] Multipoles body_of(const SectionStart& start) const;

  const GeodesicModel& model_;
  const Starts& starts_;
  /// Where mass_ratio is among the grid's quantities. Edot and Ldot follow it.
  std::size_t ratio_index_;
  std::optional<FluxModel> flux_model_;
  std::optional<std::size_t> spin_;
  std::optional<std::size_t> quadrupole_;
};

}  // namespace kamscan::inspiral
