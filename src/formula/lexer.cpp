#include "formula/lexer.hpp"

#include <fmt/core.h>

#include <utility>

#include "formula/limits.hpp"
#include "formula/source.hpp"
#include "job/number.hpp"

namespace kamscan::formula {
namespace {

using Spelling = std::pair<std::string_view, std::string_view>;

// clang-format off
constexpr Spelling greek_letters[] = {
    {"α", "alpha"}, {"β", "beta"}, {"γ", "gamma"}, {"δ", "delta"}, {"ε", "epsilon"}, {"ϵ", "epsilon"},
    {"ζ", "zeta"}, {"η", "eta"}, {"θ", "theta"}, {"ϑ", "theta"}, {"ι", "iota"}, {"κ", "kappa"},
    {"λ", "lambda"}, {"μ", "mu"}, {"µ", "mu"}, {"ν", "nu"}, {"ξ", "xi"}, {"ο", "omicron"}, {"π", "pi"},
    {"ϖ", "varpi"}, {"ρ", "rho"}, {"ϱ", "rho"}, {"σ", "sigma"}, {"ς", "sigma"}, {"τ", "tau"},
    {"υ", "upsilon"}, {"φ", "phi"}, {"ϕ", "phi"}, {"χ", "chi"}, {"ψ", "psi"}, {"ω", "omega"},
    {"Γ", "Gamma"}, {"Δ", "Delta"}, {"Θ", "Theta"}, {"Λ", "Lambda"}, {"Ξ", "Xi"}, {"Π", "Pi"},
    {"Σ", "Sigma"}, {"Υ", "Upsilon"}, {"Φ", "Phi"}, {"Ψ", "Psi"}, {"Ω", "Omega"}};

// A longer symbol stands before its prefix. Text from a paper brings U+2212 or an en dash for a minus.
constexpr std::pair<std::string_view, TokenType> operator_symbols[] = {
    {"**", TokenType::power}, {"^", TokenType::power}, {"+", TokenType::plus}, {"-", TokenType::minus},
    {"\u2212", TokenType::minus}, {"\u2013", TokenType::minus}, {"*", TokenType::times},
    {"\u00d7", TokenType::times}, {"\u00b7", TokenType::times}, {"\u22c5", TokenType::times},
    {"/", TokenType::divide}, {"(", TokenType::open}, {")", TokenType::close}, {",", TokenType::comma}};

constexpr std::string_view blank_symbols[] = {" ", "\t", "\n", "\r", "\u00a0", "\u2009", "\u202f"};

constexpr Spelling symbol_advice[] = {
    {"[]{}", "use round brackets, as in sin(x) and x^(1/2)"},
    {"⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "write a power with ^, as in r^2"},
    {"₀₁₂₃₄₅₆₇₈₉", "use plain digits in names, as in j1"},
    {"√", "write sqrt(x)"},
    {"|", "write abs(x)"},
    {"\\", "write names without a backslash, and fractions with /"},
    {"=", "give only the right-hand side, and name subexpressions in [define]"},
    {"#", "put comments outside the quotes"}};
// clang-format on

bool digit_at(std::string_view text, std::size_t at) {
  return at < text.size() && text[at] >= '0' && text[at] <= '9';
}

const Spelling* leading_greek(std::string_view text) {
  for (const Spelling& letter : greek_letters) {
    if (text.starts_with(letter.first)) return &letter;
  }
  return nullptr;
}

/// The bytes of the name that `text` begins with; 0 if there is none.
std::size_t name_length(std::string_view text) {
  std::size_t at = 0;
  while (at < text.size()) {
    const char c = text[at];
    if ((c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_' || (at > 0 && digit_at(text, at))) {
      ++at;
    } else if (const Spelling* letter = leading_greek(text.substr(at))) {
      at += letter->first.size();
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
  for (const auto& [symbol, type] : operator_symbols) {
    if (rest.starts_with(symbol)) return {type, rest.substr(0, symbol.size()), offset};
  }
  if (const std::size_t length = number_length(rest))
    return {TokenType::number, rest.substr(0, length), offset};
  if (const std::size_t length = name_length(rest)) {
    if (length > limits::name_bytes) {
      throw FormulaError(offset, fmt::format("this name is longer than {} bytes", limits::name_bytes));
    }
    return {TokenType::name, rest.substr(0, length), offset};
  }
  const std::string_view symbol = rest.substr(0, next_character(rest, 0));
  std::string_view advice = "the operators are + - * / and ^";
  for (const auto& [symbols, text] : symbol_advice) {
    if (symbols.find(symbol) != std::string_view::npos) advice = text;
  }
  throw FormulaError(offset, fmt::format("'{}' cannot stand in a formula; {}", printable(symbol), advice));
}

}  // namespace

std::vector<Token> tokenize(std::string_view formula) {
  std::vector<Token> tokens;
  std::size_t token_end = 0;
  for (std::size_t at = 0; at < formula.size();) {
    if (const std::size_t length = blank_length(formula.substr(at))) {
      at += length;
      continue;
    }
    tokens.push_back(next_token(formula.substr(at), at));
    token_end = at += tokens.back().text.size();
  }
  tokens.push_back({TokenType::end, {}, token_end});
  return tokens;
}

bool is_name(std::string_view text) {
  return !text.empty() && text.size() <= limits::name_bytes && name_length(text) == text.size();
}

std::string spell_out_greek(std::string_view name) {
  std::string spelt;
  while (!name.empty()) {
    const Spelling* letter = leading_greek(name);
    spelt += letter ? letter->second : name.substr(0, 1);
    name.remove_prefix(letter ? letter->first.size() : 1);
  }
  return spelt;
}

}  // namespace kamscan::formula
