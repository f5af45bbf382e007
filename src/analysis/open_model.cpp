#include "analysis/open_model.hpp"

#include <fmt/format.h>

#include "job/suggest.hpp"
#include "kamscan/error.hpp"
#include "models/builtin.hpp"

namespace kamscan {

std::unique_ptr<Model> open_model(const std::string& name) {
  std::vector<std::string> names;
  for (const BuiltinModel& model : builtin_models()) names.emplace_back(model.name);
  const std::optional<std::string> meant = match_name(name, names);
  for (const BuiltinModel& model : builtin_models()) {
    if (meant == model.name) return model.make();
  }
  throw InputError(fmt::format("there is no model '{}'. {}", name, did_you_mean(name, names)));
}

}  // namespace kamscan
