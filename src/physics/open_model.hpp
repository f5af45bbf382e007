#pragma once

#include <memory>
#include <string>

#include "kamscan/job.hpp"
#include "physics/model/model.hpp"

namespace kamscan {

/// The model of a job: the formula that it carries, or else what it names. A formula file is checked for the
/// values that the job gives. Throws InputError.
std::unique_ptr<Model> open_model(const Job& job);

/// A built-in model, or the one in a formula file. Throws InputError with the nearest name.
std::unique_ptr<Model> open_model(const std::string& name);

/// The text of the formula file of this name; empty for a built-in model, and if there is no such file.
std::string formula_text(const std::string& name);

/// The parameters and variables that the job's formula file names. None for a built-in model.
std::vector<std::string> declared_names(const Job& job);

}  // namespace kamscan
