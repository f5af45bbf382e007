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
  comma,
  end
};

struct Token {
  TokenType type = TokenType::end;
  std::string_view text;
  std::size_t offset = 0;
};

/// The last token is `end`. Throws FormulaError.
std::vector<Token> tokenize(std::string_view formula);

/// Whether `text` is one name: a Latin or Greek letter or an underscore, then those or digits.
bool is_name(std::string_view text);

/// The name with its Greek letters written out: "θ1" gives "theta1".
std::string spell_out_greek(std::string_view name);

}  // namespace kamscan::formula
