#pragma once

#include <memory>
#include <span>
#include <string_view>

#include "physics/model/model.hpp"

namespace kamscan {

struct BuiltinModel {
  std::string_view name;
  std::unique_ptr<Model> (*make)();
};

/// The models that cmake/Models.cmake lists. The model `some-name` is make_some_name() in
/// builtin/some_name.cpp.
std::span<const BuiltinModel> builtin_models();

/// Whether this build has the model's kernels; see KAMSCAN_MODELS.
bool is_compiled(std::string_view model);

}  // namespace kamscan
