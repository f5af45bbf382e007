#pragma once

#include <string>
#include <vector>

#include "base/quantity_spec.hpp"
#include "equations/formula/formula_file.hpp"

namespace kamscan::user_models {

/// `own`, and the names that commands give to their quantities and to the columns of results.
std::vector<std::string> reserved_names(std::vector<std::string> own);

std::vector<QuantitySpec> parameter_specs(const formula::FormulaFile& file);

}  // namespace kamscan::user_models
