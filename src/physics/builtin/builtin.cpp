#include "physics/builtin/builtin.hpp"

namespace kamscan {

#define KAMSCAN_MODEL(name, identifier) std::unique_ptr<Model> make_##identifier();
#include "all_models.inc"
#undef KAMSCAN_MODEL

std::span<const BuiltinModel> builtin_models() {
  static constexpr BuiltinModel models[] = {
#define KAMSCAN_MODEL(name, identifier) {name, make_##identifier},
#include "all_models.inc"  // NOLINT(readability-duplicate-include)
#undef KAMSCAN_MODEL
  };
  return models;
}

bool is_compiled(std::string_view model) {
#define KAMSCAN_MODEL(name, identifier) \
  if (model == (name)) return true;
#include "compiled_models.inc"
#undef KAMSCAN_MODEL
  return false;
}

}  // namespace kamscan
