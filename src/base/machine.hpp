#pragma once

#include <cstdlib>
#include <filesystem>
#include <string>

namespace kamscan {

/// Empty if the variable is not set.
inline std::string environment(const char* variable) {
  const char* value = std::getenv(variable);
  return value != nullptr ? value : "";
}

/// The most that this process may use: the machine's memory, or less under a cgroup or a ulimit.
double usable_memory_bytes();

/// The least memory limit of the cgroups that this process is in, as the files below `root` give it; infinite
/// if there is none.
double cgroup_memory_bytes(const std::filesystem::path& root = "/");

}  // namespace kamscan
