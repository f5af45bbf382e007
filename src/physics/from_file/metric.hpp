#pragma once

#include "equations/formula/formula_file.hpp"
#include "physics/from_file/parameter_sets.hpp"
#include "physics/spacetime/spacetime.hpp"

namespace kamscan::user_models {

/// The spacetime of a file of the kind "metric", in the quickest form that keeps the digits of its formulas
/// for the given parameters. Throws InputError.
Spacetime read_spacetime(const formula::FormulaFile& file, const ParameterSets& given);

}  // namespace kamscan::user_models
