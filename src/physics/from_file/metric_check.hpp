#pragma once

#include <string>
#include <vector>

#include "equations/symbolic/tape.hpp"
#include "physics/from_file/metric_file.hpp"

namespace kamscan::user_models {

/// Tries a file's metric at a few places outside its inner radius, for one set of parameters.
class MetricCheck {
 public:
  MetricCheck(const formula::FormulaFile& file, const MetricFile& metric, const Expr& inner_x);

  struct Fault {
    std::string message;
    /// False if the formulas have no value, as they may for some parameters and not for others.
    bool in_formulas = false;
  };
  /// `values` begin with those of the parameters.
  [[nodiscard]] std::optional<Fault> operator()(Parameters values) const;

  /// Whether the metric or the field is seen to differ on the two sides of the equator.
  [[nodiscard]] bool lacks_mirror_symmetry(Parameters values) const;

 private:
  /// Each component at each probe: those above the equator, then those below.
  [[nodiscard]] std::vector<std::vector<double>> probed(Parameters own) const;

  std::vector<std::string> names_;
  symbolic::Tape inner_;
  symbolic::Tape components_;
};

}  // namespace kamscan::user_models
