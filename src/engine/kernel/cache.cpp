#include "engine/kernel/cache.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/file.h>
#include <unistd.h>

#include <cerrno>
#include <chrono>
#include <thread>

#include "base/files.hpp"
#include "base/machine.hpp"
#include "base/sha256.hpp"
#include "kamscan/error.hpp"

namespace kamscan {

std::filesystem::path cache_folder() {
  using std::filesystem::path;
  if (std::string own = environment("KAMSCAN_CACHE"); !own.empty()) return own;
  if (const path shared = environment("XDG_CACHE_HOME"); shared.is_absolute()) return shared / "kamscan";
  const path home = environment("HOME");
  return home.empty() ? home : home / ".cache" / "kamscan";
}

CacheEntry::~CacheEntry() {
  if (holds_lock_) unlink(lock_path().c_str());
  if (lock_ >= 0) close(lock_);
}

std::optional<std::string> CacheEntry::read() const {
  constexpr std::size_t checksum_size = 64;
  std::string bytes = folder_.empty() ? "" : file_bytes(path());
  if (bytes.size() <= checksum_size) return {};
  const std::string checksum = bytes.substr(bytes.size() - checksum_size);
  bytes.resize(bytes.size() - checksum_size);
  if (sha256(key_ + bytes) != checksum) return {};
  return bytes;
}

void CacheEntry::claim(const std::function<void()>& while_waiting) {
  if (folder_.empty()) return;
  std::error_code reported_by_write;
  std::filesystem::create_directories(folder_, reported_by_write);
  // NFS locks only a file that is open for writing.
  lock_ = open(lock_path().c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666);
  // A job that has been suspended must not hold up the others for ever.
  const auto patience_ends = std::chrono::steady_clock::now() + std::chrono::minutes(10);
  while (flock(lock_, LOCK_EX | LOCK_NB) != 0) {
    if (errno != EWOULDBLOCK || std::chrono::steady_clock::now() > patience_ends) return;
    while_waiting();
    std::this_thread::sleep_for(std::chrono::milliseconds(50));
    if (read()) return;
  }
  holds_lock_ = true;
}

void CacheEntry::write(const std::string& bytes) const {
  if (folder_.empty()) throw Failure("neither KAMSCAN_CACHE nor HOME is set");
  const WorkFolder draft(folder_);
  write_bytes(draft.path() / "entry", bytes + sha256(key_ + bytes));
  std::error_code error;
  std::filesystem::rename(draft.path() / "entry", path(), error);
  if (error) throw Failure(fmt::format("cannot write {}: {}", path().string(), error.message()));
}

}  // namespace kamscan
