#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <string>

namespace kamscan {

/// $KAMSCAN_CACHE, or kamscan in the user's cache folder. Empty if there is no home.
std::filesystem::path cache_folder();

/// One file of the cache, which many jobs on many nodes may want at once. Its checksum and an atomic rename
/// keep it right; the lock only saves work, so a file system without locks will do.
class CacheEntry {
 public:
  CacheEntry(std::filesystem::path folder, std::string key)
      : folder_(std::move(folder)), key_(std::move(key)) {}
  CacheEntry(const CacheEntry&) = delete;
  CacheEntry& operator=(const CacheEntry&) = delete;
  ~CacheEntry();

  [[nodiscard]] std::filesystem::path path() const { return folder_ / (key_ + ".so"); }
  /// Nothing if it is missing or damaged.
  [[nodiscard]] std::optional<std::string> read() const;
  /// Returns when no other job is making the entry, and keeps them waiting while this object lives.
  void claim(const std::function<void()>& while_waiting);
  /// Throws Failure.
  void write(const std::string& bytes) const;

 private:
  [[nodiscard]] std::filesystem::path lock_path() const { return folder_ / (key_ + ".lock"); }

  std::filesystem::path folder_;
  std::string key_;
  int lock_ = -1;
  bool holds_lock_ = false;
};

}  // namespace kamscan
