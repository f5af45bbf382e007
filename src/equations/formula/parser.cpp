#include "equations/formula/parser.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <optional>
#include <stdexcept>

#include "base/parse/number.hpp"
#include "base/parse/suggest.hpp"
#include "equations/formula/functions.hpp"
#include "equations/formula/limits.hpp"

namespace kamscan::formula {
namespace {

using symbolic::Expr;

bool is_pi(std::string_view name) { return name == "pi" || name == "π"; }

std::optional<double> constant_named(std::string_view name) {
  if (is_pi(name) || name == "Pi") return std::numbers::pi;
  if (name == "Degree") return std::numbers::pi / 180;
  return {};
}

std::string_view closing_of(const Token& open) {
  return open.text == "(" ? ")" : open.text == "[" ? "]" : open.text == "{" ? "}" : "|";
}

/// Whether a formula has a call such as Cos[x], which only Mathematica writes.
bool is_from_mathematica(const std::vector<Token>& tokens) {
  return std::ranges::adjacent_find(tokens, [](const Token& name, const Token& open) {
           return open.text == "[" && name.text[0] >= 'A' && name.text[0] <= 'Z' && find_function(name.text);
         }) != tokens.end();
}

std::string arguments_wanted(const Function& function) {
  if (function.most_arguments == 1) return "one argument";
  if (function.most_arguments > 2) return "two arguments or more";
  return function.least_arguments == 1 ? "one or two arguments" : "two arguments";
}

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
  if (name == "I") return "formulas are real; in Mathematica, ComplexExpand removes the imaginary unit";
  std::vector<std::string> known{"pi"};
  for (const auto& entry : names) {
    if (common_spelling(entry.first) == common_spelling(name)) {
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
///   factor = (+|-) factor | primary [^ factor]
///   primary = number | name | name [^ primary] (sum {, sum}) | (sum) | bar sum bar
/// with brackets of any shape.
class Parser {
 public:
  Parser(std::string_view formula, const Names& names, Budget& budget)
      : tokens_(tokenize(formula)),
        names_(names),
        budget_(budget),
        from_mathematica_(is_from_mathematica(tokens_)) {}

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
    if (token.type == TokenType::close) fail(token, fmt::format("this '{}' closes nothing", token.text));
    if (token.type == TokenType::comma)
      fail(token, "unexpected ','; a decimal number takes a point, as in 0.5");
    if (token.text.starts_with('.')) fail(token, "a number has only one decimal point, and a name has none");
    const Token& before = tokens_[next_ - 1];
    const bool like_a_call = before.type == TokenType::name && token.type == TokenType::open;
    fail(token, fmt::format("an operator is missing; for a product write {}*{}{}", before.text, token.text,
                            like_a_call ? ", and for a definition its name alone, without arguments" : ""));
  }

  [[nodiscard]] const Token& peek() const { return tokens_[next_]; }

  const Token* accept(TokenType type) { return peek().type == type ? &tokens_[next_++] : nullptr; }

  const Token* accept(TokenType one, TokenType other) { return accept(peek().type == one ? one : other); }

  void close(const Token& open) {
    if (peek().type == TokenType::end) fail(open, fmt::format("this '{}' is never closed", open.text));
    if (peek().text == closing_of(open)) {
      ++next_;
      return;
    }
    if (peek().type != TokenType::close) fail_after_value();
    fail(peek(), fmt::format("'{}' is needed here, to close '{}'", closing_of(open), open.text));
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
      const bool may_be_euler = (peek().text == "E" || peek().text == "e") && !names_.contains(peek().text);
      value = may_be_euler ? power_of_euler(*accept(TokenType::name)) : primary();
      if (const Token* power = accept(TokenType::power)) value = checked(pow(value, factor()), *power);
    }
    --depth_;
    return value;
  }

  /// E and E^2 could as well be an energy that the file forgot to define, and e a charge.
  Expr power_of_euler(const Token& base) {
    const Expr exponent = accept(TokenType::power) ? factor() : Expr(1);
    const double number = exponent.coefficient();
    const bool in_doubt = exponent.is_number() && number > 0 && number == std::round(number);
    if (in_doubt && !names_.empty() && !(from_mathematica_ && base.text == "E")) {
      fail(base, fmt::format("unknown name '{}'; define it, or for Euler's number write exp({})", base.text,
                             number));
    }
    return checked(exp(exponent), base);
  }

  Expr primary() {
    if (const Token* token = accept(TokenType::number)) return number(*token);
    if (const Token* token = accept(TokenType::name)) return named(*token);
    if (const Token* open = accept(TokenType::open, TokenType::bar)) {
      const Expr value = sum();
      close(*open);
      return open->type == TokenType::bar ? checked(abs(value), *open) : value;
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
    if (const auto* entry = find_name(token.text, names_)) return entry->second;
    if (const Function* function = find_function(token.text)) return call(*function, token);
    if (const std::optional<double> constant = constant_named(token.text)) return *constant;
    if (peek().type == TokenType::open) fail(token, unknown_function_message(token.text));
    fail(token, fmt::format("unknown name '{}'; {}", token.text, unknown_name_advice(token.text, names_)));
  }

  /// The 2 of sin^2(x). Any but a positive whole number is refused, since sin^-1 may mean the inverse.
  Expr power_of_function(const Token& name) {
    if (!accept(TokenType::power)) return 1;
    const Token* open = accept(TokenType::open);
    const Token* digits = accept(TokenType::number);
    if (!digits || read_integer(digits->text).value_or(0) < 1) {
      fail(name, fmt::format("this power of '{0}' is not clear; write {0}(x)^n, or name the inverse function",
                             name.text));
    }
    if (open) close(*open);
    return number(*digits);
  }

  Expr call(const Function& function, const Token& token) {
    const Expr power = power_of_function(token);
    const Token* open = accept(TokenType::open);
    if (!open) fail(token, fmt::format("'{0}' is a function; write {0}(x), with the brackets", token.text));
    symbolic::Exprs arguments{sum()};
    while (accept(TokenType::comma)) arguments.push_back(sum());
    close(*open);
    if (arguments.size() < function.least_arguments || arguments.size() > function.most_arguments) {
      fail(token,
           fmt::format("'{}' takes {}, not {}{}", token.text, arguments_wanted(function), arguments.size(),
                       function.name == "atan" ? "; the angle of a point is atan2(y, x)" : ""));
    }
    try {
      const Expr value = checked(function.build(arguments), token);
      return power.same_as(1) ? value : checked(pow(value, power), token);
    } catch (const std::domain_error& error) {
      fail(token, error.what());
    }
  }

  std::vector<Token> tokens_;
  const Names& names_;
  Budget& budget_;
  bool from_mathematica_;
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

const Names::value_type* find_name(std::string_view name, const Names& names) {
  if (const auto exact = names.find(name); exact != names.end()) return &*exact;
  if (find_function(name) || constant_named(name) || name == "E" || name == "e") return nullptr;
  const std::string spelling = common_spelling(name);
  const Names::value_type* found = nullptr;
  for (const auto& entry : names) {
    if (common_spelling(entry.first) != spelling) continue;
    if (found) return nullptr;
    found = &entry;
  }
  return found;
}

bool is_built_in(std::string_view name) { return is_pi(name) || is_reserved_function(name); }

}  // namespace kamscan::formula
