#pragma once

#include <optional>
#include <string>
#include <vector>

#include "io/job/options.hpp"
#include "methods/waveform/waves.hpp"

namespace kamscan::waveform {

/// The units that say of a result that it is a detector's.
inline constexpr const char* detector_time_units = "s";
inline constexpr const char* detector_strain_units = "1";

/// The times of a job's samples, and the units in which its wave is written.
class Units {
 public:
  /// Throws InputError if the options contradict each other.
  explicit Units(const Options& options);

  [[nodiscard]] Sampling sampling() const { return {spacing_ / of_mass(), count_}; }
  /// In the unit of the column t.
  [[nodiscard]] double spacing() const { return spacing_; }
  [[nodiscard]] double of_mass() const { return seconds_of_mass_.value_or(1); }
  [[nodiscard]] std::string time_units() const { return seconds_of_mass_ ? detector_time_units : "M"; }
  /// What turns a strain in units of q M/D into that of the table.
  [[nodiscard]] double strain_factor(double mass_ratio) const {
    return mass_over_distance_ ? mass_ratio * *mass_over_distance_ : 1;
  }
  [[nodiscard]] bool has_distance() const { return mass_over_distance_.has_value(); }
  /// t, h_plus and h_cross.
  [[nodiscard]] std::vector<Column> columns() const;

  static std::vector<OptionSpec> options();

 private:
  std::optional<double> seconds_of_mass_;
  std::optional<double> mass_over_distance_;
  double spacing_ = 1;
  std::size_t count_ = 0;
};

}  // namespace kamscan::waveform
