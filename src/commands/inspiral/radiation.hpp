#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "commands/common/starts.hpp"
#include "engine/device/engine.hpp"
#include "methods/inspiral/inspiral_start.hpp"
#include "runs/scheduler/grid_task.hpp"

namespace kamscan::inspiral {

/// Throws InputError if the job's model is not one of geodesics that can radiate.
std::unique_ptr<Model> open_radiating_model(const Job& job);

/// Empty if the value is allowed.
std::string mass_ratio_error(double mass_ratio);

/// mass_ratio, Edot and Ldot.
std::vector<QuantitySpec> radiation_quantities();

/// How the starts of a grid radiate: by the quadrupole force, or with constant fluxes, given by hand or
/// computed on each geodesic.
class Radiation {
 public:
  /// Throws InputError if the job's fluxes are ambiguous, or cannot be computed for this model.
  Radiation(const GeodesicModel& model, const Starts& starts, const Options& options);

  [[nodiscard]] bool has_force() const { return has_force_; }
  [[nodiscard]] Variant variant() const;
  /// Those of that variant's equations.
  [[nodiscard]] std::vector<double> parameters(const InspiralStart& initial) const;
  /// "pn2", "fit", "quadrupole" or "by hand".
  [[nodiscard]] std::string name() const;
  /// Only computed fluxes need elements, which are otherwise measured only `with_elements`.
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
  bool has_force_;
  /// Whether nothing but the plunge ends an inspiral.
  bool needs_plunge_;
  std::optional<FluxModel> flux_model_;
  std::optional<std::size_t> spin_;
  std::optional<std::size_t> quadrupole_;
};

}  // namespace kamscan::inspiral
