#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "models/model.hpp"

namespace kamscan::user_models {

/// The model of a formula file of the kind "metric" or "hamiltonian". `origin` names it in messages. Throws
/// InputError.
std::unique_ptr<Model> formula_model(std::string_view text, const std::string& origin);

}  // namespace kamscan::user_models
