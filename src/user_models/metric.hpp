#pragma once

#include "formula/formula_file.hpp"
#include "models/spacetime.hpp"

namespace kamscan::user_models {

/// The spacetime of a file of the kind "metric". Throws InputError.
Spacetime read_spacetime(const formula::FormulaFile& file);

}  // namespace kamscan::user_models
