#pragma once

#include <algorithm>
#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "base/files.hpp"

namespace kamscan::testing {

class Scratch : public WorkFolder {
 public:
  Scratch() : WorkFolder(temporary_folder()) {}

  std::filesystem::path operator/(std::string_view name) const { return path() / name; }

  std::filesystem::path write(std::string_view name, std::string_view bytes) const {
    write_bytes(path() / name, bytes);
    return path() / name;
  }

  [[nodiscard]] std::string read(std::string_view name) const { return file_bytes(path() / name); }

  /// The names of what is in it, sorted.
  [[nodiscard]] std::vector<std::string> names() const {
    std::vector<std::string> found;
    for (const auto& entry : std::filesystem::directory_iterator(path()))
      found.push_back(entry.path().filename());
    std::sort(found.begin(), found.end());
    return found;
  }
};

}  // namespace kamscan::testing
