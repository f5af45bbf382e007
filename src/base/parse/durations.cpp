#include "base/parse/durations.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <optional>

#include "base/parse/number.hpp"
#include "base/text.hpp"
#include "kamscan/error.hpp"

namespace kamscan {
namespace {

std::optional<double> clock_seconds(std::string_view text) {
  const std::vector<std::string_view> parts = split(text, '-');
  const std::vector<std::string_view> fields = split(parts.back(), ':');
  const std::optional<std::int64_t> days = parts.size() == 1 ? 0 : read_integer(parts.front());
  if (!days || parts.size() > 2 || fields.size() > 3) return {};
  double seconds = 0;
  for (const std::string_view field : fields) {
    const std::optional<double> number = read_number(field);
    if (!number) return {};
    seconds = 60 * seconds + *number;
  }
  // After days, the first field is hours.
  if (parts.size() == 2) seconds *= std::pow(60, 3 - static_cast<int>(fields.size()));
  return seconds + 86400 * static_cast<double>(*days);
}

std::optional<double> duration_seconds(std::string_view text) {
  if (const std::optional<double> seconds = read_number(text)) return seconds;
  for (const auto& [unit, seconds] :
       {std::pair<std::string_view, double>{"s", 1}, {"m", 60}, {"min", 60}, {"h", 3600}, {"d", 86400}}) {
    if (!text.ends_with(unit)) continue;
    if (const auto number = read_number(text.substr(0, text.size() - unit.size()))) return *number * seconds;
  }
  return clock_seconds(text);
}

}  // namespace

double parse_duration(const std::string& text, const std::string& option) {
  if (const std::optional<double> seconds = duration_seconds(text); seconds && *seconds > 0) return *seconds;
  throw InputError(
      fmt::format("--{}: {} is not a length of time; write it like 90 (seconds), 15m, 2h or 1:30:00", option,
                  in_quotes(text)));
}

std::string duration_text(double seconds) {
  const long long whole = std::llround(std::min(seconds, 1e12));
  if (whole < 60) return fmt::format("{} s", whole);
  if (whole < 3600) return fmt::format("{} min {:02} s", whole / 60, whole % 60);
  if (whole < 86400) return fmt::format("{} h {:02} min", whole / 3600, whole / 60 % 60);
  return fmt::format("{} d {:02} h", whole / 86400, whole / 3600 % 24);
}

}  // namespace kamscan
