#pragma once

#include "commands/common/fields.hpp"
#include "commands/common/starts.hpp"
#include "commands/common/starts_task.hpp"
#include "methods/resonance/periodic_orbits.hpp"
#include "runs/scheduler/grid_task.hpp"

namespace kamscan::resonance {

/// An orbit that a picture shows behind the results.
struct BackdropStart {
  Vec point;
  std::int64_t crossings = 0;
};

/// What `periodic` and `resonance` share: a task whose points are parameter sets, each of which needs many
/// small ensembles. The tables `points` and `sections` are the same for both.
class Sweep : public StartsTask {
 public:
  /// Throws InputError if the section is not two-dimensional.
  explicit Sweep(const CommandInput& input);

  [[nodiscard]] GridLayout layout() const final;
  [[nodiscard]] RangeResult make_rows(Range range, const Batch& batch,
                                      const WorkerContext& worker) const final;
  [[nodiscard]] Progress progress(double fraction, double /*crossings*/) const final {
    return {"parameter sets", fraction, crossings_};
  }

 protected:
  /// "10 parameter sets of msm, 123 crossings, in 2 s on cpu", and what is wrong with the first invalid one.
  [[nodiscard]] std::string opening(const RunTotals& totals, std::size_t sets, double seconds) const;

  /// Fills a result whose tables are empty.
  virtual void gather(Range range, ReturnMap& return_map, RangeResult& result) const = 0;

  [[nodiscard]] const Column& position() const { return starts().form().section[0]; }
  [[nodiscard]] const Column& velocity() const { return starts().form().section[1]; }

  /// The inputs that fix the section, as a list carries them.
  [[nodiscard]] std::vector<Column> input_columns() const;
  [[nodiscard]] std::vector<double> inputs(std::size_t set) const;
  /// The form's derived quantities, at a point of the section if there is one.
  [[nodiscard]] std::vector<Column> derived_columns() const;
  [[nodiscard]] std::vector<double> derived(std::size_t set, std::optional<Vec> point) const;

  [[nodiscard]] TableLayout points_layout() const;
  static void add_points(Rows& rows, std::size_t set, std::size_t number, const PeriodicOrbit& orbit);

  /// By default only a single parameter set has one.
  [[nodiscard]] bool has_backdrop() const { return has_backdrop_; }
  [[nodiscard]] TableLayout backdrop_layout() const;
  /// Starts across the whole of a well.
  static std::vector<BackdropStart> backdrop_of(const WellFrame& frame);
  static void add_backdrop(Rows& rows, std::size_t set, Parameters parameters,
                           std::span<const BackdropStart> orbits, ReturnMap& return_map);

 private:
  [[nodiscard]] std::size_t range_size(const Device& device) const final;

  bool has_backdrop_ = true;
  mutable std::atomic<double> crossings_ = 0;
};

Column set_column();
Column kind_column();
double rotation_number_of(const PeriodicOrbit& orbit);
double frequency_ratio_of(const PeriodicOrbit& orbit);
/// The engine's options, after --sections.
std::vector<OptionSpec> with_sweep_options(std::vector<OptionSpec> own);

}  // namespace kamscan::resonance
