#include "io/job/starts_table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/parse/number.hpp"
#include "base/parse/text_file.hpp"
#include "base/stop_check.hpp"
#include "base/text.hpp"
#include "io/job/options.hpp"
#include "io/job/row_counter.hpp"
#include "io/job/table_header.hpp"
#include "kamscan/error.hpp"

namespace kamscan {
namespace {

/// As 1,234 could be; 0,123 and 1,23 could not.
bool may_group_thousands(std::string_view cell) {
  cell.remove_prefix(std::min(cell.find_first_of("0123456789,"), cell.size()));
  const std::size_t comma = cell.find(',');
  return comma >= 1 && comma <= 3 && cell[0] != '0' && cell.size() == comma + 4 &&
         cell.find_first_not_of("0123456789,") == std::string_view::npos;
}

InputError too_many_rows(std::string_view origin) {
  return InputError(
      fmt::format("{} has more than {} rows, the limit for a table of starts. Split it between jobs, "
                  "or sweep ranges.",
                  origin, longest_axis));
}

class RowReader {
 public:
  RowReader(const std::vector<std::string_view>& lines, const TableHeader& header,
            const std::vector<std::string>& quantities, StartsTable& table)
      : lines_(lines), header_(header), quantities_(quantities), table_(table) {
    for (const std::string_view name : header.names) table.columns.push_back({std::string(name), {}});
  }

  void read() {
    for (std::size_t next = header_.line + 1; next < lines_.size();) {
      line_ = next + 1;
      if (line_ % 4096 == 0) StopCheck::throw_if_asked();
      if (comment_text(lines_[next])) {
        // Straight below the header, a comment describes the columns.
        if (rows_ > 0) look_for_header(lines_[next]);
        ++next;
        continue;
      }
      Cells cells = take_row(next);
      // With one column, a missing value and an empty row look alike, unless it is in quotes.
      if (cells.empty() && header_.names.size() == 1) {
        if (trimmed(row_) == R"("")") add(table_.columns[0], "");
        if (rows_ > 0 && first_gap_ == 0) first_gap_ = line_;
      }
      if (cells.empty()) continue;
      const bool is_words =
          std::ranges::none_of(cells, [](auto cell) { return read_number(cell).has_value(); });
      if (is_words && look_for_header(row_)) continue;
      check_later_header();
      if (rows_ == longest_axis) throw too_many_rows(table_.origin);
      last_row_ = line_;
      drop_row_number(cells);
      check_width(cells);
      for (std::size_t i = 0; i < table_.columns.size(); ++i) {
        add(table_.columns[i], i < cells.size() ? cells[i] : "");
      }
      ++rows_;
    }
    if (rows_ == 0) {
      throw InputError(
          fmt::format("{} has no rows below its header, line {}", table_.origin, header_.line + 1));
    }
    if (first_gap_ != 0 && first_gap_ < last_row_) {
      table_.notes.push_back(
          fmt::format("warning: {}, line {} is empty, and gives no start.", table_.origin, first_gap_));
    }
    if (numbered_)
      table_.notes.push_back(table_.origin + ": the first cell of each row is taken as its number.");
  }

 private:
  [[nodiscard]] std::string place() const { return fmt::format("{}, line {}", table_.origin, line_); }

  /// Whether this is a header, as where files were joined. It matters only if a row follows.
  bool look_for_header(std::string_view line) {
    const LaterLine kind = kind_of_later_line(line, header_, quantities_);
    if (kind == LaterLine::remark) return false;
    if (kind != LaterLine::perhaps_header || later_kind_ == LaterLine::remark) {
      later_kind_ = kind;
      later_line_ = line_;
    }
    return kind != LaterLine::perhaps_header;
  }

  void check_later_header() {
    const LaterLine kind = std::exchange(later_kind_, LaterLine::remark);
    if (kind == LaterLine::other_header) {
      throw InputError(
          fmt::format("{}, line {}: {} is a second header, and differs from that on line {}. Run each "
                      "table by itself, or give all rows the same columns and remove this line.",
                      table_.origin, later_line_, in_quotes(lines_[later_line_ - 1]), header_.line + 1));
    }
    if (kind == LaterLine::perhaps_header && !std::exchange(has_warned_of_header_, true)) {
      table_.notes.push_back(
          fmt::format("warning: {}, line {}: {} is taken as a comment, not as a second header.",
                      table_.origin, later_line_, in_quotes(lines_[later_line_ - 1])));
    }
  }

  /// A row is one line, unless a cell in quotes runs on.
  Cells take_row(std::size_t& next) {
    constexpr std::size_t most_lines = 50;
    const char* begin = lines_[next].data();
    for (std::size_t count = 0; count < most_lines && next < lines_.size(); ++count) {
      const std::string_view last = lines_[next++];
      row_ = {begin, static_cast<std::size_t>(last.data() - begin) + last.size()};
      if (auto cells = split_cells(row_, header_.row_separator)) return std::move(*cells);
    }
    throw InputError(place() + ": a quote (\") is not closed");
  }

  /// R and printed data frames number their rows in a column that has no place in the header.
  void drop_row_number(Cells& cells) {
    if (header_.row_separator == ',' || cells.size() != header_.names.size() + 1) return;
    const auto number = read_integer(cells[0]);
    if (rows_ == 0 && number && (*number == 0 || *number == 1)) numbered_ = true;
    if (!numbered_ || !number || (rows_ > 0 && *number != last_number_ + 1)) return;
    last_number_ = *number;
    ++dropped_;
    cells.erase(cells.begin());
  }

  void check_width(const Cells& cells) const {
    if (numbered_ && dropped_ != rows_ + 1) {
      throw InputError(fmt::format("{}: the rows above begin with their number, but not this one: {}",
                                   place(), in_quotes(row_)));
    }
    const std::size_t wanted = header_.names.size();
    const char separator = header_.row_separator;
    // Empty cells at the end of a row are there if their separators are.
    const std::size_t separators =
        separator == blank_separator ? 0 : std::count(row_.begin(), row_.end(), separator);
    if (cells.size() == wanted || (cells.size() < wanted && separators + 1 >= wanted)) return;
    const bool decimal_commas = cells.size() > wanted && separator == ',';
    throw InputError(fmt::format("{}: {} has {}, but the header on line {} has {}.{}", place(),
                                 in_quotes(row_), counted(cells.size(), "cell"), header_.line + 1, wanted,
                                 decimal_commas ? " With decimal commas, separate the cells by semicolons."
                                                : " Give each column a cell, or begin a comment with #."));
  }

  void add(StartsColumn& column, std::string_view cell) const {
    if (!column.problem.empty()) return;
    const bool has_comma = cell.find(',') != std::string_view::npos;
    const auto value = read_number(cell, has_comma ? ',' : '.');
    if (!value) {
      column.problem =
          fmt::format("{}, column {}: {}", place(), in_quotes(column.name), why_not_a_number(cell));
      return;
    }
    column.values.push_back(*value);
    if (has_comma) {
      if (column.comma_line == 0) column.comma_line = line_;
      column.comma_is_certain |= header_.row_separator == ';' || !may_group_thousands(cell);
    } else if (column.point_line == 0 && cell.find('.') != std::string_view::npos) {
      column.point_line = line_;
    }
  }

  const std::vector<std::string_view>& lines_;
  const TableHeader& header_;
  const std::vector<std::string>& quantities_;
  StartsTable& table_;
  std::string_view row_;
  std::size_t line_ = 0;  // counted from 1
  std::size_t rows_ = 0;
  std::size_t first_gap_ = 0;
  std::size_t last_row_ = 0;
  LaterLine later_kind_ = LaterLine::remark;
  std::size_t later_line_ = 0;
  bool has_warned_of_header_ = false;
  bool numbered_ = false;
  std::size_t dropped_ = 0;
  std::int64_t last_number_ = 0;
};

void note_titles(const std::vector<std::string_view>& lines, const TableHeader& header, StartsTable& table) {
  for (std::size_t line = 0; line < header.line; ++line) {
    const std::size_t cells = split_cells(lines[line], header.row_separator).value_or(Cells{""}).size();
    if (cells == 0 || comment_text(lines[line])) continue;
    if (cells == header.names.size() && looks_like_data(lines[line])) {
      throw InputError(
          fmt::format("{}, line {}: these numbers stand above the header, line {}. Move them below "
                      "it, or begin the line with #.",
                      table.origin, line + 1, header.line + 1));
    }
    table.notes.push_back(
        fmt::format("{}, line {} is taken as a title: {}", table.origin, line + 1, in_quotes(lines[line])));
  }
}

StartsTable held_starts(const std::vector<Quantity>& columns) {
  StartsTable table{"the table of starts", {}, {}};
  for (const auto& [name, values] : columns) {
    const std::size_t rows = columns[0].values.size();
    if (values.size() != rows || values.is_automatic() || rows == 0 || rows > longest_axis) {
      throw InputError(
          fmt::format("the columns of a table of starts are lists of one length, from 1 to {}; "
                      "{} has {} values and {} has {}",
                      longest_axis, columns[0].name, rows, name, values.size()));
    }
    StartsColumn column{name, std::vector<double>(rows)};
    for (std::size_t row = 0; row < rows; ++row) {
      column.values[row] = values[row];
      if (std::isfinite(values[row]) || !column.problem.empty()) continue;
      column.problem = fmt::format("{}, row {}, column {}: {} is not a finite number", table.origin, row + 1,
                                   in_quotes(name), values[row]);
    }
    table.columns.push_back(std::move(column));
  }
  return table;
}

StartsTable read_starts(const std::string& path, const std::string& origin,
                        const std::vector<std::string>& quantities) {
  RowCounter counter;
  const std::string text = read_text_file(path, table_limit, [&](std::string_view bytes) {
    StopCheck::throw_if_asked();
    counter.add(bytes);
    if (counter.rows() > longest_axis) throw too_many_rows(origin);
  });
  return parse_starts(text, origin, quantities);
}

}  // namespace

StartsTable parse_starts(std::string_view text, std::string_view origin,
                         const std::vector<std::string>& quantities) {
  const std::vector<std::string_view> lines = split(text, '\n');
  const TableHeader header = find_header(lines, quantities, origin);
  StartsTable table{std::string(origin), {}, {}};
  note_titles(lines, header, table);
  RowReader(lines, header, quantities, table).read();
  return table;
}

StartsTable starts_of(const Job& job, const std::vector<std::string>& quantities) {
  const auto option = job.options.find("starts");
  if (option == job.options.end()) return held_starts(job.starts);
  const std::string path = option_text(option->second);
  if (!job.starts.empty()) {
    throw InputError(
        fmt::format("the job holds a table of starts and also names {}; keep one of them", path));
  }
  if (path == "-") return read_starts("/dev/stdin", "standard input", quantities);
  return read_starts(path, path, quantities);
}

void check_columns(StartsTable& table, const std::vector<std::size_t>& used) {
  const StartsColumn* with_point = nullptr;
  const StartsColumn* with_comma = nullptr;
  bool certain = false;
  for (const std::size_t index : used) {
    const StartsColumn& column = table.columns[index];
    if (!column.problem.empty()) throw InputError(column.problem);
    if (column.point_line != 0) with_point = &column;
    if (column.comma_line != 0) with_comma = &column;
    certain = certain || column.comma_is_certain;
  }
  if (with_comma == nullptr) return;
  const std::string place = fmt::format("{}, line {}, column {}", table.origin, with_comma->comma_line,
                                        in_quotes(with_comma->name));
  if (with_point != nullptr) {
    throw InputError(
        fmt::format("{}: this number has a comma, but line {}, column {} has a point. Use one "
                    "decimal mark, and none between thousands.",
                    place, with_point->point_line, in_quotes(with_point->name)));
  }
  if (!certain) {
    throw InputError(place +
                     ": the comma may mark decimals or thousands. Write a decimal point, or no comma.");
  }
  table.notes.push_back(table.origin + ": commas in numbers are read as decimal commas.");
}

}  // namespace kamscan
