#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "base/parse/number.hpp"
#include "base/text.hpp"
#include "kamscan/error.hpp"
#include "kamscan/job.hpp"

namespace kamscan {
namespace {

std::size_t require_count(std::string_view text, const std::string& what) {
  const auto count = read_integer(text);
  if (count && *count >= 1) return static_cast<std::size_t>(*count);
  if (const auto value = read_number(text); value && *value > 1e18) {
    throw InputError(fmt::format("{}: {:.3g} values are too many; lower the count", what, *value));
  }
  throw InputError(
      fmt::format("{}: the last part of FROM:TO:COUNT is the number of values, a whole number from 1, not {}",
                  what, in_quotes(text)));
}

Values parse_range(const std::vector<std::string_view>& parts, const std::string& what,
                   std::string_view name) {
  if (lower_case(trimmed(parts[0])) == "auto") {
    if (parts.size() != 2)
      throw InputError(fmt::format("{}: write auto:COUNT, such as {}=auto:100", what, name));
    return Values::automatic(require_count(parts[1], what));
  }
  const double from = require_number(parts[0], what);
  const double to = require_number(parts[1], what);
  if (parts.size() != 3) {
    throw InputError(fmt::format("{}: a range is FROM:TO:COUNT, such as {}={}:{}:100", what, name, from, to));
  }
  const std::size_t count = require_count(parts[2], what);
  if (count == 1 && from != to) {
    throw InputError(fmt::format(
        "{}: FROM:TO:COUNT includes both ends, so COUNT must be 2 or more; for one value write {}={}", what,
        name, from));
  }
  return Values::range(from, to, count);
}

}  // namespace

Values::Values(double single) : Values(std::vector<double>{single}) {}

Values::Values(std::vector<double> list) : numbers_(std::move(list)), count_(numbers_.size()) {}

Values Values::range(double from, double to, std::size_t count) {
  if (!std::isfinite(to - from))
    throw InputError(fmt::format("the range from {} to {} is not finite", from, to));
  if (count == 1) return {from};
  Values values(std::vector<double>{from, to});
  values.form_ = Form::range;
  values.count_ = count;
  return values;
}

Values Values::automatic(std::size_t count) {
  Values values(std::vector<double>{});
  values.form_ = Form::automatic;
  values.count_ = count;
  return values;
}

Values Values::parse(std::string_view text, std::string_view name) {
  text = trimmed(text);
  const std::string what = in_quotes(fmt::format("{}={}", name, text));
  if (text.find(':') != std::string_view::npos || lower_case(text) == "auto") {
    return parse_range(split(text, ':'), what, name);
  }
  std::vector<double> list;
  for (const std::string_view item : split(text, ',')) list.push_back(require_number(item, what));
  Values values(std::move(list));
  if (values.size() == 2) values.with_decimal_comma_ = read_number(text, ',');
  return values;
}

std::size_t Values::size() const { return count_; }

double Values::operator[](std::size_t index) const {
  if (form_ == Form::list) return numbers_[index];
  const auto position = static_cast<double>(index);
  if (form_ == Form::automatic) return (position + 0.5) / static_cast<double>(count_);
  if (index + 1 == count_) return numbers_[1];
  const double step = (numbers_[1] - numbers_[0]) / static_cast<double>(count_ - 1);
  // Volatile, because a fused multiply-add would round otherwise than NumPy does.
  const volatile double offset = position * step;
  return offset + numbers_[0];
}

bool Values::is_automatic() const { return form_ == Form::automatic; }

std::string Values::text() const {
  if (form_ == Form::automatic) return fmt::format("auto:{}", count_);
  if (form_ == Form::range) return fmt::format("{}:{}:{}", numbers_[0], numbers_[1], count_);
  std::string text;
  for (const double number : numbers_) text += (text.empty() ? "" : ",") + number_text(number);
  return text;
}

}  // namespace kamscan
