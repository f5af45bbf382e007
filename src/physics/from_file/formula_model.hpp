#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "kamscan/job.hpp"
#include "physics/model/model.hpp"

namespace kamscan::user_models {

/// The model of a formula file of the kind "metric" or "hamiltonian". `origin` names it in messages. It is
/// checked for the values that `job` gives its parameters, if there is a job. Throws InputError.
std::unique_ptr<Model> formula_model(std::string_view text, const std::string& origin, const Job* job);

}  // namespace kamscan::user_models
