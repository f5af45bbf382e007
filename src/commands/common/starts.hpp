#pragma once

#include <mutex>
#include <optional>
#include <string>
#include <vector>

#include "commands/common/command.hpp"
#include "io/job/grid.hpp"
#include "physics/model/wells.hpp"

namespace kamscan {

/// What a command does with the section point of a model's start forms.
enum class PointUse {
  required,
  optional,  ///< The position may be left out, and is then NaN.
};

/// A job's grid, read as starts of a model. Safe to use from several threads.
class Starts {
 public:
  /// `extras` are the command's own quantities. Throws InputError if no point is in the model's domain.
  Starts(const CommandInput& input, const Model& model, const Limits& limits,
         const std::vector<QuantitySpec>& extras = {}, PointUse use = PointUse::required);

  [[nodiscard]] const Grid& grid() const { return grid_; }
  [[nodiscard]] std::size_t size() const { return grid_.size(); }
  [[nodiscard]] const StartForm& form() const { return model_.info().forms[grid_.form()]; }

  /// The form's quantities, then the extras.
  [[nodiscard]] std::vector<double> values(std::size_t point) const { return grid_.values(point); }
  /// `derived` has one value for each of `derived_columns`.
  [[nodiscard]] SectionStart at(std::size_t point) const;
  /// The form's derived quantities, after the coordinates that auto:N gives anew for each parameter set.
  [[nodiscard]] std::vector<Column> derived_columns() const;

  /// Why a point is invalid; empty if it is not.
  [[nodiscard]] std::string domain_error(std::size_t point) const;
  /// A sentence on where the first valid parameter set allows starts.
  [[nodiscard]] std::string allowed_starts() const;

 private:
  struct Extent {
    Interval positions;
    Interval velocities;
  };
  /// What auto:N spans; none if the parameter set has no well.
  [[nodiscard]] std::optional<Extent> extent(const SectionStart& start) const;
  /// The part of a well that the starts' one velocity allows, if any.
  [[nodiscard]] std::optional<Interval> positions_at(const SectionStart& start, const Well& well) const;
  void resolve_automatic();

  const Model& model_;
  Limits limits_;
  Grid grid_;
  std::size_t first_valid_ = 0;
  mutable std::mutex mutex_;
  mutable std::map<std::vector<double>, std::optional<Extent>> extents_;
};

}  // namespace kamscan
