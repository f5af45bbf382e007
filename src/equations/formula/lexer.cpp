#include "equations/formula/lexer.hpp"

#include <fmt/core.h>

#include <utility>

#include "base/parse/greek_letters.hpp"
#include "base/parse/number.hpp"
#include "equations/formula/limits.hpp"
#include "equations/formula/pasted_text.hpp"
#include "equations/formula/source.hpp"

namespace kamscan::formula {
namespace {

using Spelling = std::pair<std::string_view, std::string_view>;

// clang-format off
// A longer symbol stands before its prefix. Text from a paper brings U+2212 or an en dash for a minus.
constexpr std::pair<std::string_view, TokenType> operator_symbols[] = {
    {"**", TokenType::power}, {"^", TokenType::power}, {"+", TokenType::plus}, {"-", TokenType::minus},
    {"\u2212", TokenType::minus}, {"\u2013", TokenType::minus}, {"*", TokenType::times},
    {"\u00d7", TokenType::times}, {"\u00b7", TokenType::times}, {"\u22c5", TokenType::times},
    {"\u2217", TokenType::times}, {"/", TokenType::divide}, {"\u2215", TokenType::divide},
    {"(", TokenType::open}, {"[", TokenType::open}, {"{", TokenType::open}, {")", TokenType::close},
    {"]", TokenType::close}, {"}", TokenType::close}, {"|", TokenType::bar}, {",", TokenType::comma}};

constexpr std::string_view blank_symbols[] = {" ", "\t", "\n", "\r", "\u00a0", "\u2009", "\u202f"};

constexpr Spelling symbol_advice[] = {
    {"\\", "write names without a backslash, and fractions with /"},
    {"=", "give only the right-hand side, and name subexpressions in [define]"},
    {"#", "put comments outside the quotes"}};
// clang-format on

bool digit_at(std::string_view text, std::size_t at) {
  return at < text.size() && text[at] >= '0' && text[at] <= '9';
}

/// The bytes of the name that `text` begins with; 0 if there is none.
std::size_t name_length(std::string_view text) {
  std::size_t at = 0;
  while (at < text.size()) {
    const char c = text[at];
    if ((c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_' || (at > 0 && digit_at(text, at))) {
      ++at;
    } else if (const std::size_t length = greek_letter_length(text.substr(at))) {
      at += length;
    } else {
      break;
    }
  }
  return at;
}

std::size_t blank_length(std::string_view text) {
  for (const std::string_view blank : blank_symbols) {
    if (text.starts_with(blank)) return blank.size();
  }
  return 0;
}

Token next_token(std::string_view rest, std::size_t offset) {
  const auto token = [&](TokenType type, std::size_t length) {
    return Token{type, std::string(rest.substr(0, length)), offset};
  };
  for (const auto& [symbol, type] : operator_symbols) {
    if (rest.starts_with(symbol)) return token(type, symbol.size());
  }
  if (const std::size_t length = number_length(rest)) return token(TokenType::number, length);
  if (const std::size_t length = name_length(rest)) {
    if (length > limits::name_bytes) {
      throw FormulaError(offset, fmt::format("this name is longer than {} bytes", limits::name_bytes));
    }
    return token(TokenType::name, length);
  }
  const std::string_view symbol = rest.substr(0, next_character(rest, 0));
  std::string_view advice = "the operators are + - * / and ^";
  for (const auto& [symbols, text] : symbol_advice) {
    if (symbols.find(symbol) != std::string_view::npos) advice = text;
  }
  throw FormulaError(offset, fmt::format("'{}' cannot stand in a formula; {}", printable(symbol), advice));
}

/// Makes one name of Subscript[a, 1, 2], if the tokens end with that.
void join_subscript(std::vector<Token>& tokens) {
  if (tokens.back().type != TokenType::close) return;
  std::string indices;
  for (std::size_t at = tokens.size() - 1; at >= 3; at -= 2) {
    const Token& part = tokens[at - 1];
    if (!is_name("_" + part.text)) return;
    if (tokens[at - 2].type == TokenType::open && tokens[at - 3].text == "Subscript") {
      if (part.type != TokenType::name) return;
      tokens[at - 3].text = part.text + indices;
      tokens.resize(at - 2);
      return;
    }
    if (tokens[at - 2].type != TokenType::comma) return;
    indices.insert(0, "_" + part.text);
  }
}

}  // namespace

std::vector<Token> tokenize(std::string_view formula) {
  const PlainText plain = plain_text(formula);
  const std::string_view text = plain.text;
  std::vector<Token> tokens;
  std::size_t token_end = 0;
  for (std::size_t at = 0; at < text.size();) {
    if (const std::size_t length = blank_length(text.substr(at))) {
      at += length;
      continue;
    }
    tokens.push_back(next_token(text.substr(at), plain.offsets[at]));
    token_end = at += tokens.back().text.size();
    join_subscript(tokens);
  }
  tokens.push_back({TokenType::end, {}, plain.offsets[token_end]});
  return tokens;
}

bool is_name(std::string_view text) {
  return !text.empty() && text.size() <= limits::name_bytes && name_length(text) == text.size();
}

std::string plain_name(const std::string& text) {
  try {
    const std::vector<Token> tokens = tokenize(text);
    const bool is_one_name = tokens.size() == 2 && tokens[0].type == TokenType::name && tokens[0].offset == 0;
    return is_one_name ? tokens[0].text : text;
  } catch (const FormulaError&) {
    return text;
  }
}

std::string common_spelling(std::string_view name) {
  std::string spelt = spell_out_greek(name);
  std::erase(spelt, '_');
  return spelt;
}

}  // namespace kamscan::formula
