#pragma once

#include <memory>
#include <string>

#include "models/model.hpp"

namespace kamscan {

/// The model that a job names. Throws InputError with the nearest name.
std::unique_ptr<Model> open_model(const std::string& name);

}  // namespace kamscan
