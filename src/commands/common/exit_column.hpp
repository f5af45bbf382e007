#pragma once

#include "kamscan/table.hpp"
#include "methods/section/rotation_numbers.hpp"

namespace kamscan {

/// Adds the column `exit`, which names the formula of [plunge] or [escape] that ended each orbit, if the
/// model has any.
void add_exit_column(std::vector<Column>& columns, const ModelInfo& info);

/// Adds its values.
void add_exit_rows(Rows& rows, const Batch& batch, const StartOf& start_of, const Engine& engine);

}  // namespace kamscan
