#include "base/parse/text_file.hpp"

#include <fmt/core.h>
#include <iconv.h>

#include <algorithm>
#include <array>
#include <cstdio>
#include <cstring>
#include <memory>
#include <optional>

#include "base/files.hpp"
#include "base/text.hpp"
#include "kamscan/error.hpp"

namespace kamscan {
namespace {

using namespace std::string_view_literals;

std::optional<std::string> to_utf8(std::string_view bytes, const char* encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(converter) == -1) return std::nullopt;
  std::string text(3 * bytes.size(), '\0');
  char* from = const_cast<char*>(bytes.data());  // iconv only reads it
  char* to = text.data();
  std::size_t unread = bytes.size();
  std::size_t room = text.size();
  const bool failed = iconv(converter, &from, &unread, &to, &room) == static_cast<std::size_t>(-1);
  iconv_close(converter);
  if (failed) return std::nullopt;
  text.resize(text.size() - room);
  return text;
}

/// The wide encoding that a byte-order mark declares, or that the zero bytes of an ASCII letter betray.
const char* wide_encoding(std::string_view bytes) {
  if (bytes.starts_with("\xFF\xFE\0\0"sv)) return "UTF-32LE";
  if (bytes.starts_with("\0\0\xFE\xFF"sv)) return "UTF-32BE";
  if (bytes.starts_with("\xFF\xFE")) return "UTF-16LE";
  if (bytes.starts_with("\xFE\xFF")) return "UTF-16BE";
  if (bytes.size() >= 2 && bytes[0] != 0 && bytes[1] == 0) return "UTF-16LE";
  if (bytes.size() >= 2 && bytes[0] == 0 && bytes[1] != 0) return "UTF-16BE";
  return nullptr;
}

std::optional<std::string> in_any_encoding(std::string_view bytes) {
  if (const char* wide = wide_encoding(bytes)) return to_utf8(bytes, wide);
  if (is_ascii(bytes)) return std::string(bytes);
  // Names and numbers are ASCII, so the wrong code page can garble only a comment.
  for (const char* encoding : {"UTF-8", "WINDOWS-1252"}) {
    if (auto text = to_utf8(bytes, encoding)) return text;
  }
  return to_utf8(bytes, "ISO-8859-1");
}

InputError not_text(std::string_view origin) {
  return InputError(fmt::format("{} is not text, or is damaged; save it as UTF-8", origin));
}

/// `bytes` may be only the beginning of the file.
void refuse_binary_formats(std::string_view bytes, std::string_view origin) {
  const auto refuse = [&](std::string_view signature, std::string_view kind) {
    if (bytes.starts_with(signature)) throw InputError(fmt::format("{} is not text but {}", origin, kind));
  };
  refuse("PK\3\4", "a spreadsheet or a ZIP archive; save it as CSV");
  refuse("\xD0\xCF\x11\xE0", "a spreadsheet; save it as CSV");
  refuse("\x89HDF", "an HDF5 file; 'kamscan export' turns a result into CSV");
  refuse("\x93NUMPY", "a NumPy array; write it with numpy.savetxt");
  refuse("\x1F\x8B", "compressed; unpack it with gunzip");
  if (wide_encoding(bytes) == nullptr && bytes.find('\0') != std::string_view::npos) throw not_text(origin);
}

}  // namespace

void TextLimit::require(std::uintmax_t size, std::string_view origin) const {
  if (size <= bytes) return;
  const bool large = bytes >= 1U << 20U;
  throw InputError(fmt::format("{} is larger than the {} {} that {}", origin, bytes >> (large ? 20U : 10U),
                               large ? "MiB" : "KiB", advice));
}

std::string decode_text(std::string_view bytes, std::string_view origin) {
  refuse_binary_formats(bytes, origin);
  std::optional<std::string> decoded = in_any_encoding(bytes);
  if (!decoded || decoded->find('\0') != std::string::npos) throw not_text(origin);
  std::string& text = *decoded;
  std::size_t length = 0;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (text[i] == '\r') {
      // Python's csv module on Windows ends lines with \r\r\n.
      if (text[i + 1] == '\r' && text[i + 2] == '\n') ++i;
      if (text[i + 1] == '\n') ++i;
      text[length++] = '\n';
    } else {
      text[length++] = text[i];
    }
  }
  text.resize(length);
  while (text.starts_with("\uFEFF")) text.erase(0, "\uFEFF"sv.size());
  if (text.ends_with('\x1A')) text.pop_back();  // the end-of-file mark of DOS
  return std::move(text);
}

std::string read_text_file(const std::filesystem::path& path, const TextLimit& limit,
                           const std::function<void(std::string_view)>& inspect) {
  const auto close = [](std::FILE* open) { std::fclose(open); };
  const std::unique_ptr<std::FILE, decltype(close)> file(std::fopen(path.c_str(), "rb"), close);
  if (!file) throw unreadable(path);
  std::error_code is_stream;  // as a pipe or a device is
  const std::uintmax_t size = std::filesystem::file_size(path, is_stream);
  const auto for_each_block = [&](const auto& take) {
    std::array<char, 1 << 16> block{};
    std::uintmax_t total = 0;
    while (const std::size_t count = std::fread(block.data(), 1, block.size(), file.get())) {
      if (total == 0) refuse_binary_formats({block.data(), count}, path.string());
      total += count;
      limit.require(is_stream ? total : std::max(size, total), path.string());
      take(std::string_view(block.data(), count));
      if (std::ferror(file.get()) != 0) break;  // a signal has ended the wait for a pipe
    }
    if (std::ferror(file.get()) != 0) throw unreadable(path);
  };
  if (inspect && !is_stream) {
    const long start = std::ftell(file.get());
    for_each_block(inspect);
    if (std::fseek(file.get(), start, SEEK_SET) != 0) throw unreadable(path);
  }
  std::string bytes;
  for_each_block([&](std::string_view block) {
    if (inspect && is_stream) inspect(block);
    if (bytes.empty() && !is_stream) bytes.reserve(size);
    bytes += block;
  });
  return decode_text(bytes, path.string());
}

}  // namespace kamscan
