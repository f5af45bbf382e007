#include "base/parse/suggest.hpp"

#include <algorithm>

#include "base/parse/greek_letters.hpp"
#include "base/text.hpp"

namespace kamscan {
namespace {

/// Insertions, deletions, replacements and swaps of neighbours (the optimal string alignment distance).
std::size_t edit_distance(const std::string& from, const std::string& to) {
  std::vector<std::vector<std::size_t>> cost(from.size() + 1, std::vector<std::size_t>(to.size() + 1));
  for (std::size_t i = 0; i <= from.size(); ++i) {
    for (std::size_t j = 0; j <= to.size(); ++j) {
      if (i == 0 || j == 0) {
        cost[i][j] = i + j;
        continue;
      }
      const std::size_t replace = cost[i - 1][j - 1] + (from[i - 1] == to[j - 1] ? 0 : 1);
      cost[i][j] = std::min({cost[i - 1][j] + 1, cost[i][j - 1] + 1, replace});
      if (i > 1 && j > 1 && from[i - 1] == to[j - 2] && from[i - 2] == to[j - 1]) {
        cost[i][j] = std::min(cost[i][j], cost[i - 2][j - 2] + 1);
      }
    }
  }
  return cost.back().back();
}

/// Case and word separators are the commonest slips, so they cost nothing.
std::string bare_letters(std::string_view name) {
  std::string letters = lower_case(name);
  std::erase_if(letters, [](char letter) { return letter == '_' || letter == '-' || letter == ' '; });
  return letters;
}

}  // namespace

std::optional<std::string> match_name(std::string_view word, const std::vector<std::string>& names) {
  if (std::find(names.begin(), names.end(), word) != names.end()) return std::string(word);
  for (const auto respelt : {lower_case, spell_out_greek}) {
    std::optional<std::string> match;
    for (const std::string& name : names) {
      if (respelt(name) != respelt(word)) continue;
      if (match && *match != name) return std::nullopt;
      match = name;
    }
    if (match) return match;
  }
  return std::nullopt;
}

std::optional<std::string> nearest_name(std::string_view word, const std::vector<std::string>& names) {
  const std::string typed = bare_letters(word);
  std::optional<std::string> nearest;
  std::size_t least = std::string::npos;
  for (const std::string& name : names) {
    const std::string known = bare_letters(name);
    if (typed.size() > 2 * known.size() + 2) continue;
    const std::size_t longer = std::max(typed.size(), known.size());
    const std::size_t distance = edit_distance(typed, known);
    const bool abbreviates = typed.size() >= 3 && known.starts_with(typed);
    if ((distance <= longer / 3 || abbreviates) && distance < least) {
      least = distance;
      nearest = name;
    }
  }
  return nearest;
}

std::string did_you_mean(std::string_view word, const std::vector<std::string>& names) {
  if (const auto nearest = nearest_name(word, names)) return "Did you mean '" + *nearest + "'?";
  return names.empty() ? "There are none." : "Choose from " + joined(names) + ".";
}

}  // namespace kamscan
