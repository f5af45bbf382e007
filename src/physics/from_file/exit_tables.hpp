#pragma once

#include <functional>

#include "equations/formula/formula_file.hpp"
#include "physics/model/model.hpp"

namespace kamscan::user_models {

/// What the tables [plunge] and [escape] say. `formula` reads an entry as a function of `variables`.
std::vector<Exit> read_exits(const formula::FormulaFile& file, const Exprs& variables,
                             const std::function<Expr(const formula::Entry&)>& formula);

}  // namespace kamscan::user_models
