#pragma once

#include <string>
#include <vector>

#include "formula/formula_file.hpp"
#include "job/quantity_spec.hpp"

namespace kamscan::user_models {

/// `own`, and the names that commands give to their quantities and to the columns of results.
std::vector<std::string> reserved_names(std::vector<std::string> own);

std::vector<QuantitySpec> parameter_specs(const formula::FormulaFile& file);

}  // namespace kamscan::user_models
