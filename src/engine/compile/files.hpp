#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace kamscan {

/// Empty if the file cannot be read.
std::string file_bytes(const std::filesystem::path& path);

/// Makes the folders too. Throws Failure.
void write_bytes(const std::filesystem::path& path, std::string_view bytes);

/// Empty if the variable is not set.
std::string environment(const char* variable);

/// A fresh folder, removed with all in it.
class WorkFolder {
 public:
  /// Throws Failure.
  explicit WorkFolder(const std::filesystem::path& parent);
  WorkFolder(const WorkFolder&) = delete;
  WorkFolder& operator=(const WorkFolder&) = delete;
  ~WorkFolder();

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }

 private:
  std::filesystem::path path_;
};

/// $TMPDIR, or /tmp.
std::filesystem::path temporary_folder();

}  // namespace kamscan
