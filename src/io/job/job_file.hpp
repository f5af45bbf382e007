#pragma once

#include <filesystem>

#include "kamscan/job.hpp"

namespace kamscan {

/// Points a job at the formula file and the table of starts that lie in `folder`, where there are such.
void find_inputs_in(const std::filesystem::path& folder, Job& job);

}  // namespace kamscan
