#include "base/files.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <cstring>
#include <fstream>
#include <sstream>

#include "base/machine.hpp"

namespace kamscan {

std::string file_bytes(const std::filesystem::path& path) {
  std::ostringstream bytes;
  bytes << std::ifstream(path, std::ios::binary).rdbuf();
  return bytes.str();
}

void write_bytes(const std::filesystem::path& path, std::string_view bytes) {
  std::error_code reported_below;
  std::filesystem::create_directories(path.parent_path(), reported_below);
  std::ofstream file(path, std::ios::binary);
  file << bytes;
  file.close();
  if (!file) throw Failure(fmt::format("cannot write {}: {}", path.string(), std::strerror(errno)));
}

InputError unreadable(const std::filesystem::path& path) {
  return InputError{fmt::format("cannot read {}: {}", path.string(), std::strerror(errno))};
}

InputError other_format_version(const std::filesystem::path& path, std::uint64_t found, std::uint64_t known) {
  return InputError{fmt::format(
      "{} has format version {}, and this kamscan reads version {}. Use the kamscan that wrote it.",
      path.string(), found, known)};
}

void sync_folder_of(const std::filesystem::path& file) {
  const std::filesystem::path folder = std::filesystem::absolute(file).parent_path();
  if (const int handle = open(folder.c_str(), O_RDONLY | O_CLOEXEC); handle >= 0) {
    fsync(handle);
    close(handle);
  }
}

WorkFolder::WorkFolder(const std::filesystem::path& parent) {
  std::string pattern = std::filesystem::absolute(parent / "kamscan-XXXXXX");
  if (mkdtemp(pattern.data()) == nullptr)
    throw Failure(fmt::format("cannot write in {}: {}", parent.string(), std::strerror(errno)));
  path_ = pattern;
}

WorkFolder::~WorkFolder() {
  std::error_code ignored;
  std::filesystem::remove_all(path_, ignored);
}

std::filesystem::path temporary_folder() {
  const std::string chosen = environment("TMPDIR");
  std::error_code unusable;
  return std::filesystem::is_directory(chosen, unusable) ? chosen : "/tmp";
}

}  // namespace kamscan
