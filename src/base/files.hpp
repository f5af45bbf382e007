#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>

#include "kamscan/error.hpp"

namespace kamscan {

/// Empty if the file cannot be read.
std::string file_bytes(const std::filesystem::path& path);

/// Makes the folders too. Throws Failure.
void write_bytes(const std::filesystem::path& path, std::string_view bytes);

/// Names the cause in errno.
InputError unreadable(const std::filesystem::path& path);

/// For a file that another kamscan wrote.
InputError other_format_version(const std::filesystem::path& path, std::uint64_t found, std::uint64_t known);

/// A file's new name survives a power cut only once its folder is on the disk too.
void sync_folder_of(const std::filesystem::path& file);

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
