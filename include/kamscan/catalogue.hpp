#pragma once

#include <string>
#include <vector>

#include "kamscan/table.hpp"

namespace kamscan {

struct ModelDescription {
  std::string name;
  std::string summary;
  /// The model's own parameters; a default is named in the description.
  std::vector<Column> parameters;
  /// The alternative ways to give a start.
  std::vector<std::vector<Column>> starts;
};

/// The built-in models.
std::vector<ModelDescription> describe_models();

struct DeviceDescription {
  /// As --device takes it: "cpu", "cuda:0"; or "cuda" if there is none.
  std::string name;
  /// The hardware, or why it cannot be used.
  std::string detail;
  bool usable = false;
};

std::vector<DeviceDescription> describe_devices();

}  // namespace kamscan
