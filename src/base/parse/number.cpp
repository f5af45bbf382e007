#include "base/parse/number.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>

#include "base/text.hpp"
#include "kamscan/error.hpp"

namespace kamscan {
namespace {

/// Takes the parts of a number off the front of a text, and respells them as std::from_chars wants them.
class NumberScanner {
 public:
  explicit NumberScanner(std::string_view text) : rest_(text) {}

  void sign() {
    // The hyphen, then U+2212, U+2010 to U+2013 and U+FF0D, which typesetting puts in its place.
    for (const std::string_view minus : {"-", "\u2212", "\u2010", "\u2011", "\u2012", "\u2013", "\uFF0D"}) {
      if (skip(minus)) {
        plain_ += '-';
        return;
      }
    }
    skip("+");
  }

  bool magnitude(char decimal_mark) {
    std::size_t count = digits();
    if (skip({&decimal_mark, 1})) {
      plain_ += '.';
      count += digits();
    }
    if (count == 0) return false;
    if (skip("``-") || skip("``") || skip("`")) {  // Mathematica's mark of precision
      rest_.remove_prefix(std::min(rest_.find_first_not_of("0123456789."), rest_.size()));
    }
    const std::string_view rest = rest_;
    const std::size_t length = plain_.size();
    if (!exponent()) {
      rest_ = rest;
      plain_.resize(length);
    }
    return true;
  }

  /// Whether the whole text has the form of a number.
  bool all(char decimal_mark) {
    sign();
    return magnitude(decimal_mark) && rest_.empty();
  }

  [[nodiscard]] std::string_view rest() const { return rest_; }
  [[nodiscard]] const std::string& plain() const { return plain_; }

 private:
  bool skip(std::string_view prefix) {
    if (!rest_.starts_with(prefix)) return false;
    rest_.remove_prefix(prefix.size());
    return true;
  }

  std::size_t digits() {
    std::size_t count = 0;
    while (count < rest_.size() && rest_[count] >= '0' && rest_[count] <= '9') ++count;
    plain_ += rest_.substr(0, count);
    rest_.remove_prefix(count);
    return count;
  }

  bool exponent() {
    if (rest_.empty() || !(skip("e") || skip("E") || skip("d") || skip("D") || skip("*^"))) return false;
    plain_ += 'e';
    sign();
    return digits() > 0;
  }

  std::string_view rest_;
  std::string plain_;
};

}  // namespace

std::optional<double> read_number(std::string_view text, char decimal_mark) {
  NumberScanner scanner(trimmed(text));
  if (!scanner.all(decimal_mark)) return std::nullopt;
  const std::string& plain = scanner.plain();
  double value = 0;
  if (std::from_chars(plain.data(), plain.data() + plain.size(), value).ec != std::errc{})
    return std::nullopt;
  return value;
}

std::optional<std::int64_t> read_integer(std::string_view text) {
  NumberScanner scanner(trimmed(text));
  if (!scanner.all('.')) return std::nullopt;
  const std::string& plain = scanner.plain();
  std::int64_t whole = 0;
  const auto [end, error] = std::from_chars(plain.data(), plain.data() + plain.size(), whole);
  if (error == std::errc{} && end == plain.data() + plain.size()) return whole;

  const std::optional<double> value = read_number(text);
  if (!value || *value != std::trunc(*value) || std::abs(*value) >= 0x1p63) return std::nullopt;
  return static_cast<std::int64_t>(*value);
}

std::size_t number_length(std::string_view text) {
  NumberScanner scanner(text);
  return scanner.magnitude('.') ? text.size() - scanner.rest().size() : 0;
}

std::string why_not_a_number(std::string_view text) {
  text = trimmed(text);
  if (text.empty()) return "a number is missing";
  const std::string shown = in_quotes(text);
  if (NumberScanner(text).all('.')) return shown + " is outside the range of double precision";

  const std::string word = lower_case(text.substr(text[0] == '-' || text[0] == '+' ? 1 : 0));
  if (word == "nan" || word == "inf" || word == "infinity") return shown + " is not a finite number";
  if (const auto value = read_number(text, ',')) {
    return fmt::format("{} is not a number; if the comma is a decimal comma, write {}", shown, *value);
  }
  if (const std::size_t slash = text.find('/'); slash != std::string_view::npos) {
    const auto above = read_number(text.substr(0, slash));
    const auto below = read_number(text.substr(slash + 1));
    if (above && below && *below != 0) {
      return fmt::format("{} is a fraction; write {}", shown, *above / *below);
    }
  }
  return shown + " is not a number such as 3, -0.4 or 1e-5";
}

double require_number(std::string_view text, std::string_view what) {
  if (const auto value = read_number(text)) return *value;
  throw InputError(fmt::format("{}: {}", what, why_not_a_number(text)));
}

std::string number_text(double value) { return fmt::format("{}", value); }

}  // namespace kamscan
