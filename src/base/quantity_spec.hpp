#pragma once

#include <optional>
#include <string>

#include "kamscan/table.hpp"

namespace kamscan {

/// A quantity that a model or a command accepts.
struct QuantitySpec {
  std::string name;
  std::string units;
  std::string description;
  /// Without one the quantity is required. NaN means optional, and left out of the output if not given.
  std::optional<double> fallback = {};
  /// Whether it may be given as auto:N.
  bool may_be_automatic = false;

  [[nodiscard]] Column column() const { return {name, units, description}; }
};

}  // namespace kamscan
