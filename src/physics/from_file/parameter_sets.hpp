#pragma once

#include <vector>

#include "equations/formula/formula_file.hpp"
#include "kamscan/job.hpp"

namespace kamscan::user_models {

/// The values with which a job uses a file's parameters.
struct ParameterSets {
  /// All the sets, in the file's order; of a large sweep, its corners and some sets from within.
  std::vector<std::vector<double>> sample;
  /// Whether only the defaults can be in use. A fault is then one of the file, and is shown with its line.
  bool defaults_alone = false;
  /// Whether the particle's mass is 0.
  bool light = false;
};

/// Without a job, the sample is the defaults. Faults of the job are left for its grid to report.
ParameterSets parameter_sets(const formula::FormulaFile& file, const Job* job);
/// ParameterSets::defaults_alone.
bool uses_defaults_alone(const formula::FormulaFile& file, const Job* job);
std::vector<double> default_values(const formula::FormulaFile& file);

}  // namespace kamscan::user_models
