#pragma once

#include <string>

#include "kamscan/error.hpp"

namespace kamscan::testing {

/// The message with which `action` is refused.
template <class Error = InputError, class Action>
std::string complaint(Action&& action) {
  try {
    static_cast<void>(action());
  } catch (const Error& error) {
    return error.what();
  }
  return "(accepted)";
}

}  // namespace kamscan::testing
