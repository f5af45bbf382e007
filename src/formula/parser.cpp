#include "formula/parser.hpp"

#include <fmt/format.h>

#include <cmath>
#include <numbers>
#include <optional>

#include "formula/functions.hpp"
#include "formula/limits.hpp"
#include "job/number.hpp"
#include "job/suggest.hpp"

namespace kamscan::formula {
namespace {

using symbolic::Expr;

bool is_pi(std::string_view name) { return name == "pi" || name == "π"; }

std::string unknown_function_message(std::string_view name) {
  std::vector<std::string> known;
  for (const Function& function : functions()) known.emplace_back(function.name);
  const std::string shortened =
      name.starts_with("arc") ? "a" + std::string(name.substr(3)) : std::string(name);
  if (const auto guess = nearest_name(shortened, known)) {
    return fmt::format("unknown function '{}'; did you mean '{}'?", name, *guess);
  }
  return fmt::format("unknown function '{}'; the functions are {}", name, fmt::join(known, ", "));
}

std::string unknown_name_advice(std::string_view name, const Names& names) {
  if (name == "e") return "for Euler's number write exp(1)";
  std::vector<std::string> known{"pi"};
  for (const auto& entry : names) {
    if (spell_out_greek(entry.first) == spell_out_greek(name)) {
      return fmt::format("did you mean '{}'?", entry.first);
    }
    known.push_back(entry.first);
  }
  for (std::size_t cut = 1; cut < name.size(); ++cut) {
    if (names.contains(name.substr(0, cut)) && names.contains(name.substr(cut))) {
      return fmt::format("for a product write {}*{}", name.substr(0, cut), name.substr(cut));
    }
  }
  if (const auto guess = nearest_name(name, known)) return fmt::format("did you mean '{}'?", *guess);
  if (names.empty()) return "only numbers, pi and functions can stand here";
  constexpr std::size_t most_listed = 20;
  if (known.size() > most_listed) return "add it to [parameters] or [define]";
  return fmt::format("add it to [parameters] or [define], or use one of {}", fmt::join(known, ", "));
}

/// Recursive descent over
///   sum = product {(+|-) product}     product = factor {(*|/) factor}
///   factor = (+|-) factor | primary [^ factor]     primary = number | name | name(sum {, sum}) | (sum)
class Parser {
 public:
  Parser(std::string_view formula, const Names& names, Budget& budget)
      : tokens_(tokenize(formula)), names_(names), budget_(budget) {}

  Expr whole() {
    if (peek().type == TokenType::end) fail(peek(), "the formula is empty; write 0 for a term that vanishes");
    Expr value = sum();
    if (peek().type != TokenType::end) fail_after_value();
    return value;
  }

 private:
  [[noreturn]] static void fail(const Token& token, const std::string& message) {
    throw FormulaError(token.offset, message);
  }

  [[noreturn]] void fail_after_value() const {
    const Token& token = peek();
    if (token.type == TokenType::close) fail(token, "this ')' closes nothing");
    if (token.type == TokenType::comma)
      fail(token, "unexpected ','; a decimal number takes a point, as in 0.5");
    if (token.text.starts_with('.')) fail(token, "a number has only one decimal point, and a name has none");
    fail(token, fmt::format("an operator is missing; for a product write {}*{}", tokens_[next_ - 1].text,
                            token.text));
  }

  [[nodiscard]] const Token& peek() const { return tokens_[next_]; }

  const Token* accept(TokenType type) { return peek().type == type ? &tokens_[next_++] : nullptr; }

  const Token* accept(TokenType one, TokenType other) { return accept(peek().type == one ? one : other); }

  void close(const Token& open) {
    if (peek().type == TokenType::end) fail(open, "this '(' is never closed");
    if (!accept(TokenType::close)) fail_after_value();
  }

  Expr checked(Expr value, const Token& token) {
    budget_.admit(value, token.offset);
    return value;
  }

  Expr sum() {
    Expr value = product();
    while (const Token* token = accept(TokenType::plus, TokenType::minus)) {
      const Expr term = product();
      value = checked(token->type == TokenType::plus ? value + term : value - term, *token);
    }
    return value;
  }

  Expr product() {
    Expr value = factor();
    while (const Token* token = accept(TokenType::times, TokenType::divide)) {
      const Expr operand = factor();
      if (token->type == TokenType::divide && operand.is_zero()) fail(*token, "this divides by zero");
      value = checked(token->type == TokenType::times ? value * operand : value / operand, *token);
    }
    return value;
  }

  // Every recursion passes through here.
  Expr factor() {
    if (depth_++ > limits::formula_nesting) {
      fail(peek(), fmt::format("the formula is nested more than {} deep; name its inner parts in [define]",
                               limits::formula_nesting));
    }
    Expr value;
    if (const Token* sign = accept(TokenType::plus, TokenType::minus)) {
      value = sign->type == TokenType::plus ? factor() : -factor();
    } else {
      value = primary();
      if (const Token* power = accept(TokenType::power)) value = checked(pow(value, factor()), *power);
    }
    --depth_;
    return value;
  }

  Expr primary() {
    if (const Token* token = accept(TokenType::number)) return number(*token);
    if (const Token* token = accept(TokenType::name)) return named(*token);
    if (const Token* open = accept(TokenType::open)) {
      Expr value = sum();
      close(*open);
      return value;
    }
    if (peek().type == TokenType::end)
      fail(peek(), "the formula ends where a number, a name or '(' is needed");
    fail(peek(), fmt::format("a number, a name or '(' is needed before '{}'", peek().text));
  }

  static Expr number(const Token& token) {
    const std::optional<double> value = read_number(token.text);
    if (!value) fail(token, why_not_a_number(token.text));
    return *value;
  }

  Expr named(const Token& token) {
    if (const Function* function = find_function(token.text)) return call(*function, token);
    if (is_pi(token.text)) return std::numbers::pi;
    if (const auto entry = names_.find(token.text); entry != names_.end()) return entry->second;
    if (peek().type == TokenType::open) fail(token, unknown_function_message(token.text));
    fail(token, fmt::format("unknown name '{}'; {}", token.text, unknown_name_advice(token.text, names_)));
  }

  Expr call(const Function& function, const Token& token) {
    const Token* open = accept(TokenType::open);
    if (!open) {
      fail(token, fmt::format("'{0}' is a function; write {0}(x){1}", function.name,
                              peek().type == TokenType::power ? "^2 for its square" : ""));
    }
    symbolic::Exprs arguments{sum()};
    while (accept(TokenType::comma)) arguments.push_back(sum());
    close(*open);
    if (arguments.size() != function.arity) {
      fail(token, fmt::format("'{}' takes {}, not {}", function.name,
                              function.arity == 1 ? "one argument" : "two arguments", arguments.size()));
    }
    return checked(function.build(arguments), token);
  }

  std::vector<Token> tokens_;
  const Names& names_;
  Budget& budget_;
  std::size_t next_ = 0;
  int depth_ = 0;
};

}  // namespace

void Budget::admit(const Expr& value, std::size_t offset) {
  bool finite = std::isfinite(value.coefficient());
  std::vector<symbolic::NodePtr> pending{value.node()};
  while (!pending.empty()) {
    const symbolic::NodePtr node = std::move(pending.back());
    pending.pop_back();
    if (!node || !node->left || !seen_.insert(node).second) continue;
    // A factor of zero is a ratio of two coefficients that underflowed, which would lose a term.
    finite = finite && std::isfinite(node->factor) && node->factor != 0;
    pending.insert(pending.end(), {node->left, node->right});
  }
  if (!finite) {
    throw FormulaError(offset,
                       "this gives a constant that is not a finite real number; look for an argument outside "
                       "the domain, or an overflow");
  }
  if (seen_.size() > limits::operations) {
    throw FormulaError(offset, fmt::format("the formulas need more than {} operations; factor them, and name "
                                           "repeated parts in [define]",
                                           limits::operations));
  }
}

Expr parse_formula(std::string_view formula, const Names& names, Budget& budget) {
  return Parser(formula, names, budget).whole();
}

Expr parse_formula(std::string_view formula, const Names& names) {
  Budget budget;
  return parse_formula(formula, names, budget);
}

bool is_built_in(std::string_view name) { return is_pi(name) || find_function(name) != nullptr; }

}  // namespace kamscan::formula
