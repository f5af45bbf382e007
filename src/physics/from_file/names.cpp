#include "physics/from_file/names.hpp"

namespace kamscan::user_models {

std::vector<std::string> reserved_names(std::vector<std::string> own) {
  for (const char* name :
       {"E",           "start",           "orbit",          "status",          "crossings", "tau",  "t",
        "drift",       "rotation_number", "rotation_error", "frequency_ratio", "mlce",      "fli",  "megno",
        "sali",        "verdict",         "log_growth",     "period",          "trace",     "kind", "width",
        "width_error", "width_pendulum"}) {
    own.emplace_back(name);
  }
  return own;
}

std::vector<QuantitySpec> parameter_specs(const formula::FormulaFile& file) {
  std::vector<QuantitySpec> specs;
  for (const formula::Parameter& parameter : file.parameters())
    specs.push_back({parameter.name, "", "parameter of the formula file", parameter.fallback});
  return specs;
}

}  // namespace kamscan::user_models
