#include "engine/compile/files.hpp"

#include <fmt/core.h>

#include <cerrno>
#include <cstdlib>
#include <cstring>
#include <fstream>
#include <sstream>

#include "kamscan/error.hpp"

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

std::string environment(const char* variable) {
  const char* value = std::getenv(variable);
  return value != nullptr ? value : "";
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
