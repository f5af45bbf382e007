#include "io/job/cells.hpp"

#include <algorithm>

#include "base/text.hpp"

namespace kamscan {
namespace {

/// A spreadsheet's failed cell, such as #N/A, must not pass for a comment and take its row with it.
bool begins_hash_comment(std::string_view text) {
  if (!text.starts_with('#')) return false;
  for (const std::string_view failed :
       {"#N/A", "#NV", "#DIV/0!", "#VALUE!", "#REF!", "#NUM!", "#NAME?", "#NULL!"}) {
    if (text.starts_with(failed)) return false;
  }
  return true;
}

/// Where the quote that opens `text` is closed; a doubled quote stands for itself.
std::size_t closing_quote(std::string_view text) {
  std::size_t at = text.find('"', 1);
  while (at != std::string_view::npos && text.substr(at).starts_with(R"("")")) at = text.find('"', at + 2);
  return at;
}

}  // namespace

std::optional<Cells> split_cells(std::string_view row, char separator) {
  const auto is_blank = [](char letter) { return letter == ' ' || letter == '\t'; };
  const bool by_blanks = separator == blank_separator;
  Cells cells;
  while (true) {
    while (!row.empty() && is_blank(row[0]) && (by_blanks || row[0] != separator)) row.remove_prefix(1);
    if (row.empty() || begins_hash_comment(row)) break;
    std::size_t end = row[0] == '"' ? closing_quote(row) : 0;
    if (end == std::string_view::npos) return std::nullopt;
    while (end < row.size() && row[end] != separator &&
           !(is_blank(row[end]) && (by_blanks || begins_hash_comment(row.substr(end + 1))))) {
      ++end;
    }
    std::string_view cell = trimmed(row.substr(0, end));
    if (cell.size() >= 2 && cell.front() == cell.back() && (cell[0] == '"' || cell[0] == '\'')) {
      cell = trimmed(cell.substr(1, cell.size() - 2));
    }
    cells.push_back(cell);
    row.remove_prefix(std::min(end + 1, row.size()));
  }
  while (!cells.empty() && cells.back().empty()) cells.pop_back();
  return cells;
}

std::optional<std::string_view> comment_text(std::string_view line) {
  line = trimmed(line);
  // A spreadsheet puts quotes round a comment that holds its separator.
  if (line.starts_with("\"# ")) line.remove_prefix(1);
  if (!begins_hash_comment(line) && !line.starts_with('%') && !line.starts_with('!') &&
      !line.starts_with("//")) {
    return std::nullopt;
  }
  return line.substr(std::min(line.find_first_not_of(line[0]), line.size()));
}

}  // namespace kamscan
