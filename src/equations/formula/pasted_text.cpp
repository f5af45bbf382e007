#include "equations/formula/pasted_text.hpp"

#include <optional>
#include <span>
#include <utility>

#include "base/parse/greek_letters.hpp"
#include "equations/formula/source.hpp"

namespace kamscan::formula {
namespace {

using Respelling = std::pair<std::string_view, std::string_view>;

// clang-format off
constexpr Respelling superscripts[] = {
    {"⁰", "0"}, {"¹", "1"}, {"²", "2"}, {"³", "3"}, {"⁴", "4"}, {"⁵", "5"}, {"⁶", "6"}, {"⁷", "7"}, {"⁸", "8"},
    {"⁹", "9"}, {"⁻", "-"}, {"⁺", "+"}};

// The subscripts; the signs for an increment and an ohm; the italic letters that stand apart in Unicode.
constexpr Respelling look_alikes[] = {
    {"₀", "0"}, {"₁", "1"}, {"₂", "2"}, {"₃", "3"}, {"₄", "4"}, {"₅", "5"}, {"₆", "6"}, {"₇", "7"}, {"₈", "8"},
    {"₉", "9"}, {"\u2206", "Δ"}, {"\u2126", "Ω"}, {"\u210e", "h"}, {"\U0001d716", "ϵ"}, {"\U0001d717", "ϑ"},
    {"\U0001d719", "ϕ"}, {"\U0001d71a", "ϱ"}, {"\U0001d71b", "ϖ"}, {"√", " sqrt"}};
// clang-format on

/// Unicode's mathematical italics, which repeat an alphabet in its order.
struct ItalicAlphabet {
  int first;
  int count;
  int first_upright;
};
constexpr ItalicAlphabet italic_alphabets[] = {
    {0x1D434, 26, 'A'}, {0x1D44E, 26, 'a'}, {0x1D6E2, 25, 0x391}, {0x1D6FC, 25, 0x3B1}};

/// What takes the place of the first `length` bytes of a text.
struct Replacement {
  std::size_t length;
  std::string text;
};

std::optional<Replacement> from_table(std::string_view rest, std::span<const Respelling> table) {
  for (const auto& [from, to] : table) {
    if (rest.starts_with(from)) return Replacement{from.size(), std::string(to)};
  }
  return {};
}

std::optional<Replacement> raised_power(std::string_view rest) {
  Replacement power{0, "^("};
  while (const auto next = from_table(rest.substr(power.length), superscripts)) {
    power.length += next->length;
    power.text += next->text;
  }
  if (power.length == 0) return {};
  power.text += ')';
  return power;
}

std::optional<Replacement> after_backslash(std::string_view rest) {
  const std::string_view blanks = rest.substr(0, rest.find_first_not_of(" \t\r\n", 1));
  if (blanks.find('\n') != std::string_view::npos) return Replacement{blanks.size(), ""};
  const std::size_t end = rest.find_first_of("]\\", 1);
  if (!rest.starts_with("\\[") || end == std::string_view::npos || rest[end] != ']') return {};
  // Any other character, such as \[ScriptM], goes by its name.
  const std::string_view name = rest.substr(2, end - 2);
  return Replacement{end + 1, std::string(letter_of_mathematica(name).value_or(name))};
}

std::optional<Replacement> replacement_at(std::string_view rest) {
  if (rest.starts_with('\\')) return after_backslash(rest);
  if (rest.starts_with("(*")) {
    const std::size_t end = rest.find("*)", 2);
    if (end != std::string_view::npos) return Replacement{end + 2, " "};
  }
  const std::string_view character = rest.substr(0, next_character(rest, 0));
  if (character.size() == 1) return {};
  for (const auto& [first, count, first_upright] : italic_alphabets) {
    if (const int place = code_point(character) - first; place >= 0 && place < count)
      return Replacement{character.size(), utf8_of(first_upright + place)};
  }
  if (auto power = raised_power(rest)) return power;
  return from_table(rest, look_alikes);
}

}  // namespace

PlainText plain_text(std::string_view formula) {
  PlainText plain;
  for (std::size_t at = 0; at < formula.size();) {
    const Replacement next = replacement_at(formula.substr(at)).value_or(Replacement{1, {formula[at]}});
    plain.text += next.text;
    plain.offsets.resize(plain.text.size(), at);
    at += next.length;
  }
  plain.offsets.push_back(formula.size());
  return plain;
}

}  // namespace kamscan::formula
