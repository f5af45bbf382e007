#include "base/parse/toml_text.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "base/parse/greek_letters.hpp"
#include "base/parse/number.hpp"
#include "base/text.hpp"

namespace kamscan {
namespace {

constexpr std::string_view no_break_space = "\u00A0";

/// The length of the string literal with which `text` begins.
std::size_t literal_length(std::string_view text) {
  const bool multiline = text.starts_with(R"(""")") || text.starts_with("'''");
  const std::string_view quote = text.substr(0, multiline ? 3 : 1);
  for (std::size_t i = quote.size(); i < text.size(); ++i) {
    // Quotes just before the closing three belong to the text.
    if (text.substr(i).starts_with(quote))
      return multiline ? std::min(text.find_first_not_of(quote[0], i), text.size()) : i + 1;
    if (text[i] == '\n' && !multiline) return i;
    if (text[i] == '\\' && quote[0] == '"') ++i;
  }
  return text.size();
}

std::string respelled(std::string_view word) {
  const auto value = read_number(word);
  if (!value) return std::string(word);
  const auto whole = read_integer(word);
  const bool stays_whole = whole && *whole != 0 && word.find_first_of(".eEdD*") == std::string_view::npos;
  if (stays_whole) return std::to_string(*whole);
  return word == "0" ? "0" : toml_float(*value);
}

/// TOML takes Greek letters in a key only between quotes.
std::string as_key(std::string_view word) {
  const bool is_greek = !is_ascii(word) && is_ascii(spell_out_greek(word));
  return is_greek && word.find('.') == std::string_view::npos ? toml_string(word) : std::string(word);
}

}  // namespace

std::string with_toml_numbers(std::string_view text) {
  constexpr std::string_view punctuation = " \t\n=,[]{}#\"'";
  std::string result;
  std::string open;  // the brackets and braces of values that are not closed yet
  bool in_value = false;
  while (!text.empty()) {
    const char first = text[0];
    std::size_t length = 1;
    if (text.starts_with(no_break_space)) {
      result += ' ';
      text.remove_prefix(no_break_space.size());
      continue;
    }
    if (first == '#') {
      length = std::min(text.find('\n'), text.size());
    } else if (first == '"' || first == '\'') {
      length = literal_length(text);
    } else if (punctuation.find(first) == std::string_view::npos) {
      std::string_view word = text.substr(0, text.find_first_of(punctuation));
      word = word.substr(0, word.find(no_break_space));
      result += in_value ? respelled(word) : as_key(word);
      text.remove_prefix(word.size());
      continue;
    } else if (first == '=') {
      in_value = true;
    } else if (first == '{' || (first == '[' && in_value)) {
      open += first;
      in_value = first == '[';
    } else if ((first == '}' || first == ']') && !open.empty()) {
      open.pop_back();
    } else if (first == ',' || first == '\n') {
      in_value = open.ends_with('[');
    }
    result += text.substr(0, length);
    text.remove_prefix(length);
  }
  return result;
}

std::optional<TomlHazard> find_toml_hazard(std::string_view text) {
  const auto in_ascii = [](char letter) { return static_cast<unsigned char>(letter) < 0x80U; };
  int brackets = 0;
  int key_parts = 1;
  for (std::size_t at = 0; at < text.size();) {
    const char letter = text[at];
    if (letter == '[' || letter == '{') ++brackets;
    if (letter == ']' || letter == '}') --brackets;
    if (letter == '.') ++key_parts;
    if (letter == '=' || letter == ',' || letter == '\n') key_parts = 1;
    if (std::max(brackets, key_parts) > most_toml_nesting)
      return TomlHazard{at, fmt::format("tables and lists are nested more than {} deep", most_toml_nesting)};
    if (!in_ascii(letter)) {
      const std::string_view rest = text.substr(at);
      const std::string_view letters(rest.begin(), std::ranges::find_if(rest, in_ascii));
      return TomlHazard{at, in_quotes(letters) + R"( can stand only between plain quotes, as in "Δ")"};
    }
    if (letter == '"' || letter == '\'') {
      at += literal_length(text.substr(at));
    } else {
      at = letter == '#' ? text.find('\n', at) : at + 1;
    }
  }
  return {};
}

std::string toml_syntax_advice(std::string_view text, std::size_t line) {
  const std::vector<std::string_view> lines = split(text, '\n');
  if (line == 0 || line > lines.size()) return "";
  const std::string_view content = trimmed(lines[line - 1]);
  std::string shown = " The line is " + in_quotes(content) + ".";
  const std::size_t equals = content.find('=');
  if (equals == std::string_view::npos) return shown + " Write NAME = VALUE, or begin a comment with #.";
  const std::string_view value = trimmed(split(content.substr(equals + 1), '#')[0]);
  if (value.empty() || read_number(value)) return shown;
  if (const auto number = read_number(value, ',')) {
    return fmt::format("{} Write {} if that is a decimal comma, or [{}] for a list.", shown, *number, value);
  }
  if (value.starts_with("\u201C") || value.starts_with("\u2018") || value.starts_with("\u201E")) {
    return shown + " Use straight quotes (\").";
  }
  if (lower_case(value) == "true" || lower_case(value) == "false") {
    return fmt::format("{} Write {}.", shown, lower_case(value));
  }
  if (value.find_first_of("\"'[{") == std::string_view::npos) {
    return fmt::format("{} Text, lists and ranges go in quotes: {}.", shown, toml_string(value));
  }
  return value.find('\\') == std::string_view::npos ? shown : shown + " Write / for \\ in a path.";
}

std::string toml_float(double value) {
  const std::string text = number_text(value);
  return std::isfinite(value) && text.find_first_of(".e") == std::string::npos ? text + ".0" : text;
}

std::string toml_string(std::string_view text) {
  std::string literal = "\"";
  for (const char letter : text) {
    const auto byte = static_cast<unsigned char>(letter);
    if (byte < 0x20U || byte == 0x7FU) {
      literal += fmt::format("\\u{:04X}", byte);
      continue;
    }
    if (letter == '"' || letter == '\\') literal += '\\';
    literal += letter;
  }
  return literal + '"';
}

}  // namespace kamscan
