#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <string>
#include <string_view>

namespace kamscan {

/// How large a kind of text may be, so that a device or a data file named by mistake does not fill the
/// memory.
struct TextLimit {
  std::uintmax_t bytes;
  /// Completes "... is larger than the 2 MiB that".
  std::string_view advice;

  /// Throws InputError if `size` is above the limit.
  void require(std::uintmax_t size, std::string_view origin) const;
};

inline constexpr TextLimit table_limit{2048UL << 20U,
                                       "a table of starts may have; split it, or sweep ranges"};

/// A text file as UTF-8, with \n line ends and no byte-order mark. It may have been saved as UTF-8, UTF-16,
/// UTF-32 or Windows-1252, with any line ends. Throws InputError if it is missing, unreadable, too large
/// or not text.
/// `inspect` sees the bytes block by block, and may throw; of a regular file, before any are kept.
std::string read_text_file(const std::filesystem::path& path, const TextLimit& limit = table_limit,
                           const std::function<void(std::string_view)>& inspect = {});

/// The same for bytes in memory; `origin` names them in messages.
std::string decode_text(std::string_view bytes, std::string_view origin);

}  // namespace kamscan
