#pragma once

#include "io/job/options.hpp"
#include "kamscan/table.hpp"

namespace kamscan {

/// The job as a result records it: with every default spelled out, with its starts, and without what only
/// says where the output went or when to stop, so that repeating it cannot overwrite the original. A long
/// table of starts is left to the file's own grid, if that is `whole`.
Job recorded_job(Job job, const std::vector<OptionSpec>& specs, const GridLayout& grid, bool whole);

}  // namespace kamscan
