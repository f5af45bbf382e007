#include "io/job/table_header.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <tuple>

#include "base/parse/greek_letters.hpp"
#include "base/parse/number.hpp"
#include "base/parse/suggest.hpp"
#include "base/text.hpp"
#include "kamscan/error.hpp"

namespace kamscan {
namespace {

/// A comma may be a decimal one and a blank may be padding, so these two come last.
constexpr std::array<char, 4> table_separators = {';', '\t', ',', blank_separator};

struct HeaderCandidate {
  TableHeader header;
  std::size_t known = 0;
  bool commented = false;
};

bool names_a_quantity(std::string_view cell, const std::vector<std::string>& quantities) {
  const std::string lower = lower_case(spell_out_greek(cell));
  return std::any_of(quantities.begin(), quantities.end(),
                     [&](const std::string& name) { return lower_case(spell_out_greek(name)) == lower; });
}

/// The reading of a line that names the most quantities.
HeaderCandidate as_header(std::string_view line, const std::vector<std::string>& quantities) {
  HeaderCandidate best;
  const auto comment = comment_text(line);
  best.commented = comment.has_value();
  line = comment.value_or(line);
  for (const char separator : table_separators) {
    if (separator != blank_separator && line.find(separator) == std::string_view::npos) continue;
    Cells cells = split_cells(line, separator).value_or(Cells{});
    const auto is_value = [](std::string_view cell) { return cell == "=" || read_number(cell); };
    if (cells.empty() || std::any_of(cells.begin(), cells.end(), is_value)) continue;
    const bool aligned_by_tabs =
        separator == '\t' && std::find(cells.begin() + 1, cells.end(), "") != cells.end();
    if (aligned_by_tabs) continue;
    std::size_t known = 0;
    for (const std::string_view cell : cells) known += names_a_quantity(cell, quantities) ? 1 : 0;
    if (known <= best.known) continue;
    best.known = known;
    best.header = {0, std::move(cells), separator, separator, best.commented};
  }
  return best;
}

/// Sets the separator that gives `row` a cell for each name. False if there is none.
bool fit_row(HeaderCandidate& candidate, std::string_view row) {
  TableHeader& header = candidate.header;
  const auto fits = [&](char separator) {
    if (split_cells(row, separator).value_or(Cells{}).size() != header.names.size()) return false;
    header.row_separator = separator;
    return true;
  };
  const bool by_blanks = header.separator == blank_separator;
  // "1, 2" under "# a b" has as many blanks as commas, and the commas are meant.
  if (candidate.commented && by_blanks && header.names.size() > 1) {
    return std::any_of(table_separators.begin(), table_separators.end(), fits);
  }
  if (fits(header.separator)) return true;
  if (candidate.commented) return std::any_of(table_separators.begin(), table_separators.end(), fits);
  return header.separator == '\t' && row.find('\t') == std::string_view::npos && fits(blank_separator);
}

[[noreturn]] void refuse_without_header(const std::vector<std::string_view>& lines,
                                        const std::vector<std::string>& quantities, std::string_view origin) {
  const auto first =
      std::find_if(lines.begin(), lines.end(), [](auto line) { return !trimmed(line).empty(); });
  if (first == lines.end()) throw InputError(fmt::format("{} is empty", origin));
  throw InputError(
      fmt::format("{} has no header that names a quantity; line {} is {}. Head the columns with "
                  "their bare names, from {}.",
                  origin, first - lines.begin() + 1, in_quotes(*first), joined(quantities)));
}

}  // namespace

bool looks_like_data(std::string_view line) {
  if (comment_text(line)) return false;
  std::string spaced(line);
  std::replace_if(
      spaced.begin(), spaced.end(), [](char c) { return c == ',' || c == ';' || c == '"'; }, ' ');
  const Cells cells = split_cells(spaced, blank_separator).value_or(Cells{});
  std::size_t numbers = 0;
  for (const std::string_view cell : cells) numbers += read_number(cell) || lower_case(cell) == "nan" ? 1 : 0;
  return 2 * numbers > cells.size();
}

LaterLine kind_of_later_line(std::string_view line, const TableHeader& header,
                             const std::vector<std::string>& quantities) {
  // The other table may be for a model with the other radius.
  std::vector<std::string> familiar{"r", "rdot", "rho", "rhodot"};
  familiar.insert(familiar.end(), quantities.begin(), quantities.end());
  familiar.insert(familiar.end(), header.names.begin(), header.names.end());
  const auto same_meaning = [&](std::string_view one, std::string_view other) {
    return match_name(one, quantities) == match_name(other, quantities);
  };
  LaterLine kind = LaterLine::remark;
  for (const char separator : table_separators) {
    Cells cells = split_cells(comment_text(line).value_or(line), separator).value_or(Cells{});
    std::erase_if(cells,
                  [](std::string_view cell) { return cell.starts_with('[') || cell.starts_with('('); });
    const auto is_value = [](std::string_view cell) {
      return cell.find_first_of("=:") != std::string_view::npos || read_number(cell);
    };
    if (cells.size() != header.names.size() || std::ranges::any_of(cells, is_value)) continue;
    if (std::ranges::equal(cells, header.names, same_meaning)) return LaterLine::same_header;
    const auto known = std::ranges::count_if(cells, [&](std::string_view cell) {
      return names_a_quantity(trimmed(cell.substr(0, cell.find_first_of("[(/"))), familiar);
    });
    if (2 * known > std::ssize(cells)) return LaterLine::other_header;
    if (header.is_comment && separator == header.separator) kind = LaterLine::perhaps_header;
  }
  return kind;
}

TableHeader find_header(const std::vector<std::string_view>& lines,
                        const std::vector<std::string>& quantities, std::string_view origin) {
  std::vector<HeaderCandidate> candidates;
  for (std::size_t line = 0; line < std::min(lines.size(), longest_preamble); ++line) {
    if (!candidates.empty() && looks_like_data(lines[line])) break;
    HeaderCandidate candidate = as_header(lines[line], quantities);
    candidate.header.line = line;
    if (candidate.known > 0) candidates.push_back(std::move(candidate));
  }
  if (candidates.empty()) refuse_without_header(lines, quantities, origin);

  // A title may well hold the word "a". The header is the line whose quantities have numbers under them.
  const auto rank = [&](HeaderCandidate& candidate) {
    const TableHeader& header = candidate.header;
    const auto row = std::find_if(
        lines.begin() + static_cast<std::ptrdiff_t>(header.line) + 1, lines.end(), [](auto line) {
          return !comment_text(line) && line.find_first_not_of(" \t,;") != std::string_view::npos;
        });
    const bool fits = row != lines.end() && fit_row(candidate, *row);
    const bool only_quantities = candidate.known == header.names.size();
    const bool has_numbers = row != lines.end() && row->find_first_of("0123456789") != std::string_view::npos;
    return std::tuple(fits && has_numbers, !candidate.commented && has_numbers, only_quantities,
                      candidate.known);
  };
  HeaderCandidate* best = &candidates.front();
  auto best_rank = rank(*best);
  for (HeaderCandidate& candidate : candidates) {
    if (const auto its_rank = rank(candidate); its_rank >= best_rank) {
      best = &candidate;
      best_rank = its_rank;
    }
  }
  return best->header;
}

}  // namespace kamscan
