#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <string_view>

#include "base/lists.hpp"

namespace kamscan {

/// CRC-32, as zlib computes it.
std::uint32_t checksum(std::string_view bytes);

/// Where a record lies in a journal, and how long it may be.
struct Frame {
  std::uint64_t offset = 0;
  std::uint64_t capacity = 0;
};

/// A file of checksummed records. A write that is torn, or later damage, costs only the records it touches.
/// docs/file-format.md gives the layout.
class Journal {
 public:
  static constexpr std::uint64_t format_version = 1;
  enum class Access { read, exclusive };

  /// For exclusive access the file is made if need be, and locked. Throws InputError.
  Journal(std::filesystem::path path, Access access);
  Journal(const Journal&) = delete;
  Journal& operator=(const Journal&) = delete;
  ~Journal();

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }
  /// False on a file system that has no locks.
  [[nodiscard]] bool locked() const { return locked_; }
  /// Whether its path still names this file.
  [[nodiscard]] bool in_place() const;
  /// Whether the file was made just now.
  [[nodiscard]] bool is_new() const { return is_new_; }

  /// Hands `visit` every sound record, and returns whether some part was not sound. It comes before any
  /// write, unless `clear` does. Throws InputError for another format or version.
  bool scan(const std::function<void(const Frame&, std::string_view)>& visit);
  [[nodiscard]] std::optional<std::string> first_record() const;
  /// Throws Failure if the record is no longer sound.
  [[nodiscard]] std::string read(const Frame& frame) const;

  /// These throw Failure. A record is whole words.
  Frame append(std::string_view record);
  void replace(const Frame& frame, std::string_view record);
  void sync();
  void clear();
  void remove() noexcept;

 private:
  void lock();
  [[nodiscard]] std::uint64_t size() const;
  [[nodiscard]] bool has_head() const;
  [[nodiscard]] std::string bytes_at(std::uint64_t offset, std::size_t count) const;
  [[nodiscard]] std::optional<Frame> frame_at(std::uint64_t offset, std::uint64_t file_size) const;
  [[nodiscard]] std::optional<std::string> record_in(const Frame& frame) const;
  [[nodiscard]] std::uint64_t next_marker(std::uint64_t offset, std::uint64_t file_size) const;
  void write_at(std::uint64_t offset, std::string_view bytes);
  [[noreturn]] void fail(const char* doing) const;

  std::filesystem::path path_;
  int descriptor_ = -1;
  bool writable_;
  bool locked_ = false;
  bool is_new_ = false;
  bool folder_synced_ = false;
  std::uint64_t end_ = 0;
};

}  // namespace kamscan
