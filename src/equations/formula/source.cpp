#include "equations/formula/source.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <utility>
#include <vector>

#include "kamscan/error.hpp"

namespace kamscan::formula {
namespace {

/// For the escape that `rest` begins with: its bytes in the file, and in the string's value.
std::pair<std::size_t, std::size_t> escape_lengths(std::string_view rest) {
  const std::size_t after_blanks = std::min(rest.find_first_not_of(" \t\n", 1), rest.size());
  if (after_blanks > 1) return {after_blanks, 0};  // a continued line
  if (rest.starts_with("\\[")) return {1, 1};      // Mathematica's, which is kept
  if (!rest.starts_with("\\u") && !rest.starts_with("\\U")) return {2, 1};
  const std::string_view digits = rest.substr(2, rest[1] == 'u' ? 4 : 8);
  unsigned code = 0;
  std::from_chars(digits.data(), digits.data() + digits.size(), code, 16);
  std::size_t bytes = 1;
  for (const unsigned threshold : {0x80U, 0x800U, 0x10000U}) bytes += code >= threshold ? 1 : 0;
  return {2 + digits.size(), bytes};
}

}  // namespace

std::size_t next_character(std::string_view text, std::size_t offset) {
  ++offset;
  while (offset < text.size() && (static_cast<unsigned char>(text[offset]) & 0xC0U) == 0x80U) ++offset;
  return std::min(offset, text.size());
}

int code_point(std::string_view character) {
  int code = static_cast<unsigned char>(character[0]);
  if (character.size() > 1) code &= 0x7F >> std::min<std::size_t>(character.size(), 4);
  for (const char byte : character.substr(1, 3)) code = code << 6 | (byte & 0x3F);
  return code;
}

std::string utf8_of(int code) {
  if (code < 0x80) return {static_cast<char>(code)};
  const int tail = code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  std::string bytes{static_cast<char>(0xFF80 >> tail | code >> 6 * tail)};
  for (int i = tail - 1; i >= 0; --i) bytes += static_cast<char>(0x80 | (code >> 6 * i & 0x3F));
  return bytes;
}

std::string printable(std::string_view text) {
  std::string shown(text);
  for (char& c : shown) {
    if (static_cast<unsigned char>(c) < 0x20 || c == 0x7f) c = c == '\t' ? ' ' : '?';
  }
  return shown;
}

std::size_t Source::offset_of(Position position) const {
  std::size_t offset = 0;
  for (std::size_t line = 1; line < position.line; ++line) {
    offset = text.find('\n', offset);
    if (offset++ == std::string::npos) return text.size();
  }
  for (std::size_t column = 1; column < position.column; ++column) offset = next_character(text, offset);
  return offset;
}

std::size_t Source::offset_in_string(std::size_t quote, std::size_t index) const {
  std::string_view rest = std::string_view(text).substr(quote);
  const auto skip = [&](std::size_t bytes) { rest.remove_prefix(std::min(bytes, rest.size())); };
  const bool has_escapes = rest.starts_with('"');
  skip(rest.starts_with(R"(""")") || rest.starts_with("'''") ? 3 : 1);
  if (rest.starts_with('\n')) skip(1);  // a line break straight after the quotes is not part of the value
  for (std::size_t reached = 0; !rest.empty();) {
    std::pair<std::size_t, std::size_t> lengths{1, 1};
    if (has_escapes && rest.starts_with('\\')) lengths = escape_lengths(rest);
    reached += lengths.second;
    if (reached > index) break;
    skip(lengths.first);
  }
  return text.size() - rest.size();
}

void Source::fail(std::size_t offset, std::string_view message) const {
  const std::string_view all = text;
  const std::string_view before = all.substr(0, offset);
  const std::size_t start = before.rfind('\n') + 1;  // npos + 1 is 0
  const std::string_view line = all.substr(start, all.find('\n', start) - start);

  std::vector<std::size_t> characters;
  for (std::size_t at = 0; at < line.size(); at = next_character(line, at)) characters.push_back(at);
  const auto column = static_cast<std::size_t>(std::count_if(
      characters.begin(), characters.end(), [&](std::size_t at) { return start + at < offset; }));
  characters.push_back(line.size());

  // Formulas from computer algebra run to thousands of characters: show only the neighbourhood.
  constexpr std::size_t shown_before = 70;
  constexpr std::size_t shown_in_all = 100;
  const std::size_t first = column - std::min(column, shown_before);
  const std::size_t last = std::min(first + shown_in_all, characters.size() - 1);
  const std::string_view lead = first > 0 ? "  ..." : "  ";
  throw InputError(
      fmt::format("{}:{}:{}: {}\n{}{}{}\n{}^", origin, 1 + std::count(before.begin(), before.end(), '\n'),
                  column + 1, printable(message), lead,
                  printable(line.substr(characters[first], characters[last] - characters[first])),
                  last + 1 < characters.size() ? "..." : "", std::string(lead.size() + column - first, ' ')));
}

}  // namespace kamscan::formula
