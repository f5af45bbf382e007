#pragma once

#include <filesystem>

namespace kamscan {

/// A file that appears whole or not at all: it is written under a temporary name in the same folder, and
/// removed again unless it is committed.
class PendingFile {
 public:
  /// Throws InputError if the file exists and must not be overwritten, or if it cannot be made.
  PendingFile(const std::filesystem::path& path, bool overwrite);
  PendingFile(const PendingFile&) = delete;
  PendingFile& operator=(const PendingFile&) = delete;
  ~PendingFile();

  /// The name that the user gave.
  [[nodiscard]] const std::filesystem::path& path() const { return path_; }
  [[nodiscard]] const std::filesystem::path& temporary() const { return temporary_; }
  [[nodiscard]] int descriptor() const { return descriptor_; }

  /// Throws Failure if the disk has no room for so many bytes.
  void require_space(double bytes) const;
  /// Puts the content on the disk, then gives it its name.
  void commit();

 private:
  std::filesystem::path path_;
  /// `path_` with its symbolic links followed.
  std::filesystem::path target_;
  std::filesystem::path temporary_;
  bool overwrite_;
  bool keep_ = false;
  int descriptor_ = -1;
};

/// Throws InputError if the folder is missing, or if the file exists and must not be overwritten.
void check_output_path(const std::filesystem::path& path, bool overwrite);

/// Removes the temporary files that killed processes have left of `path`. No live one may be writing it.
void remove_stale_files(const std::filesystem::path& path);

/// Removes the temporary files of the process. Safe in a signal handler.
void remove_pending_files() noexcept;

}  // namespace kamscan
