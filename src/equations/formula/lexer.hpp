#pragma once

#include <cstddef>
#include <cstdint>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

namespace kamscan::formula {

/// A fault at a byte of one formula. Whoever knows where the formula stands turns it into an InputError.
class FormulaError : public std::runtime_error {
 public:
  FormulaError(std::size_t offset, const std::string& message) : runtime_error(message), offset_(offset) {}
  [[nodiscard]] std::size_t offset() const { return offset_; }

 private:
  std::size_t offset_;
};

enum class TokenType : std::uint8_t {
  number,
  name,
  plus,
  minus,
  times,
  divide,
  power,
  open,
  close,
  bar,
  comma,
  end
};

struct Token {
  TokenType type = TokenType::end;
  /// As `plain_text` spells it. Subscript[a, 1] is the one name a_1.
  std::string text;
  std::size_t offset = 0;
};

/// The last token is `end`. Throws FormulaError.
std::vector<Token> tokenize(std::string_view formula);

/// Whether `text` is one name: a Latin or Greek letter or an underscore, then those or digits.
bool is_name(std::string_view text);

/// The name that `text` stands for, as \[Theta] does for θ. Any other text is returned as it is.
std::string plain_name(const std::string& text);

/// What the spellings of a name have in common: "α_1", "α1" and "alpha_1" all give "alpha1".
std::string common_spelling(std::string_view name);

}  // namespace kamscan::formula
