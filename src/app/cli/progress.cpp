#include "app/cli/progress.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/parse/durations.hpp"

namespace kamscan::cli {
namespace {

std::string rate_text(double rate) {
  for (const char* prefix : {"", "k", "M"}) {
    if (rate < 999.5) return fmt::format("{:.3g}{}", rate, prefix);
    rate /= 1000;
  }
  return fmt::format("{:.3g}G", rate);
}

}  // namespace

std::string ProgressDisplay::figures(const Progress& progress, double seconds) const {
  std::string text = fmt::format("{:3}%", static_cast<int>(100 * fraction_));
  const double elapsed = seconds - first_seconds_;
  if (elapsed <= 0) return text;
  if (const double crossings = progress.crossings - first_.crossings; crossings > 0) {
    text += fmt::format(", {} crossings/s", rate_text(crossings / elapsed));
  }
  if (const double done = fraction_ - first_.fraction; done > 0) {
    text += fmt::format(", {} left", duration_text(elapsed * (1 - fraction_) / done));
  }
  return text;
}

std::string ProgressDisplay::update(const Progress& progress, double seconds) {
  const double fraction = progress.fraction > 0 ? std::min(progress.fraction, 1.0) : 0;
  // A stage of the same name may come again, as in the rounds of a search.
  if (first_seconds_ < 0 || progress.stage != first_.stage || fraction < fraction_ / 2) {
    first_ = {progress.stage, fraction, progress.crossings};
    first_seconds_ = seconds;
  }
  fraction_ = fraction;
  if (seconds < next_) return "";

  const std::string numbers = figures(progress, seconds);
  if (columns_ == 0) {
    constexpr double longest_pause = 600;
    next_ = seconds + std::min(seconds, longest_pause);
    return fmt::format("{}: {}\n", progress.stage, numbers.substr(numbers.find_first_not_of(' ')));
  }
  next_ = seconds + 0.1;
  drawn_ = true;
  constexpr std::size_t room_for_figures = 48;
  const std::size_t width =
      std::min<std::size_t>(30, columns_ - std::min(columns_, progress.stage.size() + room_for_figures));
  const auto filled = static_cast<std::size_t>(fraction * static_cast<double>(width));
  const std::string bar =
      width < 5 ? "" : " [" + std::string(filled, '#') + std::string(width - filled, '.') + "]";
  // A line that wraps cannot be redrawn.
  return "\r" + (progress.stage + bar + " " + numbers).substr(0, columns_ - 1) + "\033[K";
}

std::string ProgressDisplay::clear() { return std::exchange(drawn_, false) ? "\r\033[K" : ""; }

}  // namespace kamscan::cli
