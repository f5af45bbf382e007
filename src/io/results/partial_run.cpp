#include "io/results/partial_run.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <limits>

#include "io/results/layout.hpp"

namespace kamscan {
namespace {

constexpr const char* unfinished_label = "unfinished";

bool is_status(const Column& column) { return column.name == "status" && column.type == ColumnType::label; }

}  // namespace

PartialRun::PartialRun(const std::filesystem::path& path)
    : journal_(checkpoint_path(path), Journal::Access::read), index_(read_index(journal_)) {
  if (!index_.plan) {
    throw InputError(
        fmt::format("{} holds no results: its run has only just begun, keeps no checkpoint, or was "
                    "ended before any work",
                    journal_.path().string()));
  }
  outline_ = {journal_.path(),
              std::move(index_.plan->grid),
              std::move(index_.plan->tables),
              {},
              std::move(index_.plan->attributes)};
  for (std::size_t i = 0; i < outline_.tables.size(); ++i) {
    TableLayout& table = outline_.tables[i];
    std::size_t rows = row_count(outline_.grid, table);
    if (table.shape == TableShape::list) {
      for (const auto& [first, record] : index_.finished) rows += rows_of(record)[i].at(0).size();
    }
    outline_.row_counts.push_back(rows);
    for (Column& column : table.columns) {
      if (is_status(column) && table.shape == TableShape::grid &&
          std::ranges::count(column.labels, unfinished_label) == 0) {
        column.labels.emplace_back(unfinished_label);
      }
    }
  }
  for (const char* name : {"identity", "force", "table"}) outline_.attributes.erase(name);
  outline_.attributes[unfinished_label] =
      fmt::format("{} of {} points", index_.planned_points - index_.finished_points(), index_.planned_points);
}

std::vector<Rows> PartialRun::rows_of(const Record& record) const {
  const std::string bytes = journal_.read(record.frame);
  Decoder in(bytes);
  get_head(in);
  return get_rows(in, outline_.tables);
}

void PartialRun::write_gap(Sink& sink, std::size_t table, std::size_t points) const {
  const TableLayout& layout = outline_.tables[table];
  if (layout.shape == TableShape::list) return;
  const bool is_grid = layout.shape == TableShape::grid;
  constexpr std::size_t block = 1 << 16;
  for (std::size_t left = points * (is_grid ? 1 : layout.length); left > 0; left -= std::min(left, block)) {
    Rows rows;
    for (const Column& column : layout.columns) {
      const auto code = std::ranges::find(column.labels, unfinished_label) - column.labels.begin();
      rows.emplace_back(std::min(left, block), is_grid && is_status(column)
                                                   ? static_cast<double>(code)
                                                   : std::numeric_limits<double>::quiet_NaN());
    }
    sink.write(layout.name, rows);
  }
}

void PartialRun::write_rows(Sink& sink, std::optional<std::size_t> only) const {
  std::size_t next = 0;
  const auto write = [&](std::size_t gap_end, const std::vector<Rows>& rows) {
    for (std::size_t i = 0; i < outline_.tables.size(); ++i) {
      if (only.value_or(i) != i) continue;
      write_gap(sink, i, gap_end - next);
      if (!rows.empty()) sink.write(outline_.tables[i].name, rows[i]);
    }
  };
  for (const auto& [first, record] : index_.finished) {
    write(first, rows_of(record));
    next = first + record.head.count;
  }
  write(point_count(outline_.grid), {});
}

}  // namespace kamscan
