#pragma once

#include "io/job/options.hpp"

namespace kamscan {

/// The options that change a job's model.
struct ModelOptions {
  /// Throws InputError for a bad value.
  explicit ModelOptions(const Job& job);
  static std::vector<OptionSpec> specs();

  bool light = false;
  bool naked = false;
};

}  // namespace kamscan
