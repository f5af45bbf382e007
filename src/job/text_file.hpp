#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace kamscan {

/// A text file as UTF-8, with \n line ends and no byte-order mark. It may have been saved as UTF-8, UTF-16,
/// UTF-32 or Windows-1252, with any line ends. Throws InputError if it is missing, unreadable or not text.
std::string read_text_file(const std::filesystem::path& path);

/// The same for bytes in memory; `origin` names them in messages.
std::string decode_text(std::string_view bytes, std::string_view origin);

}  // namespace kamscan
